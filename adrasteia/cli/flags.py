"""Options declared without importing Typer, and a quick reader of plainly written command lines.

Importing Typer takes longer than NumPy and most searches together. A command line is therefore
read here when its words leave no doubt. Help, mistakes and any unusual
spelling go to Typer, which is given the same declarations.
"""

import inspect
import re
from collections.abc import Callable
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args, get_origin

_NUMBERS = {int: "[0-9]{1,18}", float: r"[0-9]*\.?[0-9]+(e-?[0-9]+)?"}


class Flag(NamedTuple):
    names: str  # such as "--errors -k"; empty for the positional arguments
    metavar: str | None
    help: str
    panel: str | None = None


def read_quickly(command: Callable[..., None], words: list[str]) -> dict[str, Any] | None:
    """The command's keyword arguments, or None to leave the words to Typer."""
    parameters: dict[str, tuple[str, Any]] = {}
    for name, annotation in command.__annotations__.items():
        if name == "return":
            continue
        kind, flag = get_args(annotation)
        if isinstance(kind, UnionType):
            kind = next(part for part in get_args(kind) if part is not NoneType)
        parameters |= dict.fromkeys(flag.names.split() or [""], (name, kind))
    values: dict[str, Any] = {}
    remaining = iter(words)
    for word in remaining:
        is_option = word.startswith("-")
        name, kind = parameters.get(word if is_option else "", ("", None))
        text = next(remaining, None) if is_option and kind is not bool else word
        if not name or text is None:
            return None
        if get_origin(kind) is list:
            values.setdefault(name, []).append(text)
        elif name in values or (kind in (int, float) and not re.fullmatch(_NUMBERS[kind], text)):
            return None
        else:
            values[name] = kind(text)
    declared = inspect.signature(command).parameters
    required = {name for name in declared if declared[name].default is inspect.Parameter.empty}
    return values if required <= values.keys() else None
