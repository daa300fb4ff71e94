"""Choosing the rows that a terminal shows, without aligning the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from adrasteia.report.batches import BATCH_ROWS
from adrasteia.report.cells import Row, drawn_columns, gather, read_rows
from adrasteia.report.rows import HitRows
from adrasteia.strings import Strings

WHOLE_UP_TO = 60  # a result of this many rows is shown whole
_DENSE_ROWS = 20  # a larger one is shown until there are this many
_DENSE_SECTION_ROWS = 8
_MOST_READ = 2000  # of one section


@dataclass
class Section:
    """The rows of one protein, or of one peptide. Their p-values and E-values are logarithms."""

    size: int
    read: list[Row]
    shown: list[Row]


def choose_sections(hits: HitRows) -> list[Section]:
    """The first sections, each with its best rows. Unmatched peptides are left to the summary."""
    names = drawn_columns(hits)
    by_peptide = hits.summary.by_peptide
    key = ["query_id", "peptide", "group"] if by_peptide else ["protein_index"]
    whole = hits.summary.hits <= WHOLE_UP_TO
    sections: list[Section] = []
    start = seen = shown = 0
    while seen < hits.summary.hits and (whole or shown < _DENSE_ROWS):
        start = _next_hit(hits, start)
        stop = _section_end(hits, start, key)
        read = read_rows(hits, start, min(stop, start + _MOST_READ), names, logs=True)
        sections.append(Section(stop - start, read, read if whole else _best(read, by_peptide)))
        seen += stop - start
        shown += len(sections[-1].shown)
        start = stop
    return sections


def _next_hit(hits: HitRows, start: int) -> int:
    """The first row from `start` on that is not an unmatched peptide's."""
    if len(hits) == hits.summary.hits:
        return start
    while start < len(hits):
        stop = min(start + _MOST_READ, len(hits))
        missing = hits.batch(start, stop, ["start"])["start"].missing
        if missing is None or not missing.all():
            return start + (0 if missing is None else int(missing.argmin()))
        start = stop
    return start


def _section_end(hits: HitRows, start: int, key: Sequence[str]) -> int:
    """The first row with another key. Bisection could miss it: a peptide may be listed twice."""
    step = WHOLE_UP_TO
    while start + 1 < len(hits):
        stop = min(start + 1 + step, len(hits))
        differs = np.zeros(stop - start, np.bool_)
        for column in hits.batch(start, stop, key).values():
            values = gather(column)
            numbers = values.number_distinct()[1] if isinstance(values, Strings) else values
            differs |= numbers != numbers[0]
            if column.missing is not None:
                differs |= column.missing != column.missing[0]
        if differs.any():
            return start + int(differs.argmax())
        start, step = stop - 1, min(8 * step, BATCH_ROWS)
    return len(hits)


def _best(rows: list[Row], by_peptide: bool) -> list[Row]:
    """The best rows, in order. In a protein, each peptide gets one before any gets two."""
    order = sorted(range(len(rows)), key=lambda place: rows[place].p_value)
    if not by_peptide:
        firsts = {rows[place].peptide: place for place in reversed(order)}
        order.sort(key=lambda place: firsts[rows[place].peptide] != place)
    return [rows[place] for place in sorted(order[:_DENSE_SECTION_ROWS])]
