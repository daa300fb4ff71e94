"""Building an index, resuming a build and appending to an index."""

import time
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.fasta import read_proteins
from adrasteia.limits import MAX_SHARD_SIZE
from adrasteia.machine import thread_count
from adrasteia.store.assembly import DEFAULT_SHARD_SIZE
from adrasteia.store.census import NOTHING
from adrasteia.store.folder import commit, files_in_use, locked, shard_files, sweep
from adrasteia.store.manifest import MANIFEST, Manifest
from adrasteia.store.opening import map_index, open_index
from adrasteia.store.places import default_name, folder_for
from adrasteia.store.scheme import Scheme
from adrasteia.store.sources import Source
from adrasteia.store.space import Forecast
from adrasteia.store.spread import Job, split, write_on_cluster
from adrasteia.store.store import Store
from adrasteia.store.writer import ShardWriter

MOST_SLICE_BYTES = 128 << 20  # in a shard of the default size, however wide the code word


def build(
    sources: str | PathLike[str] | Sequence[str | PathLike[str]],
    name: str | None = None,
    *,
    scheme: Scheme | None = None,
    shard_size: int | None = None,
    threads: int | None = None,
    append: bool = False,
    cluster: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Store:
    """Index FASTA files as one database, and open it.

    An index of the same name stays whole and usable until the new one is. With `append` it is
    extended instead, and keeps its scheme. `progress` gets increments of file bytes read.
    """
    files = [sources] if isinstance(sources, str | PathLike) else list(sources)
    if not files:
        raise UsageError("no FASTA file was given")
    if shard_size is not None and not 1 <= shard_size <= MAX_SHARD_SIZE:
        raise UsageError(f"the shard size must be from 1 to {MAX_SHARD_SIZE:,}, not {shard_size}")
    threads = thread_count(threads)
    folder = folder_for(default_name(files[0]) if name is None else name)
    added = [Source.of(file) for file in files]
    with locked(folder):
        base = _appendable(folder, scheme) if append else _blank(scheme or Scheme())
        _refuse_repeats(base.sources, added)
        shard_size = shard_size or _default_shard_size(base.scheme)
        present = shard_files(folder)
        sweep(folder, present)
        leftovers = present - files_in_use(folder)
        try:
            forecast = Forecast(folder, added, leftovers, progress)
            if cluster is None:
                batches = read_proteins(files, shard_size, forecast.note_read)
                writer = ShardWriter(folder, base.scheme, leftovers)
                new = writer.write_all(batches, threads, forecast.note_planned)
            else:
                job = Job(folder.resolve(), base.scheme, shard_size, leftovers)
                new = write_on_cluster(job, split(added, shard_size), cluster, threads, forecast)
            if not new.census.residues:
                raise DataError(f"there are no residues in {', '.join(map(str, files))}")
            census, shards = base.census.plus(new.census), base.shards + new.shards
            commit(
                folder, Manifest(time.time_ns(), base.scheme, base.sources + added, census, shards)
            )
        except (DataError, UsageError, OSError):  # after an interrupt, finished shards are kept
            sweep(folder, present | files_in_use(folder))
            raise
        store = open_index(folder)
    if new.resumed:
        store.notices.append(
            f"Resumed an interrupted build: {new.resumed:,} of {len(new.shards):,} shards reused."
        )
    store.notices += new.census.notices()
    return store


def _blank(scheme: Scheme) -> Manifest:
    return Manifest(0, scheme, [], NOTHING, [])


def _appendable(folder: Path, scheme: Scheme | None) -> Manifest:
    if not (folder / MANIFEST).exists():
        raise DataError(f"there is no index {folder.name!r} to append to; choose one with --name")
    manifest, _ = map_index(folder)
    if scheme not in (None, manifest.scheme):
        raise UsageError(
            f"appending keeps the code words of {folder.name}; leave out the options that set them"
        )
    return manifest


def _refuse_repeats(indexed: list[Source], added: list[Source]) -> None:
    """Proteins that are in a database twice would double their hits and skew its statistics."""
    known = {source.path for source in indexed if source.state() == "unchanged"}
    seen = set()
    for path in (source.path for source in added if source.is_file):
        if path in known:
            raise DataError(f"{path} is already in the index")
        if path in seen:
            raise UsageError(f"{path} was given twice")
        seen.add(path)


def _default_shard_size(scheme: Scheme) -> int:
    return min(DEFAULT_SHARD_SIZE, 8 * MOST_SLICE_BYTES * scheme.block // scheme.width)
