"""BLASTP over a database: score everything, keep each query's best, and align only those."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice, pairwise

import numpy as np

from adrasteia.arrays import NO_INTEGERS, Integers
from adrasteia.blast import tasks
from adrasteia.blast.hits import Alignments, BlastHits
from adrasteia.blast.masking import mask_low_complexity
from adrasteia.blast.options import MAX_QUERY_LENGTH, BlastOptions
from adrasteia.blast.scores import kernel_settings, score_matrix
from adrasteia.blast.tasks import Aligning, Found, Job, Scoring
from adrasteia.errors import DataError
from adrasteia.inputs.records import PeptideList
from adrasteia.machine import thread_count
from adrasteia.search.workers import run_tasks
from adrasteia.store.store import Store

BATCH_RESIDUES = 6000  # the hit finder's diagonals then stay in the first-level cache
SMALLEST_PIECE = 1 << 19  # residues of the database in one task
LARGEST_PIECE = 1 << 24
TASKS_PER_THREAD = 12
PAIRS_PER_TASK = 128
MERGE_AT = 32  # partial results held for one batch


@dataclass
class _Search:
    store: Store
    job: Job
    threads: int | None
    cluster: str | None
    progress: Callable[[float], None] | None
    work: dict[str, int] = field(default_factory=dict)

    def score(self, batches: list[list[str]]) -> list[Found]:
        pieces = self._pieces(len(batches))
        todo = [Scoring(sequences, *piece) for sequences in batches for piece in pieces]
        outcomes = run_tasks(
            tasks.score, self.store, self.job, todo, threads=self.threads, cluster=self.cluster
        )
        found, done = [], 0
        with closing(outcomes):
            for _ in batches:
                parts: list[Found] = []
                for part, counts in islice(outcomes, len(pieces)):
                    self._count(counts)
                    parts.append(part)
                    done += 1
                    if self.progress:
                        self.progress(done / len(todo))
                    if len(parts) == MERGE_AT:
                        parts = [Found.merge(parts).best(self.job.max_targets)]
                found.append(Found.merge(parts).best(self.job.max_targets))
        return found

    def align(self, batches: list[list[str]], found: list[Found]) -> Alignments:
        """The alignments in the order of `found`."""
        firsts = np.array([shard.first_protein for shard in self.store.shards])
        todo, places, done = [], [NO_INTEGERS], 0
        for sequences, part in zip(batches, found, strict=True):
            shards = firsts.searchsorted(part.proteins, side="right") - 1
            for shard in sorted(set(shards.tolist())):
                rows = np.flatnonzero(shards == shard)
                for chunk in np.array_split(rows, -(-len(rows) // PAIRS_PER_TASK)):
                    todo.append(Aligning(sequences, shard, part.pairs[chunk]))
                    places.append(chunk + done)
            done += len(shards)
        outcomes = run_tasks(
            tasks.align, self.store, self.job, todo, threads=self.threads, cluster=self.cluster
        )
        return Alignments.join(list(outcomes), np.argsort(np.concatenate(places)))

    def _pieces(self, batches: int) -> list[tuple[int, int, int]]:
        """Runs of proteins as (shard, first, stop), enough of them to keep every thread busy."""
        wanted = TASKS_PER_THREAD * thread_count(self.threads)
        size = min(max(self.store.residues * batches // wanted, SMALLEST_PIECE), LARGEST_PIECE)
        pieces = []
        for number, shard in enumerate(self.store.shards):
            proteins = len(shard.starts) - 1
            count = min(-(-len(shard.text) // size), proteins)
            bounds = [proteins * piece // max(count, 1) for piece in range(count + 1)]
            pieces += [(number, first, stop) for first, stop in pairwise(bounds)]
        return pieces

    def _count(self, counts: dict[str, int]) -> None:
        for name, count in counts.items():
            before = self.work.get(name, 0)
            self.work[name] = max(before, count) if name.endswith("_bytes") else before + count


def blastp(
    store: Store,
    queries: PeptideList,
    options: BlastOptions,
    *,
    threads: int | None = None,
    cluster: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> BlastHits:
    began = time.perf_counter()
    sequences, numbers = distinct_sequences(queries)
    if options.mask:
        sequences = [mask_low_complexity(sequence) for sequence in sequences]
    batches = _batches(sequences, BATCH_RESIDUES if options.batch_queries else 0)
    settings = kernel_settings(options, store.residues)
    job = Job(score_matrix(options.matrix_name), settings, options.exhaustive, options.max_targets)
    search = _Search(store, job, threads, cluster, progress)
    found = search.score(batches)
    alignments = search.align(batches, found)
    sizes = [
        np.bincount(part.pairs["query"], minlength=len(batch))
        for batch, part in zip(batches, found, strict=True)
    ]
    entries, rows = _rows_of_entries(np.concatenate([NO_INTEGERS, *sizes]), numbers)
    return BlastHits(
        store,
        queries,
        options,
        entries,
        np.concatenate([NO_INTEGERS, *(part.proteins for part in found)])[rows],
        alignments.reordered(rows),
        cut=sum(part.cut for part in found),
        work=search.work,
        seconds=time.perf_counter() - began,
    )


def distinct_sequences(queries: PeptideList) -> tuple[list[str], Integers]:
    """The sequences to search, and each entry's place among them."""
    first_uses, numbers = queries.sequences.number_distinct()
    return [_checked(queries, entry) for entry in first_uses.tolist()], numbers


def _checked(queries: PeptideList, entry: int) -> str:
    sequence, name = queries.sequences[entry], queries.names[entry][:60]
    if not (sequence.isascii() and sequence.isalpha() and sequence.isupper()):
        raise DataError(f"BLASTP needs an unbroken run of residues, which {name} is not")
    if len(sequence) > MAX_QUERY_LENGTH:
        raise DataError(
            f"{name} has {len(sequence):,} residues, and BLASTP takes at most {MAX_QUERY_LENGTH:,}"
        )
    return sequence


def _batches(sequences: list[str], residues: int) -> list[list[str]]:
    batches: list[list[str]] = []
    room = 0
    for sequence in sequences:
        if len(sequence) >= room:
            batches.append([])
            room = residues
        batches[-1].append(sequence)
        room -= len(sequence) + 1
    return batches


def _rows_of_entries(sizes: Integers, numbers: Integers) -> tuple[Integers, Integers]:
    """For each output row, its entry in the user's list and its row among the distinct queries'."""
    counts = sizes[numbers]
    shifts = sizes.cumsum()[numbers] - counts.cumsum()
    entries = np.repeat(np.arange(len(numbers)), counts)
    return entries, np.arange(len(entries)) + shifts[entries]
