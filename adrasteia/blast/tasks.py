"""The two kinds of work that run on a thread or a cluster worker: scoring, then aligning."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from adrasteia._native.blast import Batch, TooManyWords
from adrasteia.arrays import Bytes, Integers, Words
from adrasteia.errors import UsageError
from adrasteia.machine import cpu_path
from adrasteia.store.shard import PADDING, Shard
from adrasteia.store.store import Store

if TYPE_CHECKING:
    from numpy.typing import NDArray

Pairs: TypeAlias = "NDArray[np.void]"  # of _native.blast.PAIR

# As in NCBI BLAST, E-values below this tie, and the score decides.
_LOG_NEGLIGIBLE = math.log(1e-180)


@dataclass
class Job:
    matrix: "NDArray[np.int32]"
    settings: dict[str, object]
    exhaustive: bool
    max_targets: int

    def prepare(self, sequences: list[str]) -> Batch:
        return Batch(sequences, self.matrix, {**self.settings, "path": cpu_path()})


@dataclass
class Found:
    """Pairs of one batch of queries."""

    pairs: Pairs  # `protein` counts within the shard
    proteins: Integers  # in the whole database
    cut: int = 0  # pairs of a query and a protein that max_targets removed

    def best(self, max_targets: int) -> "Found":
        """Each query's best proteins in rank order, with each protein's pairs best first."""
        pairs, proteins = self.pairs, self.proteins
        if not len(pairs):
            return self
        keys = (pairs["query_start"], pairs["start"], -pairs["score"], proteins, pairs["query"])
        order = np.lexsort(keys)
        queries, numbers = pairs["query"][order], proteins[order]
        begins = (np.diff(queries, prepend=-1) != 0) | (np.diff(numbers, prepend=-1) != 0)
        leads = pairs[order[begins]]
        chance = np.maximum(leads["log_e"], _LOG_NEGLIGIBLE)
        ranked = np.lexsort((-leads["score"], chance, leads["query"]))
        places = np.argsort(ranked)
        kept = places - leads["query"].searchsorted(leads["query"]) < max_targets
        groups = begins.cumsum() - 1
        order, groups = order[kept[groups]], groups[kept[groups]]
        order = order[np.argsort(places[groups], kind="stable")]
        return Found(pairs[order], proteins[order], self.cut + int((~kept).sum()))

    @staticmethod
    def merge(parts: list["Found"]) -> "Found":
        return Found(
            np.concatenate([part.pairs for part in parts]),
            np.concatenate([part.proteins for part in parts]),
            sum(part.cut for part in parts),
        )


class Scoring(NamedTuple):
    """A batch of queries against the proteins first to stop of a shard."""

    sequences: list[str]
    shard: int
    first: int
    stop: int


class Aligning(NamedTuple):
    sequences: list[str]
    shard: int
    pairs: Pairs


class Aligned(NamedTuple):
    pairs: Pairs
    lines: Bytes  # three rows: query, midline and protein
    offsets: Integers
    tallies: Integers  # for each pair: identities, positives, gap residues, gap openings
    protein_lengths: Integers


def score(store: Store, job: Job, task: Scoring, stop: Bytes) -> tuple[Found, dict[str, int]]:
    shard = store.shards[task.shard]
    starts = _checked_starts(shard, task.first, task.stop)
    batch = job.prepare(task.sequences)
    try:
        pairs, counts = batch.search(shard.text, starts, job.exhaustive, stop)
    except TooManyWords:
        raise UsageError(
            f"a threshold of {job.settings['threshold']} gives too many words of "
            f"{job.settings['word_size']} residues to hold: raise it, or use a smaller word size"
        ) from None
    pairs["protein"] += task.first
    found = Found(pairs, pairs["protein"].astype(np.int64) + shard.first_protein)
    return found.best(job.max_targets), {**counts, "profile_bytes": batch.profile_bytes}


def align(store: Store, job: Job, task: Aligning, stop: Bytes) -> Aligned:
    """Scoring has checked the offsets of these proteins."""
    shard = store.shards[task.shard]
    pairs = task.pairs.copy()
    starts, nexts = shard.starts[pairs["protein"]], shard.starts[pairs["protein"] + 1]
    traced = job.prepare(task.sequences).align(shard.text, shard.starts, pairs, stop)
    return Aligned(pairs, *traced, (nexts - starts - 1).astype(np.int64))


def _checked_starts(shard: Shard, first: int, stop: int) -> Words:
    """The kernels rely on each protein lying inside the padding, between two ENDs."""
    starts = shard.starts[first : stop + 1]
    inside = starts[0] >= PADDING and starts[-1] <= len(shard.text) - PADDING
    if not inside or (starts[:-1] >= starts[1:]).any() or shard.text.take(starts - 1).any():
        raise shard.damaged("its proteins do not lie where it says")
    return starts
