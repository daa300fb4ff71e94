"""A column's cells, one for each row, as arrays, Python values or row objects."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from adrasteia.arrays import Floats, Integers
from adrasteia.report.rows import Column, HitRows, Logs, Rows
from adrasteia.strings import Strings

_LARGEST_LOG = math.log(sys.float_info.max) - 1e-9
_DRAWING_COLUMNS = (
    *("protein_index", "protein_length", "span", "aligned_peptide", "aligned_protein"),
    *("alignment", "context_before", "context_after", "discontinuous"),
)


class Row:
    """One row. A cell is `row.name` or `row["name"]`, None if empty; `dict(row)` gives them all."""

    __slots__ = ("_cells", "_places")

    def __init__(self, places: dict[str, int], cells: tuple[Any, ...]) -> None:
        self._places = places
        self._cells = cells

    def __getattr__(self, name: str) -> Any:
        if name in Row.__slots__ or name not in self._places:
            raise AttributeError(f"there is no column {name!r}")
        return self._cells[self._places[name]]

    def __getitem__(self, name: str) -> Any:
        return self._cells[self._places[name]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def keys(self) -> Iterable[str]:
        return self._places.keys()

    def __dir__(self) -> list[str]:
        return [*self._places, "keys"]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Row):
            return NotImplemented
        return self._cells == other._cells and self._places == other._places

    def __hash__(self) -> int:
        return hash(self._cells)

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{name}={self[name]!r}' for name in self)})"


def gather(column: Column, *, logs: bool = False) -> "Strings | Integers | Floats":
    """Each row's value; that of a missing cell means nothing.

    Logarithms become doubles, never 0 or infinite, unless `logs` asks for them as they are.
    """
    values = column.values
    if isinstance(values, Logs):
        gathered = np.asarray(gather(Column(values.values, column.take, column.missing)))
        return gathered if logs else _doubles(gathered)
    take = column.take
    if take is None:
        return values
    if column.missing is not None and column.missing.any():
        if column.missing.all():  # there may be no values to take
            if isinstance(values, Strings):
                return Strings.of([""] * len(take))
            return np.zeros(len(take)) if values.dtype.kind == "f" else np.zeros_like(take)
        take = np.where(column.missing, take[column.missing.argmin()], take)
    return values.take(take)


def _doubles(logs: Floats) -> Floats:
    with np.errstate(under="ignore"):
        return np.maximum(np.exp(np.minimum(logs, _LARGEST_LOG)), sys.float_info.min)


def to_list(column: Column, *, logs: bool = False) -> list[Any]:
    """Each row's value, or None where it is missing."""
    cells: list[Any] = gather(column, logs=logs).tolist()
    if column.missing is not None:
        for row in np.flatnonzero(column.missing).tolist():
            cells[row] = None
    return cells


def read_tuples(
    rows: Rows, start: int, stop: int, names: Sequence[str], *, logs: bool = False
) -> list[tuple[Any, ...]]:
    batch = rows.batch(start, stop, names)
    return list(zip(*(to_list(batch[name], logs=logs) for name in names), strict=True))


def read_rows(
    rows: Rows, start: int, stop: int, names: Sequence[str], *, logs: bool = False
) -> list[Row]:
    places = {name: place for place, name in enumerate(names)}
    return [Row(places, cells) for cells in read_tuples(rows, start, stop, names, logs=logs)]


def drawn_columns(hits: HitRows) -> list[str]:
    """The result's columns, and those needed to draw its hits."""
    return list(dict.fromkeys([*hits.columns, *_DRAWING_COLUMNS]))
