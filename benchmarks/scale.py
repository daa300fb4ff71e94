"""Indexing and searching many times the database: time, memory, and reads from a cold disk."""

import argparse
import os
import resource
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import datasets
import numpy as np
from harness import COMMAND, Setting, duration, print_table, run, start, timed, usage_of
from xopen import xopen

import adrasteia

PLANTED = "WCHMYWDCHMFWNCH", "HWCMNYHWCQMYFWH"  # in the last record only
ALLOWED = 400 << 20


def write_mutants(database: adrasteia.Database, copies: int, path: Path) -> None:
    """Copies of every protein, with a fifth of the residues of each drawn again."""
    rng = np.random.default_rng(1)
    sequences = database.store.sequences(np.arange(database.proteins))
    original, bounds = sequences.data, sequences.offsets.tolist()
    with xopen(path, "wb", compresslevel=1) as file:
        for copy in range(copies):
            mutant = original.copy()
            places = rng.integers(len(original), size=len(original) // 5, dtype=np.uint32)
            places.sort()
            source = rng.integers(len(original) - len(places))
            mutant[places] = original[source : source + len(places)]
            text = mutant.tobytes()
            records = enumerate(pairwise(bounds))
            file.write(b"".join(b">m%d_%d\n%s\n" % (copy, n, text[a:b]) for n, (a, b) in records))
        file.write(f">last\nMK{PLANTED[0]}GGSGG{PLANTED[1]}\n".encode())


def forget(folder: Path) -> None:
    """Drop an index from the page cache."""
    for path in folder.iterdir():
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


@contextmanager
def memory_limit() -> Iterator[Path | None]:
    """The file through which a process joins a control group of ALLOWED bytes, cache included."""
    own = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().split())
    is_old = "memory" in own
    parent = f"memory{own['memory']}" if is_old else f".{own['']}"  # stay inside our own limits
    group = Path("/sys/fs/cgroup", parent, f"adrasteia-benchmark-{os.getpid()}")
    try:
        group.mkdir()
        (group / ("memory.limit_in_bytes" if is_old else "memory.max")).write_text(str(ALLOWED))
    except OSError:
        yield None
    else:
        yield group / "cgroup.procs"
    finally:
        if group.exists():
            group.rmdir()


def cold(folder: Path, command: list[object], group: Path | None = None) -> str:
    def join() -> None:
        if group is not None:
            group.write_text("0")

    forget(folder)
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
    try:
        time = timed(lambda: run(*command, preexec_fn=join), 0, 0)[0]
    except subprocess.SubprocessError:
        return "not measured: no control group"
    read = 512 * (resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - before)
    return f"{duration(time)}, {read / 1e6:,.0f} MB read"


def measure(setting: Setting, base: adrasteia.Database, copies: int) -> dict[str, str]:
    packed, folder = setting.work / "mutants.fasta.gz", setting.work / "indexes" / "mutants"
    write_mutants(base, copies, packed)
    threads = "--threads", setting.threads
    build = usage_of(COMMAND, "index", packed, *threads)
    peptides, queries = datasets.fragments(base, 2000, 15, 1), setting.work / "queries.txt"
    queries.write_text("\n".join(peptides))
    one = [COMMAND, "match", "-d", "mutants", "-k", 2, *threads, peptides[0]]
    batch = [*one[:-1], "-q", queries]
    figures = {
        "Index from gzip": f"{duration(build.seconds)}, {build.private / 1e6:.0f} MB of memory"
    }
    figures["On disk"] = f"{sum(path.stat().st_size for path in folder.iterdir()) / 1e9:.1f} GB"
    for name, command in ("One 15-mer, 2 edits", one), ("2,000 15-mers, 2 edits", batch):
        with memory_limit() as group:
            limited = cold(folder, command, group) if group else "not measured: no control group"
        figures[f"{name}: cold, {ALLOWED >> 20} MiB allowed"] = limited
        figures[f"{name}: cold"] = cold(folder, command)
        figures[f"{name}: warm"] = duration(timed(lambda c=command: run(*c), setting.repeats)[0])
    database = adrasteia.open_database("mutants")
    for route in "indexed", "scan", "seeds":
        assert database.match(PLANTED, 2, group=True, route=route)["protein"] == ["last", "last"]
    figures["Peptides in the last record"] = "found on each route"
    shutil.rmtree(folder)
    packed.unlink()
    return {"Residues": f"{database.residues:,}", **figures}


def options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10], help="25 passes 2^32")


def main() -> None:
    setting = start(__doc__, options)
    columns = [measure(setting, setting.database(), copies) for copies in setting.options.copies]
    rows = ([name, *(column[name] for column in columns)] for name in columns[0])
    print_table(["Copies of the database", *map(str, setting.options.copies)], rows)


if __name__ == "__main__":
    main()
