"""The result of a BLASTP search: a row for each local alignment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from adrasteia._native.blast import PAIR
from adrasteia.arrays import NO_INTEGERS, Integers
from adrasteia.blast.options import BlastOptions
from adrasteia.blast.scores import bit_scores
from adrasteia.blast.tasks import Aligned, Pairs
from adrasteia.errors import UsageError
from adrasteia.inputs.headers import parse_headers
from adrasteia.inputs.records import PeptideList
from adrasteia.report.result import Result
from adrasteia.report.rows import Batch, Column, Logs
from adrasteia.report.write import choose_format, open_output, write
from adrasteia.store.store import Store
from adrasteia.strings import Strings

FORMATS = ("table", "tsv", "blast6", "csv", "jsonl", "parquet", "xlsx")
COLUMNS = (
    *("query_id", "protein", "percent_identity", "length", "mismatches", "gap_opens"),
    *("query_start", "query_end", "start", "end", "e_value", "bit_score", "score"),
    *("identities", "positives", "gaps", "query_length", "protein_length"),
    *("accession", "description", "organism", "taxon", "gene", "aligned_query", "aligned_protein"),
)
_LINES = ("aligned_query", "midline", "aligned_protein")
_HEADER_FIELDS = ("protein", "accession", "description", "organism", "taxon", "gene")


def choose_blast_format(
    path: str | PathLike[str] | None, format: str | None, protect: Sequence[Path] = ()
) -> str:
    """The format that `BlastHits.write` would use. Raises what it would for a bad one."""
    if format is None and {".blast6", ".m8"} & set(Path(str(path).lower()).suffixes[-2:]):
        format = "blast6"
    chosen = choose_format(path, None, protect) if format is None else format.lower()
    if chosen not in FORMATS:
        raise UsageError(f"BLASTP has no format {chosen!r}: choose from {', '.join(FORMATS)}")
    choose_format(path, "tsv" if chosen == "blast6" else chosen, protect)
    return chosen


@dataclass
class Alignments:
    """Alignments as they were made. Row i of the result is number order[i]."""

    pairs: Pairs
    lines: dict[str, Strings]
    tallies: Integers
    protein_lengths: Integers
    order: Integers

    @staticmethod
    def join(parts: list[Aligned], order: Integers) -> "Alignments":
        lines = {
            name: Strings.concatenate([Strings(part.lines[row], part.offsets) for part in parts])
            for row, name in enumerate(_LINES)
        }
        return Alignments(
            np.concatenate([np.empty(0, PAIR), *(part.pairs for part in parts)]),
            lines,
            np.concatenate([np.empty((0, 4), np.int64), *(part.tallies for part in parts)]),
            np.concatenate([NO_INTEGERS, *(part.protein_lengths for part in parts)]),
            order,
        )

    def reordered(self, rows: Integers) -> "Alignments":
        return replace(self, order=self.order[rows])


class BlastHits(Result):
    """Alignments by query, then by protein from best to worst, then by score.

    Beside `columns`, `batch` offers `midline`, `query_index` (the query's place in the list) and
    `protein_index` (the protein's in the database).
    """

    def __init__(
        self,
        store: Store,
        queries: PeptideList,
        options: BlastOptions,
        entries: Integers,
        proteins: Integers,
        alignments: Alignments,
        *,
        cut: int,
        work: dict[str, int],
        seconds: float,
    ) -> None:
        self.options = options
        self.cut = cut  # pairs of a query and a protein that max_targets removed
        self.work = work  # how often each stage ran, and the largest batch's memory
        self.seconds = seconds
        self.protect = [*store.files, *queries.files]
        self._store = store
        self._queries = queries
        self._entries = entries
        self._proteins = proteins
        self._alignments = alignments

    @property
    def columns(self) -> Sequence[str]:
        return COLUMNS

    @property
    def unmatched(self) -> list[str]:
        """The names of the queries with no row."""
        rows = np.bincount(self._entries, minlength=len(self._queries.names))
        return self._queries.names.take(np.flatnonzero(rows == 0)).tolist()

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return f"<BlastHits: {len(self):,} alignments in {self._store.name}>"

    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        entries, proteins = self._entries[start:stop], self._proteins[start:stop]
        made = self._alignments
        order = made.order[start:stop]
        pairs = made.pairs[order]
        identities, positives, gaps, gap_opens = np.ascontiguousarray(made.tallies[order].T)
        offsets = made.lines["midline"].offsets
        length = offsets[order + 1] - offsets[order]

        def field(name: str) -> Integers:
            return pairs[name].astype(np.int64)

        makers: dict[str, Callable[[], Column]] = {
            "query_id": lambda: Column(self._queries.names, entries),
            "query_index": lambda: Column(entries),
            "query_length": lambda: Column(self._queries.sequences.lengths(), entries),
            "protein_index": lambda: Column(proteins),
            "protein_length": lambda: Column(made.protein_lengths, order),
            "percent_identity": lambda: Column(100 * identities / length),
            "length": lambda: Column(length),
            "mismatches": lambda: Column(length - identities - gaps),
            "identities": lambda: Column(identities),
            "positives": lambda: Column(positives),
            "gaps": lambda: Column(gaps),
            "gap_opens": lambda: Column(gap_opens),
            "query_start": lambda: Column(field("query_start") + 1),
            "query_end": lambda: Column(field("query_stop")),
            "start": lambda: Column(field("start") + 1),
            "end": lambda: Column(field("stop")),
            "score": lambda: Column(field("score")),
            "bit_score": lambda: Column(bit_scores(self.options, field("score"))),
            "e_value": lambda: Column(Logs(np.ascontiguousarray(pairs["log_e"]))),
        }
        ready = {name: Column(lines, order) for name, lines in made.lines.items()}
        if any(name in _HEADER_FIELDS for name in columns):
            fields = parse_headers(self._store.headers(proteins))
            ready |= {name: Column(getattr(fields, name)) for name in _HEADER_FIELDS}
            ready["taxon"].missing = fields.taxon < 0
        return {name: ready[name] if name in ready else makers[name]() for name in columns}

    def write(self, path: str | PathLike[str] | None, format: str | None = None) -> None:
        """Write a file, or standard output if the path is None. `blast6` is NCBI's -outfmt 6."""
        format = choose_blast_format(path, format, self.protect)
        if format == "blast6":
            from adrasteia.blast.blast6 import write_blast6

            with open_output(path, self.protect) as file:
                write_blast6(self, file)
        elif format == "table":
            from adrasteia.blast.table import draw_hits
            from adrasteia.report.screen import write_drawing

            with open_output(path, self.protect) as file:
                write_drawing(partial(draw_hits, self, self._summary()), file)
        else:
            write(self, path, format, protect=self.protect)

    def _summary(self) -> str:
        method = "Smith-Waterman" if self.options.exhaustive else self.options.task
        gap_open, gap_extend = self.options.gap_costs
        return (
            f"{self._store.name}, {method}, {self.options.matrix_name}, gap costs "
            f"{gap_open}/{gap_extend}, E at most {self.options.evalue:g}, {self.seconds:.2f} s"
        )
