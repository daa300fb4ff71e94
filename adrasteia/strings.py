"""Many strings in two arrays, so that a million of them cost no Python objects."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np

from adrasteia._native import text
from adrasteia.arrays import Bytes, Integers


class Strings:
    """UTF-8 strings laid out as in Arrow: string i is data[offsets[i]:offsets[i + 1]]."""

    __slots__ = ("data", "offsets")

    def __init__(self, data: Bytes, offsets: Integers) -> None:
        self.data = data
        self.offsets = offsets

    @classmethod
    def of(cls, strings: Iterable[str]) -> Self:
        items = list(strings)
        joined = "".join(items)
        encoded = joined.encode(errors="replace")
        sized = items if joined.isascii() else [item.encode(errors="replace") for item in items]
        offsets = np.zeros(len(items) + 1, np.int64)
        np.cumsum(np.fromiter(map(len, sized), np.int64, len(items)), out=offsets[1:])
        return cls(np.frombuffer(encoded, np.uint8), offsets)

    @classmethod
    def cut(cls, data: Bytes, starts: Integers, stops: Integers) -> Self:
        """Copy stretches of `data`. Bounds that lie outside it raise ValueError."""
        return cls(*text.cut(data, starts, stops))

    @classmethod
    def concatenate(cls, parts: Sequence["Strings"]) -> Self:
        offsets, at = np.zeros(sum(map(len, parts)) + 1, np.int64), 0
        for part in parts:
            shift = offsets[at] - part.offsets[0]
            np.add(part.offsets[1:], shift, out=offsets[at + 1 : at + 1 + len(part)])
            at += len(part)
        data = [part.data[part.offsets[0] : part.offsets[-1]] for part in parts]
        return cls(np.concatenate([np.empty(0, np.uint8), *data]), offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> str:
        data = self.data[self.offsets[index] : self.offsets[index + 1]]
        return data.tobytes().decode(errors="replace")

    def lengths(self) -> Integers:
        """Each string's size in bytes."""
        return self.offsets[1:] - self.offsets[:-1]

    def take(self, indices: Integers) -> Self:
        return self.cut(self.data, self.offsets.take(indices), self.offsets[1:].take(indices))

    def tolist(self) -> list[str]:
        return text.decode(self.data, self.offsets)

    def number_distinct(self) -> tuple[Integers, Integers]:
        """The index of each distinct string's first use, and each string's place in that list."""
        return text.number_distinct(self.data, self.offsets)
