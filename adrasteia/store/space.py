"""Noticing that a disk is too small before it is full."""

import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from adrasteia.errors import DataError
from adrasteia.store.sources import Source

RESERVE_BYTES = 64 << 20  # left for other programs; on a small disk, a hundredth of it
MORE_ROOM = "make room, or set ADRASTEIA_INDEXES to a folder on another disk"


class Forecast:
    """Projects an index's size from the share of the input read so far, and stops a hopeless build.

    The reader runs a little ahead of the shards, so the projection errs on the low side.
    """

    def __init__(
        self,
        folder: Path,
        sources: Sequence[Source],
        leftovers: Collection[str],
        progress: Callable[[int], None] | None,
    ) -> None:
        self.folder = folder
        self.progress = progress
        self.input_bytes = sum(source.size for source in sources)
        self.is_sized = all(source.is_file for source in sources)
        self.room = room(folder) + sum((folder / name).stat().st_size for name in leftovers)
        self.read = self.planned = 0

    def note_read(self, size: int) -> None:
        self.read += size
        if self.progress:
            self.progress(size)

    def note_planned(self, size: int) -> None:
        self.planned += size
        needed = self.planned * max(1, self.input_bytes / self.read if self.read else 1)
        if needed > self.room:
            raise _shortage(self.folder, needed if self.is_sized else None, self.room, MORE_ROOM)


def room(folder: Path) -> float:
    """The bytes that may still be written to a folder's disk."""
    disk = os.statvfs(folder)
    if not disk.f_blocks:  # some network file systems give no figures
        return float("inf")
    reserve = min(RESERVE_BYTES, disk.f_blocks * disk.f_frsize // 100)
    return max(0, disk.f_bavail * disk.f_frsize - reserve)


def require_room(folder: Path, size: int, advice: str) -> None:
    if size > (free := room(folder)):
        raise _shortage(folder, size, free, advice)


def _shortage(folder: Path, needed: float | None, free: float, advice: str) -> DataError:
    need = "more" if needed is None else f"about {format_bytes(needed)}"
    return DataError(
        f"too little disk space for {folder}: {format_bytes(free)} is free and {need} is needed; "
        + advice
    )


def format_bytes(size: float) -> str:
    for unit, scale in ("TB", 1e12), ("GB", 1e9), ("MB", 1e6):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size / 1e3:.0f} kB"
