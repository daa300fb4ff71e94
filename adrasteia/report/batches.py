"""Working through a result a batch of rows at a time, in order and in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

from adrasteia.machine import thread_count

BATCH_ROWS = 16384
MOST_THREADS = 8  # one file cannot take rows faster than these make them

Made = TypeVar("Made")


def spans(count: int, size: int) -> Iterator[tuple[int, int]]:
    """The start and stop of each batch."""
    return ((start, min(start + size, count)) for start in range(0, count, size))


def map_batches(
    make: Callable[[int, int], Made], count: int, threads: int | None = None
) -> Iterator[Made]:
    """`make(start, stop)` for each batch. Threads work a few batches ahead of the caller."""
    threads = min(thread_count(threads), MOST_THREADS)
    if threads == 1 or count <= BATCH_ROWS:
        yield from (make(start, stop) for start, stop in spans(count, BATCH_ROWS))
        return

    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Made]] = deque()
    try:
        for start, stop in spans(count, BATCH_ROWS):
            pending.append(pool.submit(make, start, stop))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
