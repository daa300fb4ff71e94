"""Peptide tables in spreadsheets: xlsx, and also xls, xlsb and ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from adrasteia import limits
from adrasteia.errors import AdrasteiaError, DataError, UsageError
from adrasteia.inputs.collector import Collector, quote
from adrasteia.inputs.columns import Request, column_number, find_named, listing
from adrasteia.inputs.layout import SAMPLE_ROWS, Row, find_header, without_blanks
from adrasteia.inputs.tables import read_rows


def read_workbook(data: bytes, sheet: str | None, request: Request, collector: Collector) -> None:
    collector.unit = "row"
    with _reading(collector):
        if data.startswith(b"PK"):
            _check_size(data, collector)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        name = _choose_sheet(workbook, sheet, request, collector)
    read_rows(_rows(workbook, name, collector), request, collector)


@contextmanager
def _reading(collector: Collector) -> Iterator[None]:
    try:
        yield
    except (AdrasteiaError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        cause = quote(str(error))
        raise DataError(f"{collector.source} is damaged, or is no spreadsheet: {cause}") from None


def _check_size(data: bytes, collector: Collector) -> None:
    """A sheet is loaded whole, as the full rectangle that holds its cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_PACKED_TABLE_BYTES:
            limit = f"{limits.MAX_PACKED_TABLE_BYTES:,} bytes"
            raise DataError(f"{collector.source} unpacks to more than the limit of {limit}")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as file:
                    cells = _declared_cells(file.read(4096))
                if cells > limits.MAX_SHEET_CELLS:
                    raise DataError(
                        f"{collector.source} has a sheet that spans more than the limit of "
                        f"{limits.MAX_SHEET_CELLS:,} cells: save it as CSV"
                    )


def _declared_cells(xml: bytes) -> int:
    corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,10})"', xml)
    if not corner:
        return 0
    width = 0
    for letter in corner[1]:
        width = 26 * width + letter - ord("A") + 1
    return width * int(corner[2])


def _choose_sheet(
    workbook: CalamineWorkbook, wanted: str | None, request: Request, collector: Collector
) -> str:
    names = workbook.sheet_names
    if wanted is not None:
        if found := find_named(names, wanted):
            return names[found[0]]
        if (number := column_number(wanted)) and number <= len(names):
            return names[number - 1]
        raise UsageError(
            f"{collector.source} has no sheet {quote(wanted)}; it has {listing(names)}"
        )
    shown = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if len(shown) == 1:
        return shown[0]
    chosen = None
    for name in shown:
        sample = list(islice(without_blanks(_rows(workbook, name, collector)), SAMPLE_ROWS))
        if (layout := find_header(sample, request)) and layout.start < len(sample):
            chosen = name
            break
        if sample and chosen is None:
            chosen = name
    if chosen is None:
        raise DataError(f"{collector.source} is empty")
    others = listing([name for name in shown if name != chosen])
    collector.notice(f"reading sheet {quote(chosen)} and not {others}; --sheet chooses another")
    return chosen


def _rows(workbook: CalamineWorkbook, name: str, collector: Collector) -> Iterator[Row]:
    with _reading(collector):
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for number, row in enumerate(rows, 1):
        yield number, [cell if isinstance(cell, str) else _as_text(cell) for cell in row]


def _as_text(value: object) -> str:
    """A spreadsheet holds 7 as 7.0."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return str(value)
