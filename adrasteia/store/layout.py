"""A shard's file: six arrays one after another, each starting on a 64-byte line."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from adrasteia.arrays import Bytes
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import Shard
from adrasteia.strings import Strings

LINE = 64


class Shape(NamedTuple):
    """The four figures that, with the scheme, fix where each array lies."""

    proteins: int
    text_bytes: int
    header_bytes: int
    ambiguous: int

    @classmethod
    def of(cls, shard: Shard) -> Self:
        return cls(shard.proteins, len(shard.text), len(shard.headers.data), len(shard.ambiguous))

    def sections(self, scheme: Scheme | None) -> list[slice]:
        """The bytes of the text, starts, header offsets, headers, ambiguous list and slices."""
        sizes = (
            self.text_bytes,
            4 * (self.proteins + 1),
            8 * (self.proteins + 1),
            self.header_bytes,
            4 * self.ambiguous,
            scheme.width * scheme.slice_bytes(self.text_bytes) if scheme else 0,
        )
        sections, start = [], 0
        for size in sizes:
            sections.append(slice(start, start + size))
            start += size + -size % LINE
        return sections

    def file_bytes(self, scheme: Scheme | None) -> int:
        return int(self.sections(scheme)[-1].stop)


def pack(shard: Shard) -> Iterator[memoryview]:
    """The bytes of a shard's file, in order and without copying them."""
    headers = shard.headers
    for array in shard.text, shard.starts, headers.offsets, headers.data, shard.ambiguous:
        yield array.view(np.uint8).data
        yield memoryview(bytes(-array.nbytes % LINE))
    if shard.slices is not None:
        yield shard.slices.reshape(-1).data


def unpack(data: Bytes, shape: Shape, scheme: Scheme | None, label: str, identity: str) -> Shard:
    """A shard whose arrays are views of its file's bytes."""
    text, starts, offsets, headers, ambiguous, slices = (data[s] for s in shape.sections(scheme))
    return Shard(
        label=label,
        first_protein=0,
        text=text,
        starts=starts.view(np.uint32),
        headers=Strings(headers, offsets.view(np.int64)),
        ambiguous=ambiguous.view(np.uint32),
        slices=slices.reshape(scheme.width, -1) if scheme else None,
        scheme=scheme,
        identity=identity,
    )
