"""Peptides out of the rows of a table, with their names, k, groups and other columns."""

from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice

import numpy as np

from adrasteia.inputs import columns
from adrasteia.inputs.collector import Collector, quote
from adrasteia.inputs.columns import Request
from adrasteia.inputs.grading import MISSING
from adrasteia.inputs.layout import (
    SAMPLE_ROWS,
    Layout,
    Row,
    find_header,
    guess_layout,
    without_blanks,
)
from adrasteia.inputs.lists import BATCH_ENTRIES, add_items
from adrasteia.inputs.records import PeptideList
from adrasteia.inputs.roles import Roles, assign_roles
from adrasteia.strings import Strings

_UNSEARCHABLE = ("Non-peptidic", "Discontinuous peptide on multi chain")  # IEDB's object types


def read_rows(rows: Iterable[Row], request: Request, collector: Collector) -> None:
    """Read a table whose layout is still to be found."""
    rest = iter(without_blanks(rows))
    if sample := list(islice(rest, SAMPLE_ROWS)):
        layout = find_header(sample, request) or guess_layout(sample, request, collector.source)
        read_table(sample, chain(sample, rest), layout, request, collector)


def read_table(
    sample: list[Row], rows: Iterable[Row], layout: Layout, request: Request, collector: Collector
) -> None:
    """Read the table that `layout` finds in `sample`, which is the start of `rows`."""
    above = sample[layout.start - 1][0] if layout.start else 0
    rows = dropwhile(lambda row: row[0] <= above, rows)
    report_titles(sample[: layout.titles], collector)
    if layout.peptide is None:
        collector.notice("there is no header, so every cell is read as a peptide")
        cells = ((number, cell.strip()) for number, row in rows for cell in row if cell.strip())
        add_items(cells, collector)
        return
    roles = assign_roles(layout, request, collector.source)
    for notice in roles.notices:
        collector.notice(notice)
    usable = _usable_rows(rows, layout, roles, collector)
    while True:
        numbers: list[int] = []
        picked: dict[int, list[str]] = {index: [] for index in roles.columns()}
        appends = [(index, values.append) for index, values in picked.items()]
        for number, row in islice(usable, BATCH_ENTRIES):
            numbers.append(number)
            for index, append in appends:
                append(row[index].strip())
        if not numbers:
            return
        collector.add(_entries(picked, roles), numbers)


def report_titles(titles: list[Row], collector: Collector) -> None:
    """Say which rows above the header or the first peptide were passed over."""
    for number, cells in titles:
        text = " ".join(filter(None, cells[:10]))
        if not text.startswith("#"):
            collector.tally("passed over {} as a title", number, f": {quote(text)}")


def _usable_rows(
    rows: Iterable[Row], layout: Layout, roles: Roles, collector: Collector
) -> Iterator[Row]:
    """The rows that hold a peptide, each as wide as the header. The others are counted."""
    width, peptide = len(layout.names), roles.peptide
    title = layout.names[peptide].removeprefix("Epitope - ")
    special = MISSING | {title, "Epitope"} if layout.header_rows else MISSING
    for number, row in rows:
        if row[0].startswith("#") and (len(row) == 1 < width or row[0].startswith("# ")):
            continue
        if len(row) != width and not _fit(number, row, layout, collector):
            continue
        if (text := row[peptide].strip()) in special:
            if text not in MISSING:
                if not text.isupper() or [cell.strip() for cell in row] == layout.names:
                    collector.tally("left out {} repeating the header", number)
                    continue
            elif roles.unmodified is not None and row[roles.unmodified].strip():
                row[peptide] = row[roles.unmodified]
            else:
                if any(map(str.strip, row)):
                    collector.tally("left out {} with no peptide", number)
                continue
        if roles.object_type is not None and row[roles.object_type] in _UNSEARCHABLE:
            collector.tally(f"left out {{}} of the type {quote(row[roles.object_type])}", number)
        elif roles.errors is not None and _read_k(row[roles.errors]) is None:
            collector.reject(number, f"k must be a whole number, not {quote(row[roles.errors])}")
        else:
            yield number, row


def _fit(number: int, row: list[str], layout: Layout, collector: Collector) -> bool:
    """Make a row as wide as the header. False if its cells seem to have shifted."""
    width = len(layout.names)
    extra = [cell for cell in row[width:] if cell.strip()]
    if extra and columns.simplified(layout.names[-1]) in ("proteins", "proteinids"):
        row[width - 1] = ";".join([row[width - 1], *extra])  # Percolator gives each a cell.
    elif extra:
        collector.reject(number, f"the row has {len(row)} cells, but the table has {width} columns")
        return False
    row[width:] = [""] * (width - len(row))
    return True


def _read_k(cell: str) -> int | None:
    """A cell's k, which a spreadsheet may write as 2.0; -1 if it is blank."""
    cell = cell.strip()
    if cell in MISSING:
        return -1
    whole, _, fraction = cell.replace(",", ".").partition(".")
    is_whole = whole.isdecimal() and len(whole) < 10 and fraction in ("", "0", "00")
    return int(whole) if is_whole else None


def _entries(picked: dict[int, list[str]], roles: Roles) -> PeptideList:
    texts = Strings.of(picked[roles.peptide])
    entries = PeptideList(texts, texts if roles.name is None else Strings.of(picked[roles.name]))
    if roles.errors is not None:
        entries.errors = np.array([_read_k(cell) for cell in picked[roles.errors]], np.int64)
    if roles.group is not None:
        entries.groups = Strings.of(picked[roles.group])
    entries.carried = {title: Strings.of(picked[index]) for title, index in roles.carried.items()}
    return entries
