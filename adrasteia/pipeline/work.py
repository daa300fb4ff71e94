"""One task: find the hits in some proteins, apply groups and cut-offs, and score what is left.

All of this is decided protein by protein, so it cannot depend on how the database is cut up.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from adrasteia._native.align import Reader
from adrasteia._native.search import Searcher
from adrasteia.arrays import Bytes, Flags, Integers, bounds_of
from adrasteia.inputs.headers import parse_headers
from adrasteia.machine import cpu_path
from adrasteia.pipeline.job import Job, too_many_hits
from adrasteia.pipeline.options import DEFAULT_MAX_P
from adrasteia.scoring.proteins import Scored, protein_bounds, score
from adrasteia.search.enzymes import cleavage_table, fits_cleavage
from adrasteia.search.records import Records, join_hits
from adrasteia.search.stretches import ROOM, Stretch, find_hits
from adrasteia.store.store import Store


class Found(NamedTuple):
    scored: Scored
    cut: Counter[str]  # hits, by the option that removed them


class Tally(NamedTuple):
    cells: Integers  # query q with e errors is cell bounds_of(queries.errors + 1)[q] + e
    counts: Integers
    cut: Counter[str]


def find(store: Store, job: Job, task: list[Stretch], stop: Bytes) -> Found:
    cut: Counter[str] = Counter()
    parts: list[Scored] = []
    for part in _scored_parts(store, job, task, stop, cut):
        gather(parts, part, job, cut)
    return Found(Scored.join(parts), cut)


def gather(parts: list[Scored], part: Scored, job: Job, cut: Counter[str]) -> None:
    """Add the next part, holding to --top and --max-hits as the parts pile up."""
    parts.append(part)
    held = sum(len(part.hits) for part in parts)
    if job.options.top is not None:
        parts[:] = [Scored.join(parts).keep_top(job.options.top)]
        cut["--top"] += held - len(parts[0].hits)
    elif held > job.options.max_hits:
        raise too_many_hits(job.options, f"over {job.options.max_hits:,} hits")


def tally(store: Store, job: Job, task: list[Stretch], stop: Bytes) -> Tally:
    cut: Counter[str] = Counter()
    bounds = bounds_of(job.queries.errors + 1)
    counts = np.zeros(bounds[-1], np.int64)
    for part in _scored_parts(store, job, task, stop, cut):
        np.add.at(counts, bounds.take(part.hits["query"]) + part.hits["errors"], 1)
    cells = counts.nonzero()[0]
    return Tally(cells, counts[cells], cut)


def _scored_parts(
    store: Store, job: Job, task: list[Stretch], stop: Bytes, cut: Counter[str]
) -> Iterator[Scored]:
    searcher = Searcher(job.peptides, job.matching, cpu_path(), stop)
    reader = Reader(store.shards[task[0].shard : task[-1].shard + 1], job.peptides, job.matching)
    waiting: list[Records] = []
    held = 0
    for stretch in task:
        for hits in find_hits(searcher, store, stretch, job.plan, job.peptides, job.matching):
            if len(hits):
                waiting.append(hits)
                held += len(hits)
            if held > ROOM // 64:
                yield _score(store, job, reader, join_hits(waiting), cut)
                waiting, held = [], 0
    yield _score(store, job, reader, join_hits(waiting), cut)


def _score(store: Store, job: Job, reader: Reader, hits: Records, cut: Counter[str]) -> Scored:
    options, levels = job.options, job.levels
    hits = _restrict(store, job, reader, job.queries.expand(hits), cut)
    firsts = levels.bounds.take(hits["peptide"])
    if job.matrix is None:
        hits["level"] = firsts + hits["errors"]
    else:
        losses = levels.table["score"][firsts] - reader.score(hits, *job.matrix[1:])
        hits["level"] = np.clip(firsts + losses, firsts, levels.bounds[1:][hits["peptide"]] - 1)
    scored = score(hits, reader, levels, job.peptides, store.proteins)

    def keep(scored: Scored, flag: str, kept: Flags) -> Scored:
        cut[flag] += len(kept) - int(kept.sum())
        return scored.keep_hits(kept)

    if options.max_p is not None and len(hits) and scored.log_p.max() > _log(options.max_p):
        kept = (scored.log_p <= _log(options.max_p)).repeat(scored.counts)
        if levels.has_flat and options.max_p == DEFAULT_MAX_P:
            kept |= levels.table["log_p"][firsts] == 0  # a p-value that could not be lower
        scored = keep(scored, "--max-p", kept)
    if options.max_e is not None:
        log_e = levels.table["log_e"][scored.hits["level"]]
        scored = keep(scored, "--max-e", log_e <= _log(options.max_e))
    return scored


def _log(value: float) -> float:
    return math.log(value) if value else -math.inf


def _restrict(store: Store, job: Job, reader: Reader, hits: Records, cut: Counter[str]) -> Records:
    options = job.options

    def keep(hits: Records, flag: str, kept: Flags) -> Records:
        cut[flag] += len(kept) - int(kept.sum())
        return hits.compress(kept)

    if options.enzyme is not None:
        table = cleavage_table(options.enzyme)
        fits = fits_cleavage(table, hits, reader.edges(hits), options.semi)
        hits = keep(hits, "--enzyme", fits | job.peptides.discontinuous()[hits["peptide"]])
    if job.groups is not None:
        hits = job.groups.select(hits)
    if options.exclude_prefixes:
        bounds = protein_bounds(hits)
        headers = store.headers(hits["protein"][bounds[:-1]]).tolist()
        prefixes = tuple(options.exclude_prefixes)
        is_target = np.array([not header.startswith(prefixes) for header in headers], np.bool_)
        hits = keep(hits, "--exclude-prefix", is_target.repeat(np.diff(bounds)))
    if options.taxa:
        bounds = protein_bounds(hits)
        taxa = parse_headers(store.headers(hits["protein"][bounds[:-1]])).taxon
        taxa = taxa.repeat(np.diff(bounds))
        hits = keep(hits, "--taxon (no taxon number in the header)", taxa >= 0)
        hits = keep(hits, "--taxon", np.isin(taxa[taxa >= 0], options.taxa))
    return hits
