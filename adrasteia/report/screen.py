"""Sending Rich's drawings to a terminal, a pipe or a file."""

import sys
from collections.abc import Callable, Iterator
from io import StringIO
from typing import BinaryIO

from rich.console import Console, RenderableType

_NARROWEST = 50
_ASCII = str.maketrans("─├┤■·…", "-||#.~")


def write_drawing(draw: Callable[[int], Iterator[RenderableType]], file: BinaryIO) -> None:
    """Write what `draw` makes for the terminal's width."""
    screen = StringIO()
    console = Console(file=screen, force_terminal=file.isatty() or None, highlight=False)
    console.width = max(console.width, _NARROWEST)
    for part in draw(console.width):
        console.print(part)
    text = "".join(f"{line.rstrip(' ')}\n" for line in screen.getvalue().splitlines())
    encoding = sys.stdout.encoding if file is getattr(sys.stdout, "buffer", None) else "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_ASCII)
    file.write(text.encode(encoding, "backslashreplace"))
