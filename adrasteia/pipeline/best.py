"""--best: the fewest errors with which each peptide has a hit."""

import numpy as np

from adrasteia.arrays import NO_INTEGERS, Integers, bounds_of
from adrasteia.pipeline.job import levels_for, make_job
from adrasteia.pipeline.options import Options
from adrasteia.pipeline.run import count_all
from adrasteia.search.queries import Peptides, Queries
from adrasteia.store.store import Store

_HARMLESS_HITS = 20  # a round may skip ahead to any k with fewer chance hits than this


def fewest_errors(store: Store, options: Options, peptides: Peptides) -> Integers:
    """Count hits with rising k until each peptide has one. -1 if none has within its own k."""
    options = options._replace(matrix=None, max_p=None, max_e=None, top=None)
    count = len(peptides.lengths)
    fewest, reached = np.full(count, -1), np.zeros(count, np.int64)
    wanted = np.arange(count)
    while len(wanted):
        trial = peptides._replace(errors=reached)
        queries = Queries(trial.text, np.arange(count), reached, None, {}, NO_INTEGERS, NO_INTEGERS)
        job = make_job(store, options, trial, queries, None, True, wanted)
        cells = count_all(store, job, None)[0].nonzero()[0][::-1]
        bounds = bounds_of(reached + 1)
        found = bounds.searchsorted(cells, "right") - 1
        fewest[found] = cells - bounds[found]  # of a peptide's cells, the first is written last
        wanted = wanted[(fewest[wanted] < 0) & (reached[wanted] < peptides.errors[wanted])]
        reached = _next_round(store, options, peptides, reached, wanted)
    return fewest


def _next_round(
    store: Store, options: Options, peptides: Peptides, reached: Integers, wanted: Integers
) -> Integers:
    farthest = np.zeros_like(reached)
    farthest[wanted] = np.minimum(reached * 3 // 2 + 1, peptides.errors)[wanted]
    if (farthest[wanted] == reached[wanted] + 1).all():
        return farthest
    levels = levels_for(store, options, peptides._replace(errors=farthest), None)
    is_harmless = levels.table["log_e"] < np.log(_HARMLESS_HITS)
    harmless = np.add.reduceat(is_harmless, levels.bounds[:-1], dtype=np.int64) - 1
    errors: Integers = np.minimum(np.maximum(harmless, reached + 1), farthest)
    return errors
