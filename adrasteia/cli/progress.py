"""A progress bar for long commands, shown on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE_SECONDS = 0.5


@contextmanager
def progress_bar(action: str, total_bytes: int | None) -> Iterator[Callable[[int], None] | None]:
    """Gives a function that takes increments of bytes, or None if nobody is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        action,
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TransferSpeedColumn(),
        progress.TimeRemainingColumn() if total_bytes else progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(action, total=total_bytes)
        yield lambda size: bar.advance(task, size)


@contextmanager
def late_progress_bar(action: str) -> Iterator[Callable[[float], None] | None]:
    """Gives a function that takes the share done. The bar appears only if the work drags on."""
    if not sys.stderr.isatty():
        yield None
        return
    began = time.monotonic()
    bars: list[Progress] = []

    def show(share: float) -> None:
        if not bars and time.monotonic() - began > _PATIENCE_SECONDS and share < 0.8:
            from rich.console import Console
            from rich.progress import Progress

            bars.append(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            bars[0].add_task(action, total=1)
            stack.enter_context(bars[0])
        for bar in bars:
            bar.update(bar.task_ids[0], completed=share)

    with ExitStack() as stack:
        yield show
