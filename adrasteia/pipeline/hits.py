"""The result of a peptide search."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from adrasteia._native.align import TEXTS, Reader
from adrasteia._native.groups import spans
from adrasteia.arrays import Flags, Integers, bounds_of, runs
from adrasteia.inputs.headers import parse_headers
from adrasteia.pipeline.job import Job
from adrasteia.pipeline.labels import carried_columns, query_columns
from adrasteia.pipeline.options import EXTRA_COLUMNS
from adrasteia.report.result import Result
from adrasteia.report.rows import Batch, Column, Logs, Summary
from adrasteia.scoring.proteins import Scored
from adrasteia.search.records import Records
from adrasteia.store.store import Store
from adrasteia.strings import Strings

COLUMNS = (
    *("query_id", "peptide", "protein", "start", "end", "matched", "errors", "edits", "before"),
    *("after", "score", "p_value", "e_value", "group", "protein_p_value", "protein_e_value"),
    *("accession", "description", "organism", "taxon", "gene"),
)
_FROM_HEADERS = frozenset({"protein", "accession", "description", "organism", "taxon", "gene"})
_RESERVED = frozenset({*COLUMNS, *EXTRA_COLUMNS, *TEXTS, "protein_index", "discontinuous"})


class Hits(Result):
    """One row a hit. Hits are held in 32 bytes each; their text is made a batch at a time."""

    def __init__(
        self,
        store: Store,
        job: Job,
        scored: Scored,
        cut: dict[str, int],
        notices: list[str],
        seconds: float,
    ) -> None:
        self.cut, self.notices = cut, notices
        self._store, self._scored, self._seconds = store, scored, seconds
        self._options, self._peptides, self._queries = job.options, job.peptides, job.queries
        self._levels = job.levels.table
        self._reader = Reader(store.shards, job.peptides, job.matching)
        self._carried = carried_columns(job.queries, _RESERVED)
        self._firsts = bounds_of(scored.counts)
        self._ranking = scored.ranking()
        self._ranked_bounds = bounds_of(scored.counts.take(self._ranking))
        self._length = len(scored.hits) + (len(self._unmatched) if job.options.unmatched else 0)
        self._by_peptide = self._order_by_peptide() if job.options.by == "peptide" else None

    @property
    def columns(self) -> Sequence[str]:
        return (*COLUMNS, *dict.fromkeys(self._options.extra), *self._carried)

    def __len__(self) -> int:
        return self._length

    def __repr__(self) -> str:
        return f"<Hits: {len(self._scored.hits):,} in {len(self._ranking):,} proteins>"

    @cached_property
    def summary(self) -> Summary:
        return Summary(
            database=self._store.name,
            database_proteins=self._store.proteins,
            database_residues=self._store.residues,
            queries=len(self._queries.peptide),
            max_errors=int(self._peptides.errors.max()),
            shortest_peptide=int(self._peptides.lengths.min()),
            indels=self._options.indels,
            il=self._options.il,
            grouped=self._queries.groups is not None,
            by_peptide=self._by_peptide is not None,
            hits=len(self._scored.hits),
            proteins=len(self._ranking),
            unmatched=self._queries.names.take(self._unmatched),
            cut=self.cut,
            seconds=self._seconds,
        )

    def protein_records(self, indices: Integers) -> tuple[Strings, Strings]:
        return self._store.headers(indices), self._store.sequences(indices)

    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        stop = min(stop, self._length)
        found = len(self._scored.hits)
        if self._by_peptide is None:
            rows, proteins, place = self._rows_by_protein(min(start, found), min(stop, found))
            blanks = np.arange(max(start, found), max(stop, found)) - found
            is_blank = np.arange(start, stop) >= found
        else:
            rows = self._by_peptide[start:stop]
            is_blank = rows >= found
            rows, blanks = rows[~is_blank], rows[is_blank] - found
            owners = self._firsts.searchsorted(rows, "right") - 1
            proteins, place = np.unique(owners, return_inverse=True)
        hits = self._scored.hits.take(rows)
        made = self._hit_columns(hits, proteins, place, columns)
        query = hits["query"].astype(np.int64)
        if len(blanks):
            made = {name: _with_blanks(column, is_blank) for name, column in made.items()}
            query = np.insert(
                query, is_blank.nonzero()[0] - np.arange(len(blanks)), self._unmatched[blanks]
            )
        made |= query_columns(self._peptides, self._queries, self._carried, query)
        return {name: made[name] for name in columns}

    @cached_property
    def _unmatched(self) -> Integers:
        is_unmatched = np.ones(len(self._queries.peptide), np.bool_)
        is_unmatched[self._scored.hits["query"]] = False
        return is_unmatched.nonzero()[0]

    def _rows_by_protein(self, start: int, stop: int) -> tuple[Integers, Integers, Integers]:
        """The hits in these rows, their proteins, and each row's place among those."""
        first = int(self._ranked_bounds.searchsorted(start, "right")) - 1
        last = max(first, int(self._ranked_bounds.searchsorted(stop))) if stop > start else first
        proteins, bounds = self._ranking[first:last], self._ranked_bounds[first : last + 1]
        clipped = np.minimum(np.maximum(bounds, start), stop)
        counts = clipped[1:] - clipped[:-1]
        rows = runs(self._firsts.take(proteins) + (clipped - bounds)[:-1], counts)
        return rows, proteins, np.arange(len(proteins)).repeat(counts)

    def _order_by_peptide(self) -> Integers:
        """By query, then score, then protein. Numbers past the hits stand for unmatched queries."""
        hits = self._scored.hits
        rows = runs(self._firsts.take(self._ranking), self._scored.counts.take(self._ranking))
        keys = (hits["query"].astype(np.int64) << 32 | hits["level"])[rows]
        if self._options.unmatched:
            rows = np.append(rows, np.arange(len(hits), self._length))
            keys = np.append(keys, self._unmatched << 32)
        order: Integers = keys.argsort(kind="stable")
        return rows.take(order)

    def _hit_columns(
        self, hits: Records, proteins: Integers, place: Integers, names: Sequence[str]
    ) -> Batch:
        scored = self._scored
        levels = self._levels.take(hits["level"])
        starts = hits["start"].astype(np.int64)
        indices = np.empty(len(proteins), np.int64)
        indices[place] = hits["protein"]
        log_p, protein_log_p = levels["log_p"].copy(), scored.log_p.take(proteins)
        made = {name: Column(text) for name, text in self._reader.describe(hits, names).items()}
        made |= {
            "start": Column(starts + 1),
            "end": Column(starts + hits["length"]),
            "errors": Column(hits["errors"].astype(np.int64)),
            "score": Column(levels["score"].copy()),
            "p_value": Column(Logs(log_p)),
            "e_value": Column(Logs(levels["log_e"].copy())),
            "protein_p_value": Column(Logs(protein_log_p), place),
            "protein_e_value": Column(Logs(scored.log_e.take(proteins)), place),
            "protein_index": Column(indices, place),
            "protein_length": Column(scored.lengths.take(proteins), place),
        }
        if not _FROM_HEADERS.isdisjoint(names):
            fields = parse_headers(self._store.headers(indices))
            made |= {name: Column(getattr(fields, name), place) for name in _FROM_HEADERS}
            made["taxon"].missing = (fields.taxon < 0).take(place)
        if "span" in names:
            firsts, counts = self._firsts.take(proteins), scored.counts.take(proteins)
            shortest = spans(scored.hits, firsts, counts, len(self._peptides.lengths))
            made["span"] = Column(shortest, place)
        if "discontinuous" in names:
            is_fixed = self._peptides.discontinuous()[hits["peptide"]]
            made["discontinuous"] = Column(is_fixed.astype(np.int64))
        if "log10_p_value" in names:
            made["log10_p_value"] = Column((log_p / math.log(10)).round(4))
        if "log10_protein_p_value" in names:
            made["log10_protein_p_value"] = Column((protein_log_p / math.log(10)).round(4), place)
        return made


def _with_blanks(column: Column, is_blank: Flags) -> Column:
    """Spread a column's rows over those that are not blank."""
    values = column.values
    if isinstance(values, Strings):
        values = Strings(values.data, np.append(values.offsets, values.offsets[-1]))
    elif isinstance(values, Logs):
        values = Logs(np.append(values.values, 0))
    else:
        values = np.append(values, 0)
    take = np.full(len(is_blank), -1 + len(values.values if isinstance(values, Logs) else values))
    take[~is_blank] = np.arange((~is_blank).sum()) if column.take is None else column.take
    missing = is_blank.copy()
    if column.missing is not None:
        missing[~is_blank] = column.missing
    return Column(values, take, missing)
