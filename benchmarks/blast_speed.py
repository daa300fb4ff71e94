"""Time `adrasteia blastp` beside NCBI blastp and pyopal, and check its answers against theirs."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
import pyopal
from blast_common import Pairs, agreement, significant, start
from harness import COMMAND, Setting, print_row, run
from scoring_matrices import ScoringMatrix

from adrasteia.alphabet import LETTERS
from adrasteia.blast import ncbi, tasks
from adrasteia.blast.engine import blastp
from adrasteia.blast.options import BlastOptions
from adrasteia.blast.scores import kernel_settings, score_matrix
from adrasteia.inputs.peptides import parse_peptides
from adrasteia.search.workers import run_tasks
from adrasteia.store.store import Store
from adrasteia.threads import ordered_map

SHORT_RUNS = 7  # times the repeats for one query, whose runs are brief and so the noisiest


def race(label: str, peer: str, repeats: int, *contenders: Callable[[], object]) -> None:
    """Run ours and the peer in turn, and print a row."""
    seconds: list[list[float]] = [[], []]
    for _ in range(repeats):
        for times, contender in zip(seconds, contenders, strict=True):
            began = time.perf_counter()
            contender()
            times.append(time.perf_counter() - began)
    ours, theirs = map(median, seconds)
    print_row(label, f"{ours:.2f} s", peer, f"{theirs:.2f} s", f"{theirs / ours:.1f}x")


class Commands:
    """Both programs as whole commands. Each leaves its twelve columns in a file."""

    def __init__(self, store: Store, setting: Setting) -> None:
        self.store, self.work, self.threads = store, setting.work, setting.threads

    def use(self, queries: dict[str, str]) -> None:
        fasta = "".join(f">{name}\n{text}\n" for name, text in queries.items())
        (self.work / "queries.fasta").write_text(fasta)

    def ours(self, targets: int = 500, flags: str = "") -> None:
        self._run(
            COMMAND,
            f"blastp -d {self.store.name} -q queries.fasta --format blast6 -o ours.txt "
            f"--max-targets {targets} --threads {self.threads} {flags}",
        )

    def theirs(self, targets: int = 500) -> None:
        self._run(
            "blastp",
            f"-db proteins -query queries.fasta -outfmt 6 -out theirs.txt -comp_based_stats 0 "
            f"-max_target_seqs {targets} -num_threads {self.threads}",
        )

    def _run(self, program: str, flags: str) -> None:
        run(program, *flags.split(), cwd=self.work)

    def answers(self) -> tuple[Pairs, Pairs]:
        ours: Pairs = {}
        theirs: Pairs = {}
        for line in (self.work / "ours.txt").read_text().splitlines():
            query, protein, *_, e_value, bits = line.split("\t")
            ours.setdefault((query, protein), (float(e_value), float(bits)))
        rows = [line.split("\t") for line in (self.work / "theirs.txt").read_text().splitlines()]
        headers = self.store.headers(np.array([int(row[1][1:]) for row in rows])).tolist()
        for row, header in zip(rows, headers, strict=True):
            theirs.setdefault((row[0], header.split()[0]), (float(row[10]), float(row[11])))
        return ours, theirs


def every_score(store: Store, query: str, threads: int) -> np.ndarray:
    """The score-only pass of --exhaustive, with nothing cut."""
    settings = kernel_settings(BlastOptions(evalue=1e99), store.residues)
    job = tasks.Job(score_matrix("BLOSUM62"), settings, True, store.proteins)
    todo = [tasks.Scoring([query], n, 0, shard.proteins) for n, shard in enumerate(store.shards)]
    scores = np.zeros(store.proteins, int)
    for found, _ in run_tasks(tasks.score, store, job, todo, threads=threads):
        scores[found.proteins] = found.pairs["score"]
    return scores


def race_pyopal(store: Store, query: str, setting: Setting) -> np.ndarray:
    """pyopal has its database in memory and only scores; we also align the best 500."""
    letters, threads = LETTERS[1:27], setting.threads
    matrix = ScoringMatrix(score_matrix("BLOSUM62")[1:27, 1:27].tolist(), alphabet=letters)
    aligner = pyopal.Aligner(matrix, gap_open=12, gap_extend=1)
    database = pyopal.Database(store.sequences(np.arange(store.proteins)).tolist(), letters)
    bounds = np.linspace(0, store.proteins, 4 * threads + 1).astype(int).tolist()
    results: list[list[pyopal.ScoreResult]] = []

    def score_part(part: int) -> list[pyopal.ScoreResult]:
        return aligner.align(query, database, start=bounds[part], end=bounds[part + 1])

    def theirs() -> None:
        results[:] = ordered_map(score_part, range(len(bounds) - 1), threads)

    options = BlastOptions(exhaustive=True)
    ours = partial(blastp, store, parse_peptides([query]), options, threads=threads)
    label = f"`--exhaustive`, {len(query)} residues, database open"
    race(label, f"pyopal {pyopal.__version__}", setting.repeats, ours, theirs)
    return np.array([result.score for part in results for result in part])


def main() -> None:
    setting, queries = start(__doc__, count=50)
    store = setting.database().store
    ncbi.make_database(store, setting.work)
    peer = "NCBI blastp " + run("blastp", "-version").split()[1]
    commands = Commands(store, setting)
    print_row("Work", "Adrasteia", "Peer", "Its time", "Speed-up", heading=True)
    by_length = sorted(queries, key=lambda name: len(queries[name]))
    middle = by_length[len(queries) // 2]
    commands.use({middle: queries[middle]})
    commands.ours()  # both start warm
    commands.theirs()
    for name in by_length[0], middle, by_length[-1]:
        commands.use({name: queries[name]})
        label = f"one query, {len(queries[name])} residues, whole command"
        race(label, peer, SHORT_RUNS * setting.repeats, commands.ours, commands.theirs)
    commands.use(queries)
    label = f"{len(queries)} queries, whole command"
    race(label, peer, setting.repeats, commands.ours, commands.theirs)
    best = commands.answers()
    expected = race_pyopal(store, queries[middle], setting)

    commands.ours(store.proteins)
    commands.theirs(store.proteins)
    ours, theirs = commands.answers()
    commands.ours(store.proteins, "--threshold 11")
    weak = {pair: theirs[pair] for pair in theirs.keys() - significant(theirs).keys()}
    print()
    print_row("NCBI's query-protein pairs", "Pairs", "Found", "Within 1% + 1 bit", heading=True)
    for label, found, reference in (
        ("E ≤ 1e-5, no limit on targets", ours, significant(theirs)),
        ("E ≤ 1e-5, 500 targets each, as timed", best[0], significant(best[1])),
        ("1e-5 < E ≤ 10, no limit on targets", ours, weak),
        ("the same, with `--threshold 11`", commands.answers()[0], weak),
    ):
        shares = (f"{share:.2%}" for share in agreement(found, reference))
        print_row(label, f"{len(reference):,}", *shares)
    equal = int((every_score(store, queries[middle], setting.threads) == expected).sum())
    print(f"\n`--exhaustive` gives pyopal's score for {equal:,} of {store.proteins:,} proteins.")
    found_share, close_share = agreement(ours, significant(theirs))
    if equal < store.proteins or found_share < 0.99 or close_share < 0.98:
        raise SystemExit("the answers do not agree well enough")


if __name__ == "__main__":
    main()
