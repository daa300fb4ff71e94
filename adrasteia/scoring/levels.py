"""A table of every score that each peptide can reach, with its p-value and E-value."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from adrasteia._native.levels import Model
from adrasteia.alphabet import CODES
from adrasteia.arrays import Floats, Integers, bounds_of
from adrasteia.errors import UsageError
from adrasteia.scoring.matrices import Matrix
from adrasteia.search.matching import Matching
from adrasteia.search.queries import Peptides
from adrasteia.search.records import Records
from adrasteia.store.store import Store
from adrasteia.threads import ordered_map

LEVEL = np.dtype([("log_p", "f8"), ("log_rate", "f8"), ("log_e", "f8"), ("score", "i8")])
_RESIDUES = range(1, 27)
_WORK_AT_ONCE = 2_000_000  # cells of the chance sum between checks for Ctrl-C
_MOST_WORK = 100_000_000  # ... and for one peptide under a matrix


class Levels(NamedTuple):
    table: Records  # of LEVEL; peptide i has bounds[i] up to bounds[i + 1], best score first
    bounds: Integers
    log_exacts: Floats  # the chance of an exact match at one position
    has_flat: bool  # some peptide's score has no spread, so the normal model says nothing of it

    def chance_hits(self) -> Floats:
        """How many hits each peptide would have by chance."""
        hits: Floats = np.exp(self.table["log_e"][self.bounds[1:] - 1])
        return hits


def frequencies_of(store: Store) -> Floats:
    """The share of each residue, by code."""
    counts = np.zeros(CODES)
    counts[1:27] = store.counts[1:27]
    shares: Floats = counts / max(counts.sum(), 1)
    return shares


def make_levels(
    store: Store,
    peptides: Peptides,
    matching: Matching,
    frequencies: Floats,
    matrix: Matrix | None,
    threads: int,
) -> Levels:
    counts = peptides.errors + 1
    work = peptides.lengths * counts
    if matrix is None:
        model = Model(frequencies, matching.relaxed, None, 0, 0)
    else:
        model = Model(frequencies, matching.relaxed, *matrix[1:])
        counts = _largest_losses(peptides, matching, matrix) + 1
        work *= counts
        if work.max() > _MOST_WORK:
            raise UsageError(
                "--matrix cannot score so long a peptide with so many errors: try blastp"
            )
    bounds = bounds_of(counts)
    table, log_exacts = np.empty(bounds[-1], LEVEL), np.empty(len(counts))
    log_places = np.log(_places(store, peptides))

    def fill(part: tuple[int, int]) -> bool:
        return model.fill(peptides, bounds, log_places, matching.indels, table, log_exacts, *part)

    if work.sum() < _WORK_AT_ONCE:
        return Levels(table, bounds, log_exacts, fill((0, len(counts))))
    done = work.cumsum()
    edges = [0, *done.searchsorted(np.arange(0, done[-1], _WORK_AT_ONCE)).tolist(), len(counts)]
    flat = list(ordered_map(fill, list(pairwise(edges)), threads))
    return Levels(table, bounds, log_exacts, any(flat))


def _places(store: Store, peptides: Peptides) -> Floats:
    """How many positions of the database each peptide could start at."""
    short = store.short_lengths
    too_short = np.zeros(max(peptides.longest, len(short)) + 1)
    too_short[1 : len(short) + 1] = short
    # A protein of n residues has n - m + 1 places for m, but never fewer than none.
    owed = np.append(0, too_short.cumsum().cumsum())[: peptides.longest + 1]
    by_length = store.residues - (np.arange(len(owed)) - 1.0) * store.proteins + owed
    if peptides.longest >= len(short):  # the manifest counts only short proteins by length
        by_length[len(short) :] = by_length[len(short) - 1]
    places: Floats = by_length.take(peptides.lengths)
    if len(peptides.sites):
        is_fixed = peptides.discontinuous()
        last_sites = peptides.sites[peptides.offsets[1:] - 1][is_fixed]
        places[is_fixed] = sum(
            shard.proteins - np.sort(np.diff(shard.starts)).searchsorted(last_sites, "right")
            for shard in store.shards
        )
    return np.maximum(places, 1)


def _largest_losses(peptides: Peptides, matching: Matching, matrix: Matrix) -> Integers:
    """How far below the sum of its letters' best scores each peptide's hits can score."""
    scores = matrix.scores[:, 1:27].astype(np.int64)
    best = scores.max(axis=1)
    accepted = np.array(matching.strict)[:, None] >> np.array(_RESIDUES) & 1
    when_matched = ((best[:, None] - scores) * accepted).max(axis=1)
    when_wrong = best - scores.min(axis=1)
    if matching.indels:
        when_wrong = np.maximum(
            when_wrong, np.maximum(best, 0) + matrix.gap_open + matrix.gap_extend
        )
    starts = peptides.offsets[:-1]
    wrong = np.minimum(peptides.errors + matching.ambiguous, 2 * peptides.lengths)
    losses: Integers = np.add.reduceat(when_matched[peptides.codes], starts)
    losses += wrong * np.maximum.reduceat(when_wrong[peptides.codes], starts)
    return losses
