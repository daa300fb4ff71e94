"""Everything that a search's tasks share, and how many tasks there should be."""

from typing import NamedTuple

import numpy as np

from adrasteia.arrays import Integers
from adrasteia.errors import UsageError
from adrasteia.machine import thread_count
from adrasteia.pipeline.options import Options
from adrasteia.scoring.levels import Levels, frequencies_of, make_levels
from adrasteia.scoring.matrices import Matrix, load_matrix
from adrasteia.search import costs
from adrasteia.search.groups import NO_FOLLOWERS, Groups, choose_followers
from adrasteia.search.matching import Matching, make_matching
from adrasteia.search.planner import Plan, Planner
from adrasteia.search.queries import Peptides, Queries
from adrasteia.search.stretches import ROOM, Stretch, split
from adrasteia.store.store import Store

_WORTH_THREADS = 1e6  # nanoseconds
_TASK_TIME = 5e8
_CLUSTER_TASKS = 32
_FEW_PEPTIDES = 20
_SCATTERED_COST = 0.005  # nanoseconds a residue; a dearer plan reads a good share of the pages


class Job(NamedTuple):
    options: Options
    peptides: Peptides
    queries: Queries
    groups: Groups | None
    matching: Matching
    matrix: Matrix | None
    levels: Levels
    plan: Plan
    chance_hits: float
    counting: bool


def levels_for(store: Store, options: Options, peptides: Peptides, matrix: Matrix | None) -> Levels:
    matching = make_matching(options.indels, options.il, options.ambiguous)
    frequencies = frequencies_of(options.background or store)
    return make_levels(
        store, peptides, matching, frequencies, matrix, thread_count(options.threads)
    )


def make_job(
    store: Store,
    options: Options,
    peptides: Peptides,
    queries: Queries,
    groups: Groups | None,
    counting: bool,
    wanted: Integers | None = None,
) -> Job:
    """Plan the search for the `wanted` peptides, by default all."""
    matching = make_matching(options.indels, options.il, options.ambiguous)
    matrix = _matrix(options)
    levels = levels_for(store, options, peptides, matrix)
    chance_hits = levels.chance_hits()
    if wanted is None:
        wanted = np.arange(len(peptides.lengths))
    followers = NO_FOLLOWERS
    if groups and not options.enzyme:  # what --enzyme cuts is counted in every protein
        followers = choose_followers(groups, chance_hits, peptides.discontinuous().nonzero()[0])
        is_led = np.zeros(len(chance_hits), np.bool_)
        is_led[followers.peptides] = True
        wanted = wanted[~is_led[wanted]]
    expected = float(chance_hits.take(wanted).sum())
    narrowed = groups or options.enzyme or options.taxa or options.top or options.max_e is not None
    if expected > options.max_hits and not (counting or narrowed):
        rounded = float(f"{expected:.3g}")
        raise too_many_hits(options, f"about {rounded:,.0f} hits by chance alone")
    threads = thread_count(options.threads)
    planner = Planner(store, peptides, matching, levels.log_exacts, options.route, threads)
    store.expect_reads(scattered=len(wanted) < _FEW_PEPTIDES)
    plan = planner.plan(wanted, followers)
    store.expect_reads(scattered=plan.cost < _SCATTERED_COST and not plan.sweeps)
    options = options._replace(background=None)  # a Store cannot travel to a cluster
    return Job(
        options, peptides, queries, groups, matching, matrix, levels, plan, expected, counting
    )


def too_many_hits(options: Options, amount: str) -> UsageError:
    return UsageError(
        f"this search would give {amount}, and the limit is {options.max_hits:,}: lower -k, "
        "leave out short peptides, use --best, --count, --max-e or --top, or raise --max-hits"
    )


def make_tasks(store: Store, job: Job) -> list[list[Stretch]]:
    """One task if the job is over in a moment; else enough to share out and to bound memory."""
    time = job.plan.cost * store.residues + job.chance_hits * costs.HIT
    threads = thread_count(job.options.threads)
    count = max(1, min(4 * threads, 2 * int(time / _WORTH_THREADS)) if threads > 1 else 1)
    if job.options.cluster:
        count = max(_CLUSTER_TASKS, len(store.shards) // 4)
    # Each task pays a little for each peptide, so no task is cut far below a shard.
    count = max(count, min(int(time / _TASK_TIME), 8 * len(store.shards)))
    count = max(count, int(8 * job.chance_hits / ROOM))
    return split(store, min(count, store.proteins))


def is_quick(store: Store, job: Job) -> bool:
    return job.plan.cost * store.residues + job.chance_hits * costs.HIT < _WORTH_THREADS


def _matrix(options: Options) -> Matrix | None:
    if options.matrix is None:
        return None
    matrix = load_matrix(options.matrix)
    if options.gap_open is not None:
        matrix = matrix._replace(gap_open=options.gap_open)
    if options.gap_extend is not None:
        matrix = matrix._replace(gap_extend=options.gap_extend)
    return matrix
