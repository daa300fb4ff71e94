"""Tables for a terminal. Users' text goes to Rich only as Text, so it is never read as markup."""

from collections.abc import Iterator
from typing import BinaryIO

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from adrasteia._native.lines import format_float, format_log
from adrasteia.report.cells import to_list
from adrasteia.report.hit_table import hit_table
from adrasteia.report.rows import Column, HitRows, Logs, Rows
from adrasteia.report.screen import write_drawing
from adrasteia.report.text import counted, printable
from adrasteia.strings import Strings

MOST_PLAIN_ROWS = 200


def write_table(rows: Rows, hits: HitRows | None, file: BinaryIO) -> None:
    write_drawing(
        lambda width: _plain_table(rows) if hits is None else hit_table(hits, width), file
    )


def _plain_table(rows: Rows) -> Iterator[RenderableType]:
    shown = min(len(rows), MOST_PLAIN_ROWS)
    batch = rows.batch(0, shown, rows.columns)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in rows.columns:
        is_text = isinstance(batch[name].values, Strings)
        table.add_column(
            Text(printable(name)), justify="left" if is_text else "right", overflow="fold"
        )
    for cells in zip(*(_texts(batch[name]) for name in rows.columns), strict=True):
        table.add_row(*map(Text, cells))
    yield table
    if more := len(rows) - shown:
        yield Text(f"For {counted(more, 'more row')}, add -o results.tsv.")


def _texts(column: Column) -> list[str]:
    def show(cell: str | float | None) -> str:
        if cell is None or isinstance(cell, str):
            return printable(cell or "")
        if isinstance(column.values, Logs):
            return format_log(cell)
        return f"{cell:,}" if isinstance(cell, int) else format_float(cell)

    return [show(cell) for cell in to_list(column, logs=True)]
