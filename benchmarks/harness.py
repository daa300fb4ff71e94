"""What the benchmarks share: options, data, timing and tables."""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import datasets

import adrasteia
from adrasteia import machine

ROOT = Path(__file__).resolve().parent.parent
COMMAND = str(Path(sys.executable).with_name("adrasteia"))


class Setting(NamedTuple):
    fasta: Path
    work: Path
    threads: int
    repeats: int
    options: argparse.Namespace

    def database(self) -> adrasteia.Database:
        """The FASTA's index with the default scheme, built if it is missing or stale."""
        database = adrasteia.open_database(self.fasta)
        return database if database.store.paths else adrasteia.build_index(self.fasta)


def start(
    description: str | None,
    more_options: Callable[[argparse.ArgumentParser], object] = lambda parser: None,
    default_fasta: Callable[[Path], Path] = datasets.swiss_prot,
) -> Setting:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--fasta", type=Path, help="any protein FASTA; default: fetched by apt")
    parser.add_argument("--work", type=Path, default=ROOT / "benchmarks" / "work")
    parser.add_argument("--plots", type=Path, default=ROOT / "docs" / "figures")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5)
    more_options(parser)
    options = parser.parse_args()
    work = options.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    os.environ["ADRASTEIA_INDEXES"] = str(work / "indexes")
    os.environ["RAYON_NUM_THREADS"] = os.environ["POLARS_MAX_THREADS"] = str(options.threads)
    os.environ["BLAST_USAGE_REPORT"] = "false"
    fasta = (options.fasta or default_fasta(work)).resolve()
    path = machine.PATHS[machine.cpu_path()]
    print(f"{processor()}, {options.threads} threads, {path}, {fasta.name}\n", flush=True)
    return Setting(fasta, work, options.threads, options.repeats, options)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


def timed(work: Callable[[], Any], repeats: int, budget: float = 20) -> tuple[float, Any]:
    """The median seconds and a result. A warm-up run is not counted, unless it uses the budget up.

    Slow work is repeated as often as fits the budget, but at least three times.
    """
    began = time.perf_counter()
    result = work()
    first = time.perf_counter() - began
    if first > budget:
        return first, result
    times = []
    for _ in range(min(repeats, max(3, int(budget / first)))):
        del result
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result


def run(*command: object, **options: Any) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, check=False, **options)
    if done.returncode:
        raise RuntimeError(f"{' '.join(words)} ended with {done.returncode}: {done.stderr[-2000:]}")
    return done.stdout


class Usage(NamedTuple):
    seconds: float
    resident: int  # peak bytes, mapped files included
    private: int  # peak bytes that no file backs, sampled every 5 ms


def usage_of(*command: object) -> Usage:
    """Run a command and watch its memory. Linux only."""
    began = time.perf_counter()
    quiet = subprocess.DEVNULL
    peaks = {"VmHWM": 0, "RssAnon": 0}
    with subprocess.Popen([str(word) for word in command], stdout=quiet, stderr=quiet) as process:
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                if (name := line.partition(":")[0]) in peaks:
                    peaks[name] = max(peaks[name], 1024 * int(line.split()[1]))
            time.sleep(0.005)
    if process.returncode:
        raise RuntimeError(f"{command} ended with {process.returncode}")
    return Usage(time.perf_counter() - began, *peaks.values())


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}x" if ratio >= 10 else f"{ratio:.1f}x"


def print_row(*cells: object, heading: bool = False) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    if heading:
        print_row(*["---"] * len(cells))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, each row as soon as it is measured."""
    print_row(*header, heading=True)
    for row in rows:
        print_row(*row)
    print()


def new_figure(rows: int, columns: int) -> tuple[Any, Any]:
    import matplotlib

    matplotlib.use("agg")
    from matplotlib import pyplot

    pyplot.rcParams.update({"font.size": 9, "axes.spines.top": False, "axes.spines.right": False})
    figure, axes = pyplot.subplots(
        rows, columns, figsize=(3.7 * columns, 3.1 * rows), layout="constrained", squeeze=False
    )
    return figure, axes.ravel()


def save_figure(figure: Any, setting: Setting, name: str) -> None:
    setting.options.plots.mkdir(parents=True, exist_ok=True)
    figure.savefig(setting.options.plots / name, dpi=100)
    print(f"Wrote {setting.options.plots / name}")
