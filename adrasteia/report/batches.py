"""Working through a result a batch of rows at a time, in order and in bounded memory."""

from collections.abc import Callable, Generator
from typing import TypeVar

from adrasteia.machine import thread_count
from adrasteia.threads import ordered_map

BATCH_ROWS = 16384
MOST_THREADS = 8  # one file cannot take rows faster than these make them

Made = TypeVar("Made")


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """The start and stop of each batch."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def map_batches(
    make: Callable[[int, int], Made], count: int, threads: int | None = None
) -> Generator[Made, None, None]:
    """`make(start, stop)` for each batch. A result with no rows has one empty batch."""
    threads = min(thread_count(threads), MOST_THREADS)
    batches = spans(count, BATCH_ROWS) or [(0, 0)]
    if threads == 1 or len(batches) == 1:
        return (make(start, stop) for start, stop in batches)
    return ordered_map(lambda span: make(*span), batches, threads)
