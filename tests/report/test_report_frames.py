"""Row objects, data frames, Parquet and xlsx."""

import pickle
import sys

import openpyxl
import pyarrow.parquet
import pytest
from python_calamine import CalamineWorkbook
from report_fixtures import AWKWARD, Table, awkward, mixed

from adrasteia.errors import DataError
from adrasteia.report import batches, extras, workbook

EXPECTED = {
    "name": ["a", "β", "c"],
    "protein": ["q", None, "p"],
    "start": [7, None, 2**40],
    "score": [1.5, 2.0, -3.25],
    "p": [sys.float_info.min, None, 0.5],
    "no value": [None] * 3,
}


def test_rows_and_columns_by_number_and_name():
    table = mixed()
    rows = list(table)
    assert {name: [row[name] for row in rows] for name in table.columns} == EXPECTED
    assert {name: table[name] for name in table.columns} == EXPECTED
    assert [row.protein for row in rows] == EXPECTED["protein"]
    assert (table[-1], table[1:], table[::-2], table[5:]) == (rows[2], rows[1:], rows[::-2], [])
    assert pickle.loads(pickle.dumps(rows[0])) == rows[0] != rows[1]
    assert not hasattr(rows[0], "absent")
    with pytest.raises(IndexError):
        table[3]
    with pytest.raises(KeyError):
        table["absent"]


@pytest.mark.parametrize("batch_rows", [1, 100])
def test_frames_and_parquet_agree(tmp_path, monkeypatch, batch_rows):
    monkeypatch.setattr(batches, "BATCH_ROWS", batch_rows)
    mixed().to_arrow().validate(full=True)
    assert mixed().to_arrow().to_pydict() == EXPECTED
    assert mixed().to_polars().to_dict(as_series=False) == EXPECTED
    frame = mixed().to_pandas()
    assert frame["start"].dtype == "Int64"
    assert frame.astype(object).where(frame.notna(), None).to_dict("list") == EXPECTED
    awkward().write(tmp_path / "out.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "out.parquet")["text"].to_pylist() == AWKWARD


def test_no_rows_keep_their_types(tmp_path):
    mixed(0).write(tmp_path / "out.parquet")
    assert pyarrow.parquet.read_schema(tmp_path / "out.parquet") == mixed().to_arrow().schema
    assert mixed(0).to_pandas().shape == mixed(0).to_polars().shape == (0, 6)


def test_a_missing_extra_names_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(DataError, match=r'pip install "\.\[parquet\]"'):
        mixed().write(tmp_path / "out.parquet")
    with pytest.raises(ImportError, match=r'pip install "\.\[polars\]"'):
        mixed().to_polars()


def test_xlsx_holds_numbers_and_blanks(tmp_path):
    mixed().write(tmp_path / "out.xlsx")
    columns = openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_cols(values_only=True)
    found = {name: cells for name, *cells in columns}
    assert found["p"][0] >= sys.float_info.min
    assert found == EXPECTED | {"p": [pytest.approx(sys.float_info.min, 1e-4, 0), None, 0.5]}


def test_xlsx_text_stays_text(tmp_path):
    awkward().write(tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows[1:]] == AWKWARD


def test_xlsx_refuses_what_it_cannot_hold(tmp_path):
    path = tmp_path / "out.xlsx"
    Table(1, text=["A" * workbook.MAX_CELL_CHARACTERS]).write(path)
    with pytest.raises(DataError, match="'text' has 32,768 in row 1"):
        Table(1, text=["A" * (workbook.MAX_CELL_CHARACTERS + 1)]).write(path)
    with pytest.raises(DataError, match="1,048,575 rows, not 1,048,576"):
        mixed(workbook.MAX_ROWS + 1).write(path)
    assert len(openpyxl.load_workbook(path).active["A2"].value) == workbook.MAX_CELL_CHARACTERS
