from typing import TypeAlias

from adrasteia.arrays import Bytes, Integers

_Packed: TypeAlias = tuple[Bytes, Integers]

def split_list(text: bytes, line: int) -> tuple[Bytes, Integers, Integers] | None: ...
def split_fasta(text: bytes, line: int) -> tuple[_Packed, _Packed, Integers] | None: ...
