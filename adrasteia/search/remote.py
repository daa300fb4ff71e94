"""Tasks on Dask workers, which open the index themselves from a shared file system."""

import pickle
import socket
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any

import numpy as np

from adrasteia.cluster import connect, result_of
from adrasteia.errors import AdrasteiaError, DataError, UsageError
from adrasteia.store.catalog import open_store
from adrasteia.store.store import Store

_opened: dict[tuple[tuple[str, ...], tuple[str, ...]], Store] = {}  # a worker's latest database


def run_on_cluster(
    function: Callable[..., Any],
    store: Store,
    job: object,
    tasks: Sequence[object],
    address: str,
    threads: int | None,
) -> Generator[Any, None, None]:
    if not store.paths:
        raise UsageError("a cluster searches indexes, not FASTA files: run `adrasteia index` first")
    paths = tuple(str(path.resolve()) for path in store.paths)
    with connect(address, threads) as client:
        # A task's result, unlike scattered data, is made again when its worker dies.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            shared = client.submit(
                pickle.loads, pickle.dumps((function, paths, _identities(store), job)), pure=False
            )
        ahead = 4 * sum(client.nthreads().values())
        running: deque[Any] = deque()
        for task in tasks:
            running.append(client.submit(_run, shared, pickle.dumps(task), pure=False))
            if len(running) > ahead:
                yield result_of(client, running.popleft())
        while running:
            yield result_of(client, running.popleft())


def _identities(store: Store) -> tuple[str, ...]:
    return tuple(shard.identity for shard in store.shards)


def _run(shared: tuple[Any, ...], task: bytes) -> Any:
    function, paths, identities, job = shared
    return function(_open(paths, identities), job, pickle.loads(task), np.zeros(1, np.uint8))


def _open(paths: tuple[str, ...], identities: tuple[str, ...]) -> Store:
    store = _opened.get((paths, identities))
    if store is None:
        worker = f"a Dask worker on {socket.gethostname()}"
        try:
            store = Store.combine([open_store(path) for path in paths])
        except (AdrasteiaError, OSError) as error:
            raise DataError(
                f"{worker} cannot see the index, which must be on a shared file system: {error}"
            ) from None
        if _identities(store) != identities:
            raise DataError(f"{worker} sees other data at {', '.join(paths)}: was it rebuilt?")
        _opened.clear()
        _opened[paths, identities] = store
    return store
