"""Runs one command, and turns errors into a line and an exit code."""

import os
import sys
from importlib import import_module

from adrasteia.cli.common import notice
from adrasteia.cli.flags import read_quickly
from adrasteia.errors import AdrasteiaError, UsageError

COMMANDS = ("index", "match", "blastp", "compare", "info", "verify", "remove")


def run(arguments: list[str]) -> int:
    try:
        code = _dispatch(arguments or ["--help"])
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except AdrasteiaError as error:
        return _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        return _fail(f"{where}{error.strerror or error}", 1)
    except MemoryError:
        return _fail("out of memory: search fewer peptides at once, or allow fewer errors", 1)
    return code


def _dispatch(arguments: list[str]) -> int:
    name = arguments[0]
    if name in COMMANDS:
        command = getattr(import_module(f"adrasteia.cli.{name}"), name)
        if (values := read_quickly(command, arguments[1:])) is not None:
            command(**values)
            return 0
    from adrasteia.cli.parser import parse_and_run

    return parse_and_run([name] if name in COMMANDS else COMMANDS, arguments)


def _fail(message: str, code: int) -> int:
    notice(f"error: {message}")
    return code
