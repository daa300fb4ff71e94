"""Choosing a route for each peptide: the filter, the scan or the seed tables."""

from typing import NamedTuple

import numpy as np

from adrasteia._native.search import Searcher
from adrasteia.arrays import NO_INTEGERS, Floats, Integers
from adrasteia.errors import UsageError
from adrasteia.machine import cpu_path
from adrasteia.search import costs
from adrasteia.search.groups import Followers
from adrasteia.search.matching import Matching
from adrasteia.search.queries import Peptides
from adrasteia.search.seeds import Cutting, SeedTable, cuttings, make_table
from adrasteia.store.store import Store
from adrasteia.threads import ordered_map

ROUTES = ("auto", "indexed", "direct", "scan", "seeds")
_SURVEY_LINES = 4  # of 512 blocks
_SURVEYED_OF_A_KIND = 12
_MOST_TO_SURVEY = 50_000
_FEW = 100  # peptides that are surveyed before seeds are even considered


class Plan(NamedTuple):
    filtered: Integers  # scanned instead in a shard that has no slices
    scanned: Integers
    seeded: Integers
    tables: list[SeedTable]
    discontinuous: Integers
    followers: Followers
    cost: float  # nanoseconds of one core for each residue, hits apart

    @property
    def sweeps(self) -> bool:
        """Whether it reads the text from end to end."""
        return bool(len(self.scanned) or len(self.seeded) or len(self.discontinuous))


