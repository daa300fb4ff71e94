"""Running a job's tasks and merging what they return."""

from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

import numpy as np

from adrasteia.arrays import Bytes, Integers
from adrasteia.pipeline import work
from adrasteia.pipeline.job import Job, is_quick, make_tasks, too_many_hits
from adrasteia.scoring.proteins import Scored
from adrasteia.search.stretches import Stretch
from adrasteia.search.workers import run_tasks
from adrasteia.store.store import Store

Outcome = TypeVar("Outcome")
Progress = Callable[[float], None]  # told the share of the database that is done


def find_all(store: Store, job: Job, progress: Progress | None) -> tuple[Scored, Counter[str]]:
    parts: list[Scored] = []
    cut: Counter[str] = Counter()
    with closing(_outcomes(work.find, store, job, progress)) as outcomes:
        for found in outcomes:
            cut.update(found.cut)
            work.gather(parts, found.scored, job, cut)
    scored = Scored.join(parts)
    if len(scored.hits) > job.options.max_hits:
        raise too_many_hits(job.options, f"{len(scored.hits):,} hits")
    return scored, cut


def count_all(store: Store, job: Job, progress: Progress | None) -> tuple[Integers, Counter[str]]:
    """Hits for each query and each number of errors from 0 to its k, query by query."""
    counts = np.zeros((job.queries.errors + 1).sum(), np.int64)
    cut: Counter[str] = Counter()
    with closing(_outcomes(work.tally, store, job, progress)) as outcomes:
        for tally in outcomes:
            cut.update(tally.cut)
            counts[tally.cells] += tally.counts
    return counts, cut


def _outcomes(
    function: Callable[[Store, Job, list[Stretch], Bytes], Outcome],
    store: Store,
    job: Job,
    progress: Progress | None,
) -> Generator[Outcome, None, None]:
    tasks, options = make_tasks(store, job), job.options
    if len(tasks) == 1 and options.cluster is None and is_quick(store, job):
        yield function(store, job, tasks[0], np.zeros(1, np.uint8))
        return
    running = run_tasks(
        function, store, job, tasks, threads=options.threads, cluster=options.cluster
    )
    with closing(running):
        for done, outcome in enumerate(running, 1):
            if progress is not None:
                progress(done / len(tasks))
            yield outcome
