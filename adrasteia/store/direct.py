"""A FASTA file as a database, with no index."""

import os
from os import PathLike
from pathlib import Path

from adrasteia._native.mapping import map_file
from adrasteia.errors import DataError
from adrasteia.inputs.fasta import read_proteins
from adrasteia.store.assembly import DEFAULT_SHARD_SIZE, assemble, checksum, sign, take_census
from adrasteia.store.census import NOTHING
from adrasteia.store.layout import Shape, pack, unpack
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import Shard
from adrasteia.store.sources import Source
from adrasteia.store.space import require_room
from adrasteia.store.store import Store

IN_MEMORY_BYTES = 256 << 20  # shards past this much are kept in temporary files


def read_directly(file: str | PathLike[str], name: str, scheme: Scheme | None) -> Store:
    """Read a whole FASTA file into shards, which have slices only if a scheme is given."""
    source = Source.of(file)
    shards, census, size = [], NOTHING, 0
    for batch in read_proteins([file], DEFAULT_SHARD_SIZE):
        census = census.plus(take_census(batch))
        shard = assemble(batch, os.fspath(file))
        shard = sign(shard, scheme) if scheme else shard
        shard.identity = checksum(pack(shard))
        size += Shape.of(shard).file_bytes(scheme)
        shards.append(shard if size <= IN_MEMORY_BYTES else _spill(shard))
    if not census.residues:
        raise DataError(f"{os.fspath(file)} holds no residues")
    files = [Path(source.path)] if source.is_file else []
    return Store(name, shards, census, [], files, census.notices())


def _spill(shard: Shard) -> Shard:
    """The same shard, mapped from a file that has no name and so cannot be left behind."""
    import tempfile

    shape = Shape.of(shard)
    size = shape.file_bytes(shard.scheme)
    advice = f"index {shard.label} first, or set TMPDIR to a folder with more room"
    require_room(Path(tempfile.gettempdir()), size, advice)
    with tempfile.TemporaryFile() as file:
        file.writelines(pack(shard))
        file.flush()
        data = map_file(file.fileno(), size)
    return unpack(data, shape, shard.scheme, shard.label, shard.identity)
