from typing import TypeAlias

from adrasteia.arrays import Bytes, Flags, Floats, Integers

DIALECTS: dict[str, int]
TEXT: int
INTEGER: int
FLOAT: int
LOG: int

# kind, values (the offsets of text), text, take, missing, JSON key
_Field: TypeAlias = tuple[
    int, Integers | Floats, Bytes | None, Integers | None, Flags | None, bytes
]

def format_lines(
    columns: list[_Field], rows: int, dialect: int, buffer: Bytes
) -> tuple[Bytes, int]: ...
def format_log(value: float) -> str: ...
def format_float(value: float) -> str: ...