class Planner:
    def __init__(
        self,
        store: Store,
        peptides: Peptides,
        matching: Matching,
        log_exacts: Floats,
        route: str,
        threads: int,
    ) -> None:
        """`log_exacts` holds the log of each peptide's chance to match exactly at one position."""
        if route == "indexed" and any(shard.slices is None for shard in store.shards):
            raise UsageError(f"{store.name} has no current index: run `adrasteia index` on it")
        self._peptides, self._matching, self._log_exacts = peptides, matching, log_exacts
        self._route, self._threads, self._residues = route, threads, store.residues
        self._shard = max(store.shards, key=lambda s: (s.slices is not None, len(s.text)))
        self._filtering = route in ("auto", "indexed") and self._shard.slices is not None
        path = cpu_path()
        self._speeds = costs.SPEEDS[path]
        self._searcher = Searcher(peptides, matching, path, np.zeros(1, np.uint8))

    def plan(self, wanted: Integers, followers: Followers) -> Plan:
        discontinuous = seeded = NO_INTEGERS
        tables: list[SeedTable] = []
        cost = 0.0
        if len(self._peptides.sites):
            is_fixed = self._peptides.discontinuous()[wanted]
            discontinuous, wanted = wanted[is_fixed], wanted[~is_fixed]
            cost += len(discontinuous) * 0.02
        surveyed = None
        if 0 < len(wanted) <= _FEW and self._route != "seeds":
            surveyed = self._survey(wanted)
        is_cheap = surveyed is not None and np.minimum(*surveyed).sum() < costs.STREAMING
        if len(wanted) and self._route in ("auto", "direct", "seeds") and not is_cheap:
            seeded, wanted, tables, seed_cost = self._seed(wanted)
            cost += seed_cost
        filtered, scanned = NO_INTEGERS, wanted
        if len(wanted):
            if surveyed is None or len(seeded):
                surveyed = self._survey(wanted[:_MOST_TO_SURVEY])
            filtering, scanning = surveyed
            prefers_scan = scanning < filtering
            saved = (filtering - scanning).sum(where=prefers_scan)
            if self._route == "indexed" or saved < self._speeds.planes:
                filtered, scanned = wanted, NO_INTEGERS
                cost += filtering.mean() * len(wanted)
            else:
                cost += np.minimum(filtering, scanning).mean() * len(wanted) + self._speeds.planes
                rest = np.full(len(wanted) - len(scanning), prefers_scan.mean() > 0.5)
                prefers_scan = np.append(prefers_scan, rest)
                filtered, scanned = wanted[~prefers_scan], wanted[prefers_scan]
        return Plan(filtered, scanned, seeded, tables, discontinuous, followers, cost)

    def _survey(self, chosen: Integers) -> tuple[Floats, Floats]:
        """The costs of filtering and of scanning, from a trial of the filter on a few blocks."""
        self._searcher.open(self._shard, 0, self._shard.proteins, 0)
        lines = _SURVEY_LINES if self._filtering else 0
        passing, cells, window = self._searcher.survey(chosen, lines)
        errors = self._peptides.errors.take(chosen)
        scanning = costs.scan_cost(self._speeds, window, (errors > 0) & self._matching.indels)
        if not self._filtering or self._shard.scheme is None:
            return np.full(len(chosen), np.inf), scanning
        block = self._shard.scheme.block
        return costs.filter_cost(self._speeds, passing, cells, errors, scanning, block), scanning

    def _seed(self, wanted: Integers) -> tuple[Integers, Integers, list[SeedTable], float]:
        """Peptides for the seed tables, the others, the tables and their cost."""
        peptides, indels = self._peptides, self._matching.indels
        # Peptides of one length and k are of a kind. Words cannot spell B, Z or X: kind 0.
        keys = peptides.lengths * (int(peptides.errors.max()) + 1) + peptides.errors
        fold = self._matching.il or bool((peptides.codes == ord("J") & 31).any())
        keys[peptides.holding(b"BZX")] = 0
        keys = keys.take(wanted)
        sizes = np.bincount(keys)
        kinds = sizes[1:].nonzero()[0] + 1
        if not len(kinds):
            return NO_INTEGERS, wanted, [], 0.0
        lengths, errors = np.divmod(kinds, int(peptides.errors.max()) + 1)
        log_exacts = np.bincount(keys, self._log_exacts.take(wanted))[kinds] / sizes[kinds]
        agreement = np.exp(log_exacts / lengths) * 1.06  # the mean exceeds the geometric mean

        current = self._cost_without_seeds(wanted, keys, kinds, sizes)
        choice = np.full(len(sizes), -1)
        options = [
            (cutting, costs.pass_cost(self._speeds, cutting)) for cutting in cuttings(indels)
        ]
        options = [option for option in options if option[1] < current @ sizes[kinds]]
        residues = self._residues / self._threads  # tables are built before the threads start
        prices = [
            costs.seed_cost(cutting, lengths, errors, agreement, indels, residues)
            for cutting, _ in options
        ]
        cost = 0.0
        while options:  # add the cutting that saves most, while any does
            savings = np.maximum(current - prices, 0) @ sizes[kinds] - [o[1] for o in options]
            best = int(savings.argmax())
            if savings[best] <= 0:
                break
            choice[kinds[prices[best] < current]] = best
            current = np.minimum(current, prices[best])
            cost += options[best][1]
        cost += float(current @ (sizes[kinds] * (choice[kinds] >= 0)))

        chosen = choice.take(keys)
        jobs = [
            (wanted[chosen == number], options[number][0], mask)
            for number in sorted(set(choice.tolist()) - {-1})
            for mask in options[number][0].masks
        ]

        def build(job: tuple[Integers, Cutting, int]) -> SeedTable:
            return make_table(peptides, *job, fold, indels)

        tables = list(
            ordered_map(build, jobs, self._threads) if len(wanted) > 5000 else map(build, jobs)
        )
        return wanted[chosen >= 0], wanted[chosen < 0], tables, cost

    def _cost_without_seeds(
        self, wanted: Integers, keys: Integers, kinds: Integers, sizes: Integers
    ) -> Floats:
        """The mean for each kind, from a few of its peptides."""
        if self._route == "seeds":
            return np.full(len(kinds), 1e3)
        # An even pick through the list, and then one of each kind that it missed.
        step = max(1, len(wanted) // (_SURVEYED_OF_A_KIND * len(kinds)))
        last = np.zeros(len(sizes), np.int64)
        last[keys] = np.arange(len(keys))
        picks = np.append(np.arange(0, len(keys), step), last[kinds])
        filtering, scanning = self._survey(wanted[picks])
        cheaper = np.minimum(filtering, scanning + self._speeds.planes / len(wanted))
        tried = keys[picks]
        means: Floats = np.bincount(tried, cheaper)[kinds] / np.bincount(tried)[kinds]
        return means
