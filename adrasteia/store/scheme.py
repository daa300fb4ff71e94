"""How blocks of residues are signed with superimposed code words."""

from dataclasses import dataclass
from typing import Any

from adrasteia.errors import UsageError

PIECE_SIZES = (2, 3, 4, 5, 6)
MAX_WIDTH = 65536


@dataclass(frozen=True)
class Scheme:
    """Block b is the `block` positions from b * block, and is signed with `overlap` before them."""

    width: int = 3584
    pieces: tuple[int, ...] = (2, 3)
    bits_per_piece: int = 1
    block: int = 256
    overlap: int = 32

    def __post_init__(self) -> None:
        if not 32 <= self.width <= MAX_WIDTH:
            raise UsageError(f"the width must be from 32 to {MAX_WIDTH} bits, not {self.width}")
        if not self.pieces or self.pieces != tuple(p for p in PIECE_SIZES if p in self.pieces):
            raise UsageError("piece sizes must be distinct, rising and from 2 to 6, such as 2,3")
        if not 1 <= self.bits_per_piece <= 8:
            raise UsageError(f"bits per piece must be from 1 to 8, not {self.bits_per_piece}")
        if not (64 <= self.block <= 512 and 16 <= self.overlap <= 64):
            raise UsageError("a block must be 64 to 512 residues, and its overlap 16 to 64")

    @staticmethod
    def given(**options: Any) -> "Scheme | None":
        """The scheme with those options that are not None; None if all are."""
        chosen = {name: value for name, value in options.items() if value is not None}
        return Scheme(**chosen) if chosen else None

    def slice_bytes(self, text_size: int) -> int:
        """The size of one slice for a shard's padded text: a bit a block, in 64-byte lines."""
        lines = -(-text_size // (self.block * 512))
        return 64 * (lines | 1)  # an odd number, or all slices would share a few cache sets
