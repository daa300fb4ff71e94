"""Scoring and ranking the proteins that have hits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adrasteia._native.align import Reader
from adrasteia._native.proteins import score_proteins
from adrasteia.arrays import Flags, Floats, Integers, bounds_of, runs
from adrasteia.scoring.levels import Levels
from adrasteia.search.queries import Peptides
from adrasteia.search.records import Records, join_hits


class Scored(NamedTuple):
    """Hits in database order, and for each protein among them its figures."""

    hits: Records
    counts: Integers  # of its hits
    lengths: Integers
    log_p: Floats
    log_e: Floats

    @staticmethod
    def join(parts: Sequence["Scored"]) -> "Scored":
        if len(parts) == 1:
            return parts[0]
        hits, *columns = zip(*parts, strict=True)
        return Scored._make([join_hits(hits), *map(np.concatenate, columns)])

    def ranking(self) -> Integers:
        """The proteins by p-value, then shorter first, then database order."""
        return np.lexsort((self.lengths, self.log_p))

    def keep_proteins(self, kept: Integers) -> "Scored":
        rows = runs(bounds_of(self.counts).take(kept), self.counts.take(kept))
        return Scored._make([self.hits.take(rows), *(column[kept] for column in self[1:])])

    def keep_hits(self, kept: Flags) -> "Scored":
        """Drop hits, and proteins left with none. The other proteins keep their figures."""
        if kept.all():
            return self
        counts = np.add.reduceat(kept, bounds_of(self.counts)[:-1], dtype=np.int64)
        columns = (column[counts > 0] for column in (counts, *self[2:]))
        return Scored._make([self.hits.compress(kept), *columns])

    def keep_top(self, top: int) -> "Scored":
        return (
            self if len(self.counts) <= top else self.keep_proteins(np.sort(self.ranking()[:top]))
        )


def protein_bounds(hits: Records) -> Integers:
    """Where each protein's hits start, and then where the last one's end."""
    is_edge = np.ones(len(hits) + 1, np.bool_)
    np.not_equal(hits["protein"][1:], hits["protein"][:-1], out=is_edge[1:-1])
    return is_edge.nonzero()[0]


def score(
    hits: Records, reader: Reader, levels: Levels, peptides: Peptides, database_proteins: int
) -> Scored:
    bounds = protein_bounds(hits)
    lengths = reader.protein_lengths(hits, bounds[:-1])
    is_fixed = peptides.discontinuous() if len(peptides.sites) else np.empty(0, np.bool_)
    log_p, log_e = score_proteins(
        hits,
        bounds,
        lengths,
        levels.table,
        is_fixed.view(np.uint8),
        len(peptides.lengths),
        math.log(database_proteins),
    )
    return Scored(hits, bounds[1:] - bounds[:-1], lengths, log_p, log_e)
