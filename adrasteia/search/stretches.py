"""Cutting a database into runs of whole proteins, and searching one of them by a plan."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from adrasteia._native.search import Searcher
from adrasteia.arrays import Words
from adrasteia.search.matching import Matching
from adrasteia.search.planner import Plan
from adrasteia.search.queries import Peptides
from adrasteia.search.records import Records
from adrasteia.store.shard import Shard
from adrasteia.store.store import Store

ROOM = 1 << 21  # hits that one stretch may hold before it is halved
_CELL = 32  # Shard.ambiguous counts the text in these


class Stretch(NamedTuple):
    shard: int
    first: int  # proteins, numbered within the shard
    last: int


def split(store: Store, count: int) -> list[list[Stretch]]:
    """At most `count` tasks, in database order, with about as many residues each."""
    if count == 1:
        return [[Stretch(n, 0, shard.proteins) for n, shard in enumerate(store.shards)]]
    share = sum(len(shard.text) for shard in store.shards) // count + 1
    tasks: dict[int, list[Stretch]] = {}
    before = 0
    for number, shard in enumerate(store.shards):
        first = 0
        while first < shard.proteins:
            task = (before + min(int(shard.starts[first]), len(shard.text))) // share
            edge = np.uint32(min((task + 1) * share - before, len(shard.text)))
            last = min(max(int(shard.starts.searchsorted(edge)), first + 1), shard.proteins)
            task = max(task, next(reversed(tasks), 0))  # damaged offsets must not reorder tasks
            tasks.setdefault(task, []).append(Stretch(number, first, last))
            first = last
        before += len(shard.text)
    return list(tasks.values())


def find_hits(
    searcher: Searcher,
    store: Store,
    stretch: Stretch,
    plan: Plan,
    peptides: Peptides,
    matching: Matching,
) -> Iterator[Records]:
    """The stretch's hits, in order, in parts of bounded size that each hold whole proteins."""
    number, first, last = stretch
    shard = store.shards[number]
    searcher.open(shard, first, last, ROOM if last - first > 1 else 1 << 40)
    if plan.tables:
        searcher.probe(plan.tables)
    if len(plan.scanned):
        searcher.scan(plan.scanned)
    if len(plan.filtered):
        (searcher.scan if shard.slices is None else searcher.filter)(plan.filtered)
    if len(plan.discontinuous):
        searcher.match_sites(plan.discontinuous)
    if matching.ambiguous and len(unscanned := np.append(plan.filtered, plan.seeded)):
        # Slices and seeds know only literal letters. A scan finds the hits that need the others.
        reach = int((peptides.lengths + peptides.errors).max())
        searcher.scan_cells(unscanned, _cells_after_ambiguous(shard, first, last, reach))
    hits = searcher.finish()
    if hits is not None and len(hits) and len(plan.followers.peptides):
        followers, proteins = plan.followers.places(hits)
        searcher.verify_proteins(followers, proteins - shard.first_protein)
        hits = searcher.finish()
    if hits is not None:
        yield hits
        return
    middle = (first + last) // 2
    for half in Stretch(number, first, middle), Stretch(number, middle, last):
        yield from find_hits(searcher, store, half, plan, peptides, matching)


def _cells_after_ambiguous(shard: Shard, first: int, last: int, reach: int) -> Words:
    """The cells in which a hit that holds an ambiguous letter can end."""
    low, high = shard.starts[[first, last]] // _CELL
    cells = shard.ambiguous[(shard.ambiguous >= low) & (shard.ambiguous <= high)]
    wanted = np.zeros(high - low + 1 + reach // _CELL + 2, np.bool_)
    for step in range((reach + _CELL - 2) // _CELL + 1):
        wanted[cells - low + step] = True
    return np.array(wanted[: high - low + 1].nonzero()[0] + low, np.uint32)
