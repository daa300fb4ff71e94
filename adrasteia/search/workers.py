"""Running a job's tasks over a database, on threads or on a Dask cluster."""

from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

import numpy as np

from adrasteia.arrays import Bytes
from adrasteia.machine import thread_count
from adrasteia.store.store import Store
from adrasteia.threads import ordered_map

Job = TypeVar("Job")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def run_tasks(
    function: Callable[[Store, Job, Task, Bytes], Outcome],
    store: Store,
    job: Job,
    tasks: Sequence[Task],
    *,
    threads: int | None = None,
    cluster: str | None = None,
) -> Generator[Outcome, None, None]:
    """Yield function(store, job, task, stop) for each task, in order.

    Kernels poll stop[0] and give up when it is set, which happens once nobody wants their result.
    """
    if cluster is not None:
        from adrasteia.search.remote import run_on_cluster

        return run_on_cluster(function, store, job, tasks, cluster, threads)
    stop = np.zeros(1, np.uint8)
    return ordered_map(
        lambda task: function(store, job, task, stop),
        tasks,
        thread_count(threads),
        cancel=lambda: stop.fill(1),
    )
