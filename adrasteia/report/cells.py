"""A column's cells, one for each row, as arrays or as Python values."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from adrasteia.arrays import Floats, Integers
from adrasteia.report.rows import Column, Logs, Rows
from adrasteia.strings import Strings

_LARGEST_LOG = math.log(sys.float_info.max) - 1e-9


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
        if column.missing.all():
            blank = Strings.of([""]) if isinstance(values, Strings) else np.zeros(1, values.dtype)
            return blank.take(np.zeros_like(take))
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
