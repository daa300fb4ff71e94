"""The manifest: the one file that says what an index consists of."""

import json
import re
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from adrasteia.alphabet import CODES
from adrasteia.arrays import Integers
from adrasteia.errors import DataError
from adrasteia.store.census import SHORT, Census
from adrasteia.store.layout import Shape
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import PADDING, damage
from adrasteia.store.sources import Source

MANIFEST = "manifest.json"
FORMAT = "adrasteia-index"
VERSION = 1
MAX_MANIFEST_BYTES = 64 << 20
SHARD_FILE = re.compile(r"([0-9a-f]{32})-([0-9a-f]{16})\.shard")  # its recipe and its checksum


class Entry(NamedTuple):
    """What the manifest says of one shard."""

    file: str
    size: int
    checksum: str
    shape: Shape


class Manifest(NamedTuple):
    built_ns: int  # since 1970
    scheme: Scheme
    sources: list[Source]
    census: Census
    shards: list[Entry]

    @property
    def size(self) -> int:
        return sum(entry.size for entry in self.shards)

    def changed_sources(self) -> list[str]:
        """The files that are no longer as they were when they were last added."""
        latest = {source.path: source for source in self.sources}
        return [path for path, source in latest.items() if source.state() == "changed"]

    def encode(self) -> bytes:
        """JSON, whose first line ends with a checksum of all the other lines."""
        shards = (
            {"file": file, "size": size, "checksum": checksum, **shape._asdict()}
            for file, size, checksum, shape in self.shards
        )
        values = {
            "built_ns": json.dumps(self.built_ns),
            "scheme": json.dumps(asdict(self.scheme)),
            "sources": json.dumps([source._asdict() for source in self.sources]),
            "counts": json.dumps(self.census.counts.tolist()),
            "short_lengths": json.dumps(self.census.short_lengths.tolist()),
            "empty_records": json.dumps(self.census.empty),
            "shards": "[\n  " + ",\n  ".join(map(json.dumps, shards)) + "]",
        }
        body = (",\n".join(f' "{key}": {value}' for key, value in values.items()) + "}\n").encode()
        head = f'{{"format": "{FORMAT}", "version": {VERSION}, "crc32": {zlib.crc32(body)},\n'
        return head.encode() + body


def read_manifest(folder: Path) -> Manifest:
    """The checked manifest of an index. Raises FileNotFoundError if the folder has none."""
    path = folder / MANIFEST
    if path.stat().st_size > MAX_MANIFEST_BYTES or not path.is_file():
        raise damage(path, "it is no manifest")
    data = path.read_bytes()
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        raise damage(path, "it is cut short, or not JSON") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise DataError(f"{path} is not the manifest of an Adrasteia index")
    version = fields.get("version")
    if isinstance(version, int) and version > VERSION:
        raise DataError(
            f"{folder} has index format {version}, newer than the format {VERSION} that this "
            "release reads; upgrade Adrasteia or rebuild the index"
        )
    if version != VERSION or fields.get("crc32") != zlib.crc32(data.partition(b"\n")[2]):
        raise damage(path, "its checksum is wrong")
    try:
        return _decode(fields)
    except KeyError as error:
        raise damage(path, f"it lacks {error}") from None
    except TypeError:
        raise damage(path, "a field is of the wrong kind") from None
    except ValueError as error:
        raise damage(path, str(error)) from None


def _decode(fields: dict[str, Any]) -> Manifest:
    given = fields["scheme"]
    scheme = Scheme(
        pieces=tuple(map(_count, given["pieces"])),
        **{key: _count(given[key]) for key in ("width", "bits_per_piece", "block", "overlap")},
    )
    census = Census(
        _counts(fields["counts"], CODES),
        _counts(fields["short_lengths"], SHORT),
        _count(fields["empty_records"]),
    )
    shards = [_entry(shard, scheme) for shard in fields["shards"]]
    positions = sum(entry.shape.text_bytes - 2 * PADDING for entry in shards)
    if (
        not shards
        or census.proteins != sum(entry.shape.proteins for entry in shards)
        or census.proteins < census.short_lengths.sum()
        or positions != census.counts.sum()
    ):
        raise ValueError("its totals do not match its shards")
    sources = [_source(source) for source in fields["sources"]]
    return Manifest(_count(fields["built_ns"], 1 << 63), scheme, sources, census, shards)


def _entry(fields: dict[str, Any], scheme: Scheme) -> Entry:
    shape = Shape._make(_count(fields[key]) for key in Shape._fields)
    entry = Entry(fields["file"], _count(fields["size"]), fields["checksum"], shape)
    name = SHARD_FILE.fullmatch(entry.file)
    if not name or name[2] != entry.checksum:
        raise ValueError("a shard's name is not valid")
    if (
        shape.proteins < 1
        or not 2 * (PADDING + shape.proteins) <= shape.text_bytes < 1 << 31
        or entry.size != shape.file_bytes(scheme)
    ):
        raise ValueError("a shard's sizes do not add up")
    return entry


def _source(fields: dict[str, Any]) -> Source:
    source = Source._make(fields[key] for key in Source._fields)
    if tuple(map(type, source)) != (str, int, int, int) or "\0" in source.path:
        raise ValueError("a source is not valid")
    return source


def _count(value: object, limit: int = 1 << 53) -> int:
    if type(value) is not int or not 0 <= value < limit:
        raise ValueError("a figure is out of range")
    return value


def _counts(values: list[object], length: int) -> Integers:
    if len(values) != length:
        raise ValueError("a list has the wrong length")
    return np.array([_count(value) for value in values], np.int64)
