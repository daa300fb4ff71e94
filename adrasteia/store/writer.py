"""Signing and writing shards on several threads, in bounded memory."""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from adrasteia.inputs.records import Proteins
from adrasteia.store.assembly import assemble, checksum, recipe, sign, take_census
from adrasteia.store.census import NOTHING, Census
from adrasteia.store.folder import flush, write_whole
from adrasteia.store.layout import Shape, pack
from adrasteia.store.manifest import SHARD_FILE, Entry
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import PADDING
from adrasteia.store.space import MORE_ROOM, require_room, room
from adrasteia.store.verify import shard_fault

IN_FLIGHT_BYTES = 700 << 20  # for shards between the reader and the disk, however many the cores


class Written(NamedTuple):
    shards: list[Entry]
    census: Census
    resumed: int  # shards taken over from an interrupted build


class ShardWriter:
    """Writes shards to a locked folder, taking over any that an interrupted build finished."""

    def __init__(self, folder: Path, scheme: Scheme, leftovers: Collection[str]) -> None:
        self.folder = folder
        self.scheme = scheme
        self.leftovers = {name[1]: name for name in map(SHARD_FILE.match, leftovers) if name}
        self.taken_over: list[Entry] = []

    def write_all(
        self, batches: Iterable[Proteins], threads: int, planned: Callable[[int], None]
    ) -> Written:
        """Make a shard of each batch. `planned` hears of each one's size before it is written."""
        signers, flusher = ThreadPoolExecutor(threads), ThreadPoolExecutor(1)
        in_flight: deque[tuple[Future[Entry], int]] = deque()
        flushes: list[Future[None]] = []
        entries, census = [], NOTHING

        def write(batch: Proteins) -> Entry:
            entry = self._write(batch)
            flushes.append(flusher.submit(flush, self.folder / entry.file))
            return entry

        try:
            for batch in batches:
                census = census.plus(take_census(batch))
                size, memory = self._cost(batch)
                planned(size)
                in_flight.append((signers.submit(write, batch), memory))
                del batch
                while len(in_flight) > threads or (
                    in_flight and memory + sum(held for _, held in in_flight) > IN_FLIGHT_BYTES
                ):
                    entries.append(in_flight.popleft()[0].result())
            entries += [future.result() for future, _ in in_flight]
            for future in flushes:
                future.result()
        finally:
            signers.shutdown(cancel_futures=True)
            flusher.shutdown(cancel_futures=True)
        return Written(entries, census, len(self.taken_over))

    def _cost(self, batch: Proteins) -> tuple[int, int]:
        """About how many bytes a batch's shard takes on disk, and in memory while it is made."""
        text_bytes = len(batch.residues) + 2 * PADDING
        shape = Shape(len(batch.headers), text_bytes, len(batch.headers.data), 0)
        size = shape.file_bytes(self.scheme)
        return size, size + shape.file_bytes(None)

    def _write(self, batch: Proteins) -> Entry:
        shard = assemble(batch, str(self.folder))
        shape, key = Shape.of(shard), recipe(shard, self.scheme)
        size = shape.file_bytes(self.scheme)
        if (entry := self._take_over(key, size, shape)) is None:
            shard = sign(shard, self.scheme)
            digest = checksum(pack(shard))
            entry = Entry(f"{key}-{digest}.shard", size, digest, shape)
            self._make_room(size)
            path = self.folder / entry.file
            write_whole(path, pack(shard), durable=path.exists())  # the old index may be using it
        return entry

    def _take_over(self, key: str, size: int, shape: Shape) -> Entry | None:
        """The leftover shard that has this recipe, if there is a sound one."""
        leftover = self.leftovers.pop(key, None)
        if leftover is None:
            return None
        entry = Entry(leftover[0], size, leftover[2], shape)
        if shard_fault(self.folder, entry):
            return None
        self.taken_over.append(entry)
        return entry

    def _make_room(self, size: int) -> None:
        """Give up leftovers that have found no use yet, if the disk is too full to keep them."""
        for key in list(self.leftovers) if room(self.folder) < size else []:
            if leftover := self.leftovers.pop(key, None):
                (self.folder / leftover[0]).unlink(missing_ok=True)
        require_room(self.folder, size, MORE_ROOM)
