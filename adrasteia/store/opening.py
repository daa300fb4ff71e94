"""Opening an index: reading its manifest and mapping every shard."""

import os
from pathlib import Path

from adrasteia._native.mapping import map_file
from adrasteia.arrays import Bytes
from adrasteia.errors import DataError
from adrasteia.store.layout import unpack
from adrasteia.store.manifest import MANIFEST, Manifest, read_manifest
from adrasteia.store.shard import damage
from adrasteia.store.store import Store


def open_index(folder: Path) -> Store:
    """The index in a folder. Once open, it is unaffected by a rebuild or a removal."""
    return as_store(folder, *map_index(folder))


def map_index(folder: Path) -> tuple[Manifest, list[Bytes]]:
    """An index's manifest, and the bytes of each of its shards."""
    manifest = require_manifest(folder)
    while True:
        try:
            return manifest, [_map_shard(folder / e.file, e.size) for e in manifest.shards]
        except FileNotFoundError as error:
            # A rebuild deletes the old shards, but only after it has replaced the manifest.
            earlier, manifest = manifest, require_manifest(folder)
            if manifest.built_ns == earlier.built_ns:
                raise damage(folder, f"{Path(error.filename).name} is missing") from None


def _map_shard(path: Path, size: int) -> Bytes:
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)  # never wait for a pipe's writer
    try:
        found = os.fstat(descriptor).st_size
        if found != size:
            fault = "truncated" if found < size else "too long"
            raise damage(path, f"{fault}: {found:,} bytes instead of {size:,}")
        return map_file(descriptor, size)
    except OSError as error:
        raise DataError(f"cannot map {path} into memory: {error.strerror}") from None
    finally:
        os.close(descriptor)


def as_store(folder: Path, manifest: Manifest, contents: list[Bytes]) -> Store:
    home = folder.resolve()
    shards = [
        unpack(data, entry.shape, manifest.scheme, f"{folder}/{entry.file}", entry.checksum)
        for entry, data in zip(manifest.shards, contents, strict=True)
    ]
    name = Path(os.path.abspath(folder)).name
    files = [home / MANIFEST, *(home / entry.file for entry in manifest.shards)]
    files += [Path(source.path) for source in manifest.sources if source.is_file]
    notices = [
        f"{path} has changed since the index {name} was built; rebuild it with `adrasteia index`."
        for path in manifest.changed_sources()
    ]
    return Store(name, shards, manifest.census, [home], files, notices)


def require_manifest(folder: Path) -> Manifest:
    try:
        return read_manifest(folder)
    except FileNotFoundError:
        raise DataError(f"{folder} is not a finished index: it has no {MANIFEST}") from None
