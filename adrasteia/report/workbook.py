"""Excel workbooks."""

from io import BytesIO
from tempfile import TemporaryDirectory
from typing import BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from adrasteia.errors import DataError
from adrasteia.report.batches import spans
from adrasteia.report.cells import read_tuples
from adrasteia.report.rows import Rows

MAX_ROWS = 1_048_575  # below the header
MAX_COLUMNS = 16_384
MAX_CELL_CHARACTERS = 32_767

_SMALLEST = 2.2251e-308  # the smallest normal double, rounded up so that it stays normal
_ROWS_AT_ONCE = 4096
_INSTEAD = "write tsv, csv or parquet instead"


def write_workbook(rows: Rows, file: BinaryIO) -> None:
    """One sheet. What it cannot hold is refused, never cut."""
    for count, most, noun in (
        (len(rows), MAX_ROWS, "rows"),
        (len(rows.columns), MAX_COLUMNS, "columns"),
    ):
        if count > most:
            raise DataError(f"an xlsx sheet holds {most:,} {noun}, not {count:,}: {_INSTEAD}")
    packed = BytesIO()  # a zip file is written with seeks, which `file` may not allow
    with TemporaryDirectory(prefix="adrasteia-") as folder:
        options = {"constant_memory": True, "tmpdir": folder, "nan_inf_to_errors": True}
        workbook = Workbook(packed, options | {"use_zip64": True})
        _fill_sheet(workbook, rows)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
    file.write(packed.getbuffer())


def _fill_sheet(workbook: Workbook, rows: Rows) -> None:
    names = list(rows.columns)
    sheet = workbook.add_worksheet("results")
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(names) - 1)
    bold = workbook.add_format({"bold": True})

    def put_text(row: int, place: int, text: str, style: object = None) -> None:
        if len(text) > MAX_CELL_CHARACTERS // 2:  # Excel counts UTF-16 units
            size = len(text.encode("utf-16-le")) // 2
            if size > MAX_CELL_CHARACTERS:
                raise DataError(
                    f"an xlsx cell holds {MAX_CELL_CHARACTERS:,} characters, but "
                    f"{names[place][:40]!r} has {size:,} in row {row:,}: {_INSTEAD}"
                )
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup; as runs of text it is escaped.
            sheet.write_rich_string(row, place, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, place, text, style)

    sample = read_tuples(rows, 0, min(len(rows), 200), names)
    for place, name in enumerate(names):
        texts = [cells[place] for cells in sample if isinstance(cells[place], str)]
        width = max(10, len(name) + 4, *(len(text) + 3 for text in texts))
        sheet.set_column(place, place, min(width, 50))
        put_text(0, place, name, bold)
    for start, stop in spans(len(rows), _ROWS_AT_ONCE):
        for row, cells in enumerate(read_tuples(rows, start, stop, names), start + 1):
            for place, cell in enumerate(cells):
                if cell is None or cell == "":
                    continue
                if isinstance(cell, str):
                    put_text(row, place, cell)
                else:
                    sheet.write_number(row, place, _SMALLEST if 0 < cell < _SMALLEST else cell)
