"""Starting or joining a Dask cluster."""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from adrasteia.errors import DataError, UsageError
from adrasteia.machine import thread_count

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 15
_LOST = "the connection to the Dask scheduler was lost"


@contextmanager
def connect(address: str, threads: int | None = None) -> Iterator[Any]:
    """A distributed.Client of the scheduler at `address`, or of a new cluster for "local"."""
    try:
        import distributed
    except ImportError:
        raise UsageError(
            'a cluster needs Dask: run pip install ".[cluster]" in the clone'
        ) from None
    dask: Any = distributed
    with ExitStack() as stack:
        scheduler = address
        if address == "local":
            scheduler = stack.enter_context(
                dask.LocalCluster(
                    host="127.0.0.1",
                    n_workers=thread_count(threads),
                    threads_per_worker=1,
                    memory_limit=0,  # Dask would count the mapped index as the worker's own
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                    silence_logs=logging.CRITICAL,
                )
            )
        try:
            client = dask.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, TimeoutError):
            raise DataError(
                f"no Dask scheduler answered at {address} within {CONNECT_SECONDS} seconds"
            ) from None
        except ValueError as error:
            raise UsageError(f"{address!r} is not a scheduler's address: {error}") from None
        stack.enter_context(client)
        stack.enter_context(_reporting_loss(client))
        if not client.nthreads():
            try:
                client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            except TimeoutError:
                raise DataError(f"the Dask scheduler at {address} has no workers") from None
        yield client


@contextmanager
def _reporting_loss(client: Any) -> Iterator[None]:
    """What Dask raises without its scheduler depends on the call, and on when the loss is seen."""
    from distributed.comm.core import CommClosedError

    try:
        yield
    except Exception as error:
        if isinstance(error, CommClosedError) or client.status != "running":
            raise DataError(_LOST) from None
        raise


def result_of(client: Any, future: Any) -> Any:
    """Wait for a task. Dask reruns it if its worker dies; give up only when none is left."""
    from distributed import KilledWorker

    last_seen = time.monotonic()
    while True:
        try:
            return future.result(timeout=1)
        except TimeoutError:
            if client.status != "running":
                raise DataError(_LOST) from None
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > WORKERLESS_SECONDS:
                raise DataError("the Dask cluster lost all its workers") from None
        except KilledWorker:
            raise DataError("a task killed every Dask worker it ran on: out of memory?") from None
        except ImportError as error:
            raise DataError(
                f"a Dask worker lacks Adrasteia or a library it needs: {error}"
            ) from None
        except Exception:
            if future.cancelled():
                raise DataError("the Dask scheduler dropped the job or was lost") from None
            raise
