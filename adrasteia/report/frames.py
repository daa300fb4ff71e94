"""Arrow tables, and what is made from them: data frames and Parquet."""

from collections.abc import Generator
from contextlib import closing
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from adrasteia.report.batches import map_batches
from adrasteia.report.cells import gather
from adrasteia.report.extras import require
from adrasteia.report.rows import Column, Rows
from adrasteia.strings import Strings

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

_ROW_GROUP_BATCHES = 8


def to_arrow(rows: Rows) -> "pyarrow.Table":
    require("parquet", "to_arrow")
    import pyarrow

    return pyarrow.Table.from_batches(list(_record_batches(rows, None)))


def to_pandas(rows: Rows) -> "pandas.DataFrame":
    require("pandas", "to_pandas")
    import pandas
    import pyarrow

    table = to_arrow(rows)
    frame = table.to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.type == pyarrow.int64() and column.null_count:  # else they become floats
            frame[name] = column.to_pandas(types_mapper=lambda _: pandas.Int64Dtype())
    return frame


def to_polars(rows: Rows) -> "polars.DataFrame":
    require("polars", "to_polars")
    import polars

    return polars.DataFrame(to_arrow(rows))


def write_parquet(rows: Rows, file: BinaryIO, threads: int | None = None) -> None:
    import pyarrow
    from pyarrow.parquet import ParquetWriter

    batches = _record_batches(rows, threads)
    group = list(islice(batches, _ROW_GROUP_BATCHES))
    with closing(batches), ParquetWriter(file, group[0].schema) as writer:
        while group:
            writer.write_table(pyarrow.Table.from_batches(group))
            group = list(islice(batches, _ROW_GROUP_BATCHES))


def _record_batches(
    rows: Rows, threads: int | None
) -> Generator["pyarrow.RecordBatch", None, None]:
    import pyarrow

    names = list(rows.columns)

    def make(start: int, stop: int) -> "pyarrow.RecordBatch":
        batch = rows.batch(start, stop, names)
        return pyarrow.record_batch([_array(batch[name]) for name in names], names=names)

    return map_batches(make, len(rows), threads)


def _array(column: Column) -> "pyarrow.Array":
    import pyarrow

    values = gather(column)
    if isinstance(values, Strings):
        kind, parts = pyarrow.large_string(), [values.offsets, values.data]
    elif values.dtype.kind == "f":
        kind, parts = pyarrow.float64(), [values.astype(np.float64, copy=False)]
    else:
        kind, parts = pyarrow.int64(), [values.astype(np.int64, copy=False)]
    present = None
    if column.missing is not None:
        present = pyarrow.py_buffer(np.packbits(~column.missing, bitorder="little"))
    buffers = [pyarrow.py_buffer(np.ascontiguousarray(part)) for part in parts]
    return pyarrow.Array.from_buffers(kind, len(values), [present, *buffers])
