"""The two things one can ask of a list of peptides: its hits, or their counts."""

import time

import numpy as np

from adrasteia.errors import UsageError
from adrasteia.inputs.records import PeptideList
from adrasteia.pipeline.best import fewest_errors
from adrasteia.pipeline.counts import Counts
from adrasteia.pipeline.hits import Hits
from adrasteia.pipeline.job import Job, make_job
from adrasteia.pipeline.options import Options
from adrasteia.pipeline.run import Progress, count_all, find_all
from adrasteia.search.groups import make_groups
from adrasteia.search.queries import make_queries
from adrasteia.store.store import Store
from adrasteia.strings import Strings

_SUITED_LENGTH = 60


def match(
    store: Store, listed: PeptideList, options: Options, progress: Progress | None = None
) -> Hits:
    began = time.perf_counter()
    job, notices = _prepare(store, listed, options, counting=False)
    scored, cut = find_all(store, job, progress)
    store.expect_reads(scattered=True)  # rows are read back in rank order
    hits = Hits(
        store, job, scored, dict(sorted((+cut).items())), notices, time.perf_counter() - began
    )
    hits.protect = [*store.files, *listed.files]
    return hits


def count(
    store: Store, listed: PeptideList, options: Options, progress: Progress | None = None
) -> Counts:
    if options.top is not None or options.extra:
        raise UsageError("--top and --extra apply to hits, so they cannot go with --count")
    job, notices = _prepare(store, listed, options, counting=True)
    counts, cut = count_all(store, job, progress)
    result = Counts(job, counts, dict(sorted((+cut).items())), notices)
    result.protect = [*store.files, *listed.files]
    return result


def _prepare(
    store: Store, listed: PeptideList, options: Options, counting: bool
) -> tuple[Job, list[str]]:
    options.check()
    notices = list(listed.notices)
    peptides, queries = make_queries(listed, options.k, unlimited=options.best)
    if queries.groups is not None and options.group:
        raise UsageError("--group makes one group of all peptides, but these already have groups")
    if queries.groups is None and (options.group or options.min_peptides or options.within):
        count = len(queries.peptide)
        ones = Strings(np.full(count, ord("1"), np.uint8), np.arange(count + 1))
        queries = queries._replace(groups=ones)
    groups = None
    if queries.groups is not None:
        groups = make_groups(queries, len(peptides.lengths), options.min_peptides, options.within)
        if groups.too_small:
            notices.append(
                f"Groups smaller than --min-peptides cannot match: {groups.too_small:,}."
            )
    if peptides.longest > _SUITED_LENGTH and (
        options.best or options.k or listed.errors is not None
    ):
        notices.append(
            f"A query has {peptides.longest:,} residues. Past about {_SUITED_LENGTH}, "
            "`adrasteia blastp` finds relatives that a count of errors misses."
        )
    wanted = None
    if options.best:
        fewest = fewest_errors(store, options, peptides)
        wanted = (fewest >= 0).nonzero()[0]
        peptides = peptides._replace(errors=np.where(fewest >= 0, fewest, peptides.errors))
        errors = np.minimum(queries.errors, peptides.errors[queries.peptide])
        queries = queries._replace(errors=errors)
    return make_job(store, options, peptides, queries, groups, counting, wanted), notices
