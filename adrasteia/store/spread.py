"""Building an index on a Dask cluster whose workers share a file system with this process."""

import os
import re
import tempfile
from collections.abc import Collection, Sequence
from contextlib import closing
from functools import reduce
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO, NamedTuple

from adrasteia.cluster import connect, result_of
from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.fasta import read_proteins
from adrasteia.inputs.streams import read_chunks
from adrasteia.store.census import Census
from adrasteia.store.places import LOCK
from adrasteia.store.scheme import Scheme
from adrasteia.store.sources import Source
from adrasteia.store.space import Forecast
from adrasteia.store.writer import ShardWriter, Written

STEP_BYTES = 1 << 16
PART_SHARDS = 4  # about this many shards are made of one part
_RECORD_START = re.compile(rb"[\r\n]>")


class Part(NamedTuple):
    """A whole file, or some whole records of an uncompressed one."""

    source: Source
    start: int
    stop: int


class Job(NamedTuple):
    folder: Path
    scheme: Scheme
    shard_size: int
    leftovers: Collection[str]


def split(sources: Sequence[Source], shard_size: int) -> list[Part]:
    """The parts of the input. They do not depend on the cluster, so any cluster can resume."""
    if not all(source.is_file for source in sources):
        raise UsageError("a cluster's workers cannot read a pipe: give files, or drop --cluster")
    parts = []
    for source in sources:
        if _is_plain(source):
            cuts = _cuts(source, max(STEP_BYTES, PART_SHARDS * shard_size))
            parts += [Part(source, start, stop) for start, stop in pairwise(cuts)]
        elif len(sources) > 1:
            parts.append(Part(source, 0, source.size))
        else:
            raise UsageError(
                f"{source.path} is compressed or not UTF-8, so it cannot be split among workers: "
                "give it as plain text or as several files, or drop --cluster"
            )
    return parts


def _is_plain(source: Source) -> bool:
    with open(source.path, "rb") as file, closing(read_chunks(source.path)) as chunks:
        stored = file.read(256)
        return b"\0" not in stored and next(chunks, b"")[:256] == stored


def _cuts(source: Source, part_bytes: int) -> list[int]:
    count = -(-source.size // part_bytes)
    cuts = [0]
    with open(source.path, "rb") as file:
        for number in range(1, count):
            target = source.size * number // count
            if target > cuts[-1]:
                cuts.append(_next_record(file, target, source.size))
    # A short tail could not be told from nucleotides, or might hold only empty records.
    return [0, *(cut for cut in cuts[1:] if cut < source.size - STEP_BYTES // 2), source.size]


def _next_record(file: BinaryIO, start: int, size: int) -> int:
    for position in range(start, size, STEP_BYTES):
        file.seek(position)
        if found := _RECORD_START.search(file.read(STEP_BYTES + 1)):
            return position + found.start() + 1
    return size


def write_on_cluster(
    job: Job, parts: Sequence[Part], address: str, threads: int, forecast: Forecast
) -> Written:
    results: list[Written] = []
    with connect(address, threads) as client:
        futures = [client.submit(write_part, job, part, pure=False) for part in parts]
        for part, future in zip(parts, futures, strict=True):
            results.append(result_of(client, future))
            forecast.note_read(part.stop - part.start)
            forecast.note_planned(sum(entry.size for entry in results[-1].shards))
    shards = [entry for result in results for entry in result.shards]
    census = reduce(Census.plus, (result.census for result in results))
    return Written(shards, census, sum(result.resumed for result in results))


def write_part(job: Job, part: Part) -> Written:
    """Runs on a worker. Running it twice writes the same files, so Dask may do so."""
    source = part.source

    def require_build(_: int = 0) -> None:
        if not os.path.exists(job.folder / LOCK):
            raise DataError(f"a Dask worker cannot see {job.folder}: use a shared file system")

    def write(path: str) -> Written:
        writer = ShardWriter(job.folder, job.scheme, job.leftovers)
        return writer.write_all(read_proteins([path], job.shard_size), 1, require_build)

    require_build()
    if (state := source.state()) != "unchanged":
        fault = "cannot see" if state == "gone" else "sees another version of"
        raise DataError(f"a Dask worker {fault} {source.path}: use a shared file system")
    if part.stop - part.start == source.size:
        return write(source.path)
    with open(source.path, "rb") as file, tempfile.TemporaryFile() as copy:
        file.seek(part.start)
        for position in range(part.start, part.stop, STEP_BYTES):
            copy.write(file.read(min(STEP_BYTES, part.stop - position)))
        if copy.tell() != part.stop - part.start:
            raise DataError(f"{source.path} was cut short while it was being read")
        copy.seek(0)
        alias = f"/dev/fd/{copy.fileno()}"
        try:
            return write(alias)
        except DataError as error:
            where = f"{source.path} from byte {part.start:,} on" if part.start else source.path
            raise DataError(str(error).replace(alias, where)) from None
