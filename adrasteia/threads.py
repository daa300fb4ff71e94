"""An ordered map on threads. concurrent.futures would add its imports to every start-up."""

import threading
from collections.abc import Callable, Generator, Sequence
from queue import SimpleQueue
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


def ordered_map(
    function: Callable[[Item], Value],
    items: Sequence[Item],
    threads: int,
    cancel: Callable[[], None] = lambda: None,
) -> Generator[Value, None, None]:
    """Yield function(item) in order, holding only a few results for each thread at a time.

    The calling thread only waits, so Ctrl-C reaches it at once. When the map ends for any reason,
    `cancel` is called and the calls under way are awaited.
    """
    pending: SimpleQueue[int | None] = SimpleQueue()
    finished: SimpleQueue[tuple[int, Value | BaseException]] = SimpleQueue()
    over = False

    def work() -> None:
        while (index := pending.get()) is not None and not over:
            try:
                finished.put((index, function(items[index])))
            except BaseException as error:
                finished.put((index, error))

    workers = [threading.Thread(target=work, daemon=True) for _ in range(min(threads, len(items)))]
    ahead = min(3 * threads, len(items))
    for index in range(ahead):
        pending.put(index)
    early: dict[int, Value] = {}
    try:
        for worker in workers:
            worker.start()
        for wanted in range(len(items)):
            while wanted not in early:
                index, outcome = finished.get()
                if isinstance(outcome, BaseException):
                    raise outcome
                early[index] = outcome
            if wanted + ahead < len(items):
                pending.put(wanted + ahead)
            yield early.pop(wanted)
    finally:
        over = True
        cancel()
        for _ in workers:
            pending.put(None)
        for worker in workers:
            if worker.is_alive():
                worker.join()
