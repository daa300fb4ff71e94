"""What each of the two engines says about each protein, in a form that can be compared."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from adrasteia.blast import ncbi
from adrasteia.blast.engine import blastp, distinct_sequences
from adrasteia.blast.options import SHORT_QUERY, BlastOptions
from adrasteia.inputs.records import PeptideList
from adrasteia.machine import thread_count
from adrasteia.report.batches import BATCH_ROWS, spans
from adrasteia.report.cells import read_tuples
from adrasteia.report.rows import Rows
from adrasteia.store.store import Store
from adrasteia.strings import Strings

E_VALUES = {"blastp-short": 1000.0, "blastp": 10.0}

_Found = Iterator[tuple[int, int, float, float]]  # query, protein, bit score, log E-value


class Evidence(NamedTuple):
    rank: int
    peptides: int
    total: float  # over the peptides, of each one's fewest errors or best bit score
    log_e: float


@dataclass
class Side:
    title: str
    proteins: dict[int, Evidence]  # by number, in rank order
    seconds: float
    preparation_seconds: float = 0.0


def match_side(hits: Rows, seconds: float) -> Side:
    """`hits` are those of a peptide search, in order of protein rank."""
    errors: dict[int, dict[str, int]] = defaultdict(dict)
    log_e = {}
    names = ["protein_index", "peptide", "errors", "protein_e_value"]
    for start, stop in spans(len(hits), BATCH_ROWS):
        for protein, peptide, count, chance in read_tuples(hits, start, stop, names, logs=True):
            errors[protein][peptide] = min(count, errors[protein].get(peptide, count))
            log_e[protein] = chance
    proteins = {
        protein: Evidence(rank, len(fewest), sum(fewest.values()), log_e[protein])
        for rank, (protein, fewest) in enumerate(errors.items(), 1)
    }
    return Side("match", proteins, seconds)


def blast_side(
    store: Store,
    peptides: PeptideList,
    *,
    group: bool = False,
    evalue: float | None = None,
    use_ncbi: bool = False,
    threads: int | None = None,
) -> Side:
    """Search each peptide with the task that suits its length, and keep every target."""
    sequences, numbers = distinct_sequences(peptides)
    labels = [""] * len(numbers) if peptides.groups is None else peptides.groups.tolist()
    members: dict[str | int, set[int]] = defaultdict(set)
    for number, label in zip(numbers.tolist(), labels, strict=True):
        members["all" if group else label or number].add(number)
    groups = list(members.values())

    def ours(texts: list[str], options: BlastOptions) -> _Found:
        listed = Strings.of(texts)
        hits = blastp(store, PeptideList(listed, listed), options, threads=threads)
        names = ["query_index", "protein_index", "bit_score", "e_value"]
        yield from read_tuples(hits, 0, len(hits), names, logs=True)

    if not use_ncbi:
        return _search("BLASTP", ours, sequences, groups, evalue, store.proteins)
    with TemporaryDirectory(prefix="adrasteia-") as folder:

        def theirs(texts: list[str], options: BlastOptions) -> _Found:
            for row in ncbi.run_blastp(Path(folder), texts, options, thread_count(threads)):
                yield row.query, row.protein, row.bit_score, math.log(max(row.e_value, 1e-180))

        began = time.perf_counter()
        ncbi.make_database(store, Path(folder))
        preparation = time.perf_counter() - began
        side = _search("NCBI blastp", theirs, sequences, groups, evalue, store.proteins)
        side.preparation_seconds = preparation
        return side


def _search(
    title: str,
    engine: Callable[[list[str], BlastOptions], _Found],
    sequences: list[str],
    groups: Sequence[set[int]],
    evalue: float | None,
    targets: int,
) -> Side:
    began = time.perf_counter()
    best: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
    for task, usual in E_VALUES.items():
        short = task == "blastp-short"
        chosen = [i for i, text in enumerate(sequences) if (len(text) < SHORT_QUERY) == short]
        if chosen:
            cut_off = usual if evalue is None else evalue
            options = BlastOptions(task=task, evalue=cut_off, max_targets=targets)
            for query, protein, bits, log_e in engine([sequences[i] for i in chosen], options):
                best[protein].setdefault(chosen[query], (bits, log_e))
    return Side(title, _rank(best, groups), time.perf_counter() - began)


def _rank(
    best: dict[int, dict[int, tuple[float, float]]], groups: Sequence[set[int]]
) -> dict[int, Evidence]:
    """Proteins that hold a whole group, by the summed bit scores of such groups' peptides."""
    groups_of = defaultdict(list)
    for group in groups:
        groups_of[min(group)].append(group)
    ranked = []
    for protein, found in best.items():
        whole = [group for query in found for group in groups_of[query] if group <= found.keys()]
        if counted := [found[query] for query in sorted(set().union(*whole))]:
            bits, logs = zip(*counted, strict=True)
            ranked.append((-sum(bits), min(logs), protein, len(counted)))
    return {
        protein: Evidence(rank, peptides, -negated, log_e)
        for rank, (negated, log_e, protein, peptides) in enumerate(sorted(ranked), 1)
    }
