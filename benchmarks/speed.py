"""Adrasteia beside PEPMatch, sassy and ahocorasick-rs, with the answers compared."""

import argparse
import os
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import datasets
from harness import COMMAND, Setting, duration, print_table, run, start, timed, times, usage_of
from peers import Pepmatch, Sassy, aho_corasick, edit_distances, substitution_hits

import adrasteia

Row = tuple[str, ...]


def compared(work: str, ours: float, peer: str, theirs: float, target: int, answers: str) -> Row:
    ratio = times(theirs / ours)
    return work, duration(ours), f"{peer}: {duration(theirs)}", ratio, f"{target}x", answers


def verdict(ours: Any, theirs: Any, unit: str) -> str:
    if ours == theirs:
        return f"same {len(ours):,} {unit}"
    return f"DIFFER: {len(ours):,} and {len(theirs):,} {unit}"


class Races:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.options = setting, setting.options
        self.database, self.pepmatch = setting.database(), Pepmatch(setting)

    @cached_property
    def sassy(self) -> Sassy:
        return Sassy(self.database)

    def peptides(self, option: str, count: int, length: int, substitutions: int) -> list[str]:
        if path := getattr(self.options, option):
            return list(dict.fromkeys(adrasteia.read_peptides(path).sequences.tolist()))
        return datasets.fragments(self.database, count, length, substitutions)

    @cached_property
    def ligands(self) -> list[str]:
        return self.peptides("ligands", 2000, 9, 0)

    @cached_property
    def neoepitopes(self) -> list[str]:
        return self.peptides("neoepitopes", 620, 15, 1)

    def time(self, work: Callable[[], Any], quick: bool = False) -> tuple[float, Any]:
        return timed(work, self.setting.repeats * (10 if quick else 1))

    def ours(self, peptides: Sequence[str], k: int | None, **options: Any) -> tuple[float, Any]:
        """Open the database, search it and make the whole table."""

        def work() -> Any:
            database = adrasteia.open_database(self.database.name)
            hits = database.match(peptides, k, threads=self.setting.threads, **options)
            return hits, hits.to_polars()

        return self.time(work)

    def fastest_pepmatch(self, sizes: Sequence[int], work: Callable[[int], Any]) -> Any:
        for size in sizes:
            self.pepmatch.ensure(size)
        return min(((*self.time(lambda s=s: work(s)), s) for s in sizes), key=lambda x: x[0])

    def index(self) -> Iterator[Row]:
        build = COMMAND, "index", self.setting.fasta, "--threads", self.setting.threads
        ours = self.time(lambda: run(*build))[0]
        theirs = timed(lambda: self.pepmatch.build(3), 3)[0]
        shards = adrasteia.open_database(self.database.name).store.shards
        size = sum(path.stat().st_size for path in self.database.store.paths[0].iterdir())
        size -= sum(shard.headers.data.nbytes + shard.headers.offsets.nbytes for shard in shards)
        memory = usage_of(*build).resident
        note = f"{size / self.database.residues:.2f} bytes a residue, {memory / 1e6:.0f} MB peak"
        yield compared("Index build, whole command", ours, "PEPMatch k-mer 3", theirs, 10, note)

    def substitutions(self) -> Iterator[Row]:
        for peptides, k, target in (
            (self.ligands, 0, 10),
            (self.neoepitopes, 3, 30),
            (self.ligands, 2, 10),
        ):
            length = min(map(len, peptides))
            ours, (_, table) = self.ours(peptides, k, indels=False)
            longest = length // (k + 1)  # a longer k-mer would lose hits
            sizes = [size for size in self.options.sizes if size <= longest and not k] or [longest]
            theirs, found, size = self.fastest_pepmatch(
                sizes, lambda size, p=peptides, k=k: self.pepmatch.table(p, k, size)
            )
            answers = verdict(substitution_hits(table), Pepmatch.hits(found), "hits")
            work = f"{len(peptides):,} {length}-mers, " + (f"{k} mismatches" if k else "exact")
            yield compared(work, ours, f"PEPMatch k-mer {size}", theirs, target, answers)

    def edits(self) -> Iterator[Row]:
        for peptides, k, target in (
            (self.neoepitopes, 2, 200),
            (self.ligands, 2, 15),
            (self.neoepitopes[:100], 5, 5),
        ):
            ours, (hits, _) = self.ours(peptides, k)
            theirs, found = self.time(lambda p=peptides, k=k: self.sassy.search(p, k))
            answers = verdict(edit_distances(hits), self.sassy.distances(peptides, found), "pairs")
            work = f"{len(peptides):,} {len(peptides[0])}-mers, {k} edits"
            yield compared(work, ours, "sassy", theirs / self.setting.threads, target, answers)

    def single(self) -> Iterator[Row]:
        peptides = self.neoepitopes[:20]
        theirs, found = self.time(lambda: self.sassy.search(peptides, 2))
        for route, threads, target in ("indexed", 1, 50), ("direct", 1, 2):

            def work(route: str = route, threads: int = threads) -> list[Any]:
                results = [
                    self.database.match([p], 2, route=route, threads=threads) for p in peptides
                ]
                for hits in results:
                    hits.write(os.devnull, "tsv")
                return results

            ours, results = self.time(work)
            distances = {key: d for hits in results for key, d in edit_distances(hits).items()}
            answers = verdict(distances, self.sassy.distances(peptides, found), "pairs")
            name = f"One 15-mer, 2 edits, {route}, database open, {threads} thread" + "s" * (
                threads > 1
            )
            yield compared(name, ours / 20, "sassy", theirs / 20 / threads, target, answers)

    def commands(
        self, name: str, peptides: list[str], k: int, sizes: Sequence[int]
    ) -> Iterator[Row]:
        import polars as pl

        queries, mine, other = (self.setting.work / x for x in ("queries.txt", "a.tsv", "b.tsv"))
        queries.write_text("\n".join(peptides) + "\n")
        command = [
            COMMAND,
            "match",
            "-d",
            self.database.name,
            "-q",
            queries,
            "-k",
            k,
            "--no-indels",
        ]
        command += ["--threads", self.setting.threads, "-o", mine]
        quick = len(peptides) == 1
        ours = self.time(lambda: run(*command), quick)[0]
        theirs, _, size = self.fastest_pepmatch(
            sizes, lambda size: run(*self.pepmatch.command(queries, k, size, other))
        )
        hits = substitution_hits(pl.read_csv(mine, separator="\t"))
        answers = verdict(hits, Pepmatch.hits(pl.read_csv(other, separator="\t")), "hits")
        if not quick:
            answers += f"; {usage_of(*command).private / 1e6:.0f} MB beside the index"
        yield compared(name, ours, f"PEPMatch k-mer {size}", theirs, 5, answers)
        if not quick:
            theirs, count = self.time(lambda: aho_corasick(peptides, self.sassy.text))
            answers = verdict(range(len(hits)), range(count), "hits, by count")
            yield compared(name, ours, "ahocorasick-rs", theirs / self.setting.threads, 5, answers)

    def command(self) -> Iterator[Row]:
        name = "One 15-mer, 2 mismatches, whole command"
        return self.commands(name, self.neoepitopes[:1], 2, [5])

    def million(self) -> Iterator[Row]:
        peptides = datasets.tryptic(self.database, 1_000_000)
        name = f"{len(peptides):,} tryptic peptides, exact, whole command"
        return self.commands(name, peptides, 0, [size for size in self.options.sizes if size <= 7])

    def best(self) -> Iterator[Row]:
        peptides = self.peptides("distant", 677, 15, 2)
        ours, (_, table) = self.ours(peptides, None, indels=False, best=True)
        shortest = min(map(len, peptides))
        for size in {max(shortest >> halvings, 2) for halvings in range(6)}:  # those it will use
            self.pepmatch.ensure(size)
        theirs, found = self.time(lambda: self.pepmatch.table(peptides, 0, 0, best=True))
        fewest = {(peptide, errors) for peptide, *_, errors in substitution_hits(table)}
        other = {(peptide, errors) for peptide, *_, errors in Pepmatch.hits(found)}
        answers = verdict(fewest, other, "fewest-mismatch counts")
        yield compared(f"{len(peptides):,} peptides, --best", ours, "PEPMatch", theirs, 10, answers)

    def group(self) -> Iterator[Row]:
        rng = random.Random(1)
        proteins = [p for p in datasets.proteins_of(self.database) if len(p) >= 250]
        cuts = [[p[25 * n : 25 * n + 25] for n in range(10)] for p in rng.sample(proteins, 20)]
        groups = [[datasets.mutate(rng, part, 1) for part in parts] for parts in cuts]

        def seconds(size: int, route: str) -> float:
            def work() -> None:
                for group in groups:
                    options = {"route": route, "threads": self.setting.threads}
                    self.database.match(group[:size], 1, group=size > 1, **options).write(
                        os.devnull, "tsv"
                    )

            return self.time(work)[0] / len(groups)

        ten, one, direct = seconds(10, "auto"), seconds(1, "auto"), seconds(10, "direct")
        name = "A group of ten 25-mers, 1 edit, database open"
        yield (
            name,
            duration(ten),
            f"one alone: {duration(one)}",
            f"{ten / one:.1f} times as long",
            "2 at most",
            "",
        )
        yield (
            name,
            duration(ten),
            f"direct: {duration(direct)}",
            times(direct / ten),
            "the paper: 40x",
            "",
        )


RACES = ("index", "single", "substitutions", "edits", "command", "million", "group", "best")


def options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", nargs="+", choices=RACES, default=RACES)
    parser.add_argument("--ligands", type=Path, help="peptides to use for the 2,000 9-mers")
    parser.add_argument("--neoepitopes", type=Path, help="... for the 620 15-mers")
    parser.add_argument("--distant", type=Path, help="... for --best")
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[5, 7], help="PEPMatch k-mers to try"
    )


def main() -> None:
    races = Races(start(__doc__, options))
    rows = (row for name in races.options.only for row in getattr(races, name)())
    print_table(["Work", "Adrasteia", "Peer", "Ratio", "Target", "Answers"], rows)


if __name__ == "__main__":
    main()
