"""Each route on each CPU path, on one thread and on all, beside the machine's limits."""

import os
from collections.abc import Iterator
from pathlib import Path

import datasets
import numpy as np
from harness import Setting, duration, print_table, run, start, timed, times

import adrasteia
from adrasteia import machine

FLAGS = {"baseline": [], "avx2": ["-mavx2"], "avx512": ["-mavx512bw", "-mavx512vl"]}
PROBES = 10
WORK = (  # name, route, peptides, length, k, indels
    ("Filter: 200 15-mers, 2 edits", "indexed", 200, 15, 2, True),
    ("Scan: one 15-mer, 2 edits", "scan", 1, 15, 2, True),
    ("Scan: 100 15-mers, 4 edits", "scan", 100, 15, 4, True),
    ("Scan: 100 12-mers, 3 mismatches", "scan", 100, 12, 3, False),
    ("Seeds: 2,000 12-mers, exact", "seeds", 2000, 12, 0, True),
    ("Seeds: 2,000 9-mers, 2 mismatches", "seeds", 2000, 9, 2, False),
)


def seconds(setting: Setting, database: adrasteia.Database, work: tuple, threads: int) -> float:
    _, route, count, length, k, indels = work
    peptides = datasets.fragments(database, count, length, min(k, 1))
    search = lambda: database.match(peptides, k, indels, route=route, threads=threads)  # noqa: E731
    return timed(search, setting.repeats, budget=3)[0]


def by_path(setting: Setting, database: adrasteia.Database, alone: dict) -> Iterator[list[str]]:
    for work in WORK:
        cells = []
        for path in machine.available_paths()[::-1]:
            os.environ["ADRASTEIA_SIMD"] = path
            one, many = (seconds(setting, database, work, n) for n in (1, setting.threads))
            alone.setdefault(work[0], one)
            cells.append(f"{duration(one)}; {duration(many)}")
        del os.environ["ADRASTEIA_SIMD"]
        yield [work[0], *cells]


def limits(setting: Setting, database: adrasteia.Database, alone: dict) -> Iterator[list[str]]:
    """One thread on the widest path, against the least work that the method needs."""
    path, shards = machine.available_paths()[-1], database.store.shards
    probe = setting.work / "peak"
    run("cc", "-O2", *FLAGS[path], Path(__file__).with_name("peak.c"), "-o", probe)
    # A limit is the best of several runs: a busy host can only make a probe slower.
    operations = 1e9 * max(float(run(probe)) for _ in range(PROBES))
    words = [shard.text[: len(shard.text) // 8 * 8].view(np.uint64) for shard in shards]
    read = lambda: [np.bitwise_or.reduce(part) for part in words]  # noqa: E731
    streaming = min(timed(read, 1)[0] for _ in range(PROBES))
    bandwidth = database.residues / streaming
    vectors = database.residues / (128 << machine.PATHS.index(path))
    # Without three-input instructions a Myers cell takes 8 operations, and four adder rows 17.
    cell, four_rows = (5, 7) if path == "avx512" else (8, 17)
    slice_bytes = sum(shard.slices.shape[1] for shard in shards)
    memory = f"reading memory, {bandwidth / 1e9:.1f} GB/s"
    logic = f"vector operations, {operations / 1e9:.1f} a nanosecond"
    for work, limit, least in (
        (WORK[0], memory + "; 10 residues' slices", 200 * 17 * slice_bytes / bandwidth),
        (WORK[1], memory, streaming),
        (WORK[2], logic, 100 * vectors * 14 * cell / operations),
        (WORK[3], logic, 100 * vectors * 3 * four_rows / operations),
        (WORK[4], memory, streaming),
    ):
        yield [work[0], limit, f"{least / alone[work[0]]:.0%}"]


def growth(setting: Setting, database: adrasteia.Database) -> Iterator[list[str]]:
    for length, k in (9, 0), (9, 1), (15, 2):
        pool, cells, last = datasets.fragments(database, 100_000, length, 1), [], 0.0
        for count in 10, 100, 1000, 10_000, 100_000:
            search = lambda n=count, p=pool, k=k: database.match(p[:n], k, threads=setting.threads)  # noqa: E731
            time = timed(search, setting.repeats, budget=3)[0]
            cells.append(duration(time) + (f" ({times(time / last)})" if last else ""))
            last = time
        yield [f"{length}-mers, {k} edits", *cells]


def main() -> None:
    setting = start(__doc__)
    database, alone = setting.database(), {}
    paths = machine.available_paths()[::-1]
    print_table([f"1 thread; {setting.threads} threads", *paths], by_path(setting, database, alone))
    print_table(["Work", "Limit", "Share of it reached"], limits(setting, database, alone))
    print_table(["Peptides", "10", "100", "1,000", "10,000", "100,000"], growth(setting, database))


if __name__ == "__main__":
    main()
