"""Checking every byte of an index against its checksums."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from adrasteia.errors import DataError
from adrasteia.machine import thread_count
from adrasteia.store.assembly import checksum
from adrasteia.store.manifest import Entry, Manifest
from adrasteia.store.opening import require_manifest
from adrasteia.store.shard import damage

READ_BYTES = 1 << 20


def verify_index(
    folder: Path, threads: int | None = None, progress: Callable[[int], None] | None = None
) -> Manifest:
    """The manifest of a sound index. Any damage raises DataError."""
    manifest = require_manifest(folder)
    faults = []
    pool = ThreadPoolExecutor(thread_count(threads))
    try:
        found = pool.map(lambda entry: shard_fault(folder, entry), manifest.shards)
        for entry, fault in zip(manifest.shards, found, strict=True):
            if fault:
                faults.append(f"{entry.file} {fault}")
            if progress:
                progress(entry.size)
    finally:
        pool.shutdown(cancel_futures=True)
    if not faults:
        return manifest
    if require_manifest(folder).built_ns != manifest.built_ns:
        raise DataError(f"{folder} was rebuilt while it was being checked; check it again")
    raise damage(folder, f"{len(faults):,} of {len(manifest.shards):,} shards: {faults[0]}")


def shard_fault(folder: Path, entry: Entry) -> str | None:
    """What is wrong with a shard. It is read, not mapped, so that a bad disk is no crash."""
    path = folder / entry.file
    try:
        if (size := path.stat().st_size) != entry.size:
            return f"has {size:,} bytes instead of {entry.size:,}"
        return None if checksum(_read(path)) == entry.checksum else "fails its checksum"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {error.strerror}"


def _read(path: Path) -> Iterator[memoryview]:
    buffer = memoryview(bytearray(READ_BYTES))
    with open(path, "rb", buffering=0) as file:
        while size := file.readinto(buffer):
            yield buffer[:size]
