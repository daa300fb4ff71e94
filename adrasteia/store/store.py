"""An open database: its shards in order, and figures for the whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path

import numpy as np

from adrasteia._native.mapping import expect_reads
from adrasteia.arrays import Integers
from adrasteia.errors import UsageError
from adrasteia.store.census import Census
from adrasteia.store.shard import Shard
from adrasteia.strings import Strings


@dataclass(eq=False, repr=False)
class Store:
    name: str
    shards: list[Shard]
    census: Census
    paths: list[Path]  # index folders; empty if any part is a FASTA read directly
    files: list[Path]  # every file behind the database, which no output may overwrite
    notices: list[str] = field(default_factory=list)  # for standard error

    def __post_init__(self) -> None:
        first = 0
        for shard in self.shards:
            shard.first_protein = first
            first += shard.proteins

    @staticmethod
    def combine(stores: Sequence["Store"]) -> "Store":
        """One database of several, in the order given. One given twice counts once."""
        if not stores:
            raise UsageError("no database was given")
        parts: list[Store] = []
        notices = []
        for store in stores:
            if store.files and any(store.files == part.files for part in parts):
                notices.append(f"{store.name} was given twice, and is searched once.")
            else:
                parts.append(store)
                notices += store.notices
        indexed = all(part.paths for part in parts)
        return Store(
            name="+".join(part.name for part in parts),
            shards=[replace(shard) for part in parts for shard in part.shards],
            census=reduce(Census.plus, (part.census for part in parts)),
            paths=[path for part in parts for path in part.paths] if indexed else [],
            files=[file for part in parts for file in part.files],
            notices=notices,
        )

    @property
    def proteins(self) -> int:
        return self.census.proteins

    @property
    def residues(self) -> int:
        return self.census.residues

    @property
    def counts(self) -> Integers:
        return self.census.counts

    @property
    def short_lengths(self) -> Integers:
        return self.census.short_lengths

    def expect_reads(self, scattered: bool) -> None:
        """With scattered reads, a cold index is read page by page instead of megabytes ahead."""
        for shard in self.shards:
            expect_reads(shard.text, scattered)

    def headers(self, indices: Integers) -> Strings:
        """The headers of proteins, by their numbers in the whole database."""
        return self._gather(indices, Shard.take_headers)

    def sequences(self, indices: Integers) -> Strings:
        """The letters of proteins, by their numbers in the whole database."""
        return self._gather(indices, Shard.take_sequences)

    def _gather(self, indices: Integers, take: Callable[[Shard, Integers], Strings]) -> Strings:
        indices = np.asarray(indices, np.int64)
        if not len(indices):
            return Strings.of([])
        if indices.min() < 0 or indices.max() >= self.proteins:
            raise IndexError(f"{self.name} has proteins 0 to {self.proteins - 1} only")
        in_order = len(self.shards) == 1 or bool(np.all(indices[:-1] <= indices[1:]))
        if not in_order:
            distinct, places = np.unique(indices, return_inverse=True)
            return self._gather(distinct, take).take(places)
        firsts = [shard.first_protein for shard in self.shards[1:]]
        bounds = [0, *indices.searchsorted(firsts).tolist(), len(indices)]
        parts = [
            take(shard, indices[start:stop] - shard.first_protein)
            for shard, start, stop in zip(self.shards, bounds, bounds[1:], strict=False)
            if start < stop
        ]
        return parts[0] if len(parts) == 1 else Strings.concatenate(parts)
