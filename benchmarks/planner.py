"""The planner's choice beside each forced route, over lengths, errors and batch sizes."""

import argparse
import itertools
import signal
import statistics
from collections.abc import Iterator
from types import FrameType

import datasets
from harness import Setting, duration, print_table, start, timed

import adrasteia

LENGTHS, ERRORS, BATCHES = (6, 9, 15, 25, 40, 60), (0, 1, 2, 3, 5, 8), (1, 30, 1000, 100_000)
FORCED = ("indexed", "scan", "seeds")


def _time_is_up(_signal: int, _frame: FrameType | None) -> None:
    raise TimeoutError


def seconds(
    setting: Setting, database: adrasteia.Database, patience: float, *query: object, route: str
) -> float:
    """The time to count the hits, or infinity if one run takes longer than `patience`."""

    def work() -> None:
        signal.setitimer(signal.ITIMER_REAL, patience)
        try:
            database.count(*query, route=route, threads=setting.threads)  # type: ignore[arg-type]
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    try:
        return timed(work, setting.repeats, budget=0.4)[0]
    except TimeoutError:
        return float("inf")


def cases(setting: Setting, ratios: list[float], skipped: list[str]) -> Iterator[list[object]]:
    database, options = setting.database(), setting.options
    for length in options.lengths:
        pool = datasets.fragments(database, max(options.batches), length, 1)
        for k, indels in itertools.product(options.errors, (True, False)):
            if 2 * k > length or not (k or indels):
                continue
            for batch in options.batches:
                query, kind = (pool[:batch], k, indels), "edits" if indels else "mismatches"
                auto = seconds(setting, database, options.patience, *query, route="auto")
                patience = min(2 * auto + 0.05, options.patience)
                forced = [seconds(setting, database, patience, *query, route=r) for r in FORCED]
                if min(auto, *forced) == float("inf"):
                    skipped.append(f"{batch:,}+ x {length}, {k} {kind}")
                    break
                ratios.append(auto / min(forced) if min(forced) < float("inf") else 1)
                cells = [
                    duration(time) if time < float("inf") else "slower" for time in (auto, *forced)
                ]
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
