"""The planner's choice beside each forced route, over lengths, errors and batch sizes."""

import argparse
import itertools
import math
import signal
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from types import FrameType

import datasets
from harness import Setting, duration, print_table, start

LENGTHS, ERRORS, BATCHES = (6, 9, 15, 25, 40, 60), (0, 1, 2, 3, 5, 8), (1, 30, 1000, 100_000)
FORCED = ("indexed", "scan", "seeds")


def _time_is_up(_signal: int, _frame: FrameType | None) -> None:
    raise TimeoutError


def once(search: Callable[..., object], route: str, patience: float) -> float:
    """The time of one search, or infinity if it takes longer than `patience`."""
    began = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, patience)
        search(route=route)
        signal.setitimer(signal.ITIMER_REAL, 0)
    except TimeoutError:
        return math.inf
    return time.perf_counter() - began


def race(search: Callable[..., object], patience: float) -> list[float]:
    """Times for the planner and each forced route. One that loses to the planner is stopped."""
    auto = once(search, "auto", patience)
    times = {"auto": [auto]}
    times |= {route: [once(search, route, min(1.1 * auto + 0.03, patience))] for route in FORCED}
    best = min(times[route][0] for route in FORCED)
    if best < math.inf and (auto < 0.3 or auto > 1.2 * best):  # in turns, to share out the noise
        for _ in range(min(max(int(0.05 / auto), 2), 30)):
            for route, runs in times.items():
                if route == "auto" or runs[0] <= 3 * best:
                    runs.append(once(search, route, 2 * patience))
    return [statistics.median(runs) for runs in times.values()]


def cases(setting: Setting, ratios: list[float], skipped: list[str]) -> Iterator[list[object]]:
    database, options = setting.database(), setting.options
    for length in options.lengths:
        pool = datasets.fragments(database, max(options.batches), length, 1)
        for k, indels in itertools.product(options.errors, (True, False)):
            if 2 * k > length or not (k or indels):
                continue
            kind = "edits" if indels else "mismatches"
            for batch in options.batches:
                search = partial(database.count, pool[:batch], k, indels, threads=setting.threads)
                auto, *forced = race(search, options.patience)
                if min(auto, *forced) == math.inf:
                    skipped.append(f"{batch:,}+ x {length}, {k} {kind}")
                    break
                ratios.append(auto / min(forced) if min(forced) < math.inf else 1)
                cells = [duration(x) if x < math.inf else "slower" for x in (auto, *forced)]
                yield [length, f"{k} {kind}", f"{batch:,}", *cells, f"{ratios[-1]:.2f}"]


def options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lengths", type=int, nargs="+", default=LENGTHS)
    parser.add_argument("--errors", type=int, nargs="+", default=ERRORS)
    parser.add_argument("--batches", type=int, nargs="+", default=BATCHES)
    parser.add_argument("--patience", type=float, default=3, help="seconds before a run is stopped")


def main() -> None:
    setting = start(__doc__, options)
    signal.signal(signal.SIGALRM, _time_is_up)
    ratios: list[float] = []
    skipped: list[str] = []
    header = ["Length", "Errors", "Batch", "Planner", *FORCED, "Planner / best"]
    print_table(header, cases(setting, ratios, skipped))
    over = sum(ratio > 1.5 for ratio in ratios)
    print(
        f"{len(ratios)} cases: median {statistics.median(ratios):.2f}, "
        f"worst {max(ratios):.2f}, {over} over 1.5."
    )
    print(f"No route finished in {setting.options.patience:g} s: {'; '.join(skipped) or 'none'}.")


if __name__ == "__main__":
    main()
