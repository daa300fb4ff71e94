"""Peptide tables in Parquet, which need pyarrow."""

from collections.abc import Iterator
from typing import Any

from adrasteia.errors import AdrasteiaError, DataError
from adrasteia.inputs.collector import Collector, quote
from adrasteia.inputs.columns import Request
from adrasteia.inputs.layout import Layout, Row, find_header, guess_column
from adrasteia.inputs.lists import BATCH_ENTRIES
from adrasteia.inputs.roles import assign_roles
from adrasteia.inputs.tables import read_table

_SAMPLE_ROWS = 20


def read_parquet(content: str | bytes, request: Request, collector: Collector) -> None:
    """Read a file given by its path or its bytes. Columns that play no part are not decoded."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise DataError(
            f"{collector.source} is Parquet, which needs pyarrow: pip install 'adrasteia[parquet]'"
        ) from None
    collector.unit = "row"
    try:
        opened = pyarrow.OSFile if isinstance(content, str) else pyarrow.BufferReader
        with opened(content) as stream:
            _read(pyarrow.parquet.ParquetFile(stream), request, collector)
    except AdrasteiaError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = quote(str(error))
        raise DataError(f"{collector.source} is truncated or damaged Parquet: {cause}") from None


def _read(file: Any, request: Request, collector: Collector) -> None:
    names = file.schema_arrow.names
    first = next(file.iter_batches(_SAMPLE_ROWS), None)
    if first is None or not names:
        return
    body = [list(row) for row in zip(*map(_as_text, first.columns), strict=True)]
    sample = list(enumerate([names, *body]))
    layout = find_header(sample, request)
    if layout is None or layout.start != 1:
        layout = Layout(0, 1, names, guess_column(body, names, request, collector.source))
    wanted = assign_roles(layout, request, collector.source).columns()
    read_table(sample, _rows(file, names, wanted), layout, request, collector)


def _rows(file: Any, names: list[str], wanted: set[int]) -> Iterator[Row]:
    number = 1
    distinct = len(set(names)) == len(names)
    chosen = [names[index] for index in wanted] if distinct else None
    for batch in file.iter_batches(BATCH_ENTRIES, columns=chosen):
        blank = [""] * len(batch)
        values = [
            _as_text(batch.column(name if distinct else index)) if index in wanted else blank
            for index, name in enumerate(names)
        ]
        yield from enumerate(map(list, zip(*values, strict=True)), number)
        number += len(batch)


def _as_text(column: Any) -> list[str]:
    import pyarrow

    try:
        texts: list[str] = column.cast(pyarrow.large_string()).fill_null("").to_pylist()
    except (pyarrow.ArrowNotImplementedError, pyarrow.ArrowInvalid):  # lists, structs, raw bytes
        return ["" if value is None else str(value) for value in column.to_pylist()]
    return texts
