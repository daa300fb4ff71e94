"""TSV, CSV and JSON Lines against a plain reference and against real readers."""

import csv
import json
import math
import random
import re
import sys
from decimal import Decimal

import numpy as np
import pandas
import polars
import pytest
from report_fixtures import AWKWARD, Table, awkward, mixed

from adrasteia._native.lines import format_float, format_log
from adrasteia.report import batches
from adrasteia.report.rows import Column, Logs
from adrasteia.report.write import write
from adrasteia.strings import Strings

pytestmark = pytest.mark.sanitize


def expected_text(text, format):
    """What a reader of the format should get back."""
    if format == "jsonl":
        return text
    bare = text.lstrip("".join(map(chr, range(33))))
    number = re.fullmatch(r"[-+]([0-9]*\.?[0-9]*)|[-+][0-9]*[0-9.][0-9]*[eE][-+0-9][0-9]*", bare)
    if format == "csv" and bare.startswith(tuple("=@+-")) and not number:
        text = "'" + text
    if format == "tsv":
        text = re.sub("[\t\r\n]", " ", text)
    return re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]", lambda m: f"\\x{ord(m[0]):02x}", text)


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        if path.suffix == ".jsonl":
            return [json.loads(line) for line in file]
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))


@pytest.mark.parametrize("format", ["tsv", "csv", "jsonl"])
@pytest.mark.parametrize("threads", [1, 3])
def test_random_tables_are_read_back(tmp_path, monkeypatch, format, threads):
    monkeypatch.setattr(batches, "BATCH_ROWS", 37)
    chooser = random.Random(threads)
    for alphabet in ("ACD", "AC-=+1.e ", 'A\t\r\n",\\\0\x1b\x7f\x85\xa0µ蛋=-'):
        sizes = chooser.choices([0, 1, 2, 3, 4, 15, 16, 17, 40, 3000], k=400)
        texts = ["".join(chooser.choices(alphabet, k=size)) for size in sizes]
        take = [chooser.randrange(400) for _ in texts]
        absent = [chooser.random() < 0.2 for _ in texts]
        numbers = [chooser.choice([-1, 1]) * chooser.getrandbits(1 + i % 63) for i in range(397)]
        numbers += [-(2**63), 2**63 - 1, 10000]
        taken = Column(Strings.of(texts), np.array(take), np.array(absent))
        path = tmp_path / f"out.{format}"
        write(Table(400, a=texts, b=taken, c=numbers), path, threads=threads)
        blank = None if format == "jsonl" else ""
        assert read(path) == [
            {
                "a": expected_text(texts[row], format),
                "b": blank if absent[row] else expected_text(texts[take[row]], format),
                "c": numbers[row] if format == "jsonl" else str(numbers[row]),
            }
            for row in range(400)
        ]


@pytest.mark.parametrize(("format", "separator"), [("tsv", "\t"), ("csv", ",")])
def test_awkward_text_survives_data_frame_readers(tmp_path, format, separator):
    path = tmp_path / f"out.{format}"
    awkward().write(path)
    expected = [expected_text(text, format) for text in AWKWARD]
    assert pandas.read_csv(path, sep=separator)["text"].tolist() == expected
    assert polars.read_csv(path, separator=separator)["text"].to_list() == expected
    assert b"\x1b" not in path.read_bytes()


def test_csv_disarms_formulas_but_not_signs_or_numbers(tmp_path):
    cells = ["=1+1", "@A1", "-A1", "+cmd", "\t=1", "-", "*", "-1.5", "+2e-3", "a=b"]
    Table(len(cells), **{"=title": cells, "row": np.arange(10)}).write(tmp_path / "out.csv")
    found = [row["'=title"] for row in read(tmp_path / "out.csv")]
    assert found == ["'" + cell for cell in cells[:5]] + cells[5:]


def test_every_kind_of_column(tmp_path):
    mixed().write(tmp_path / "out.tsv")
    assert (tmp_path / "out.tsv").read_text("utf-8").splitlines() == [
        "name\tprotein\tstart\tscore\tp\tno value",
        "a\tq\t7\t1.5\t9.585e-913\t",
        "β\t\t\t2\t\t",
        "c\tp\t1099511627776\t-3.25\t0.5\t",
    ]
    mixed().write(tmp_path / "out.jsonl")
    rows = read(tmp_path / "out.jsonl")
    assert rows == [dict(row) for row in mixed()]
    assert rows[0]["p"] == sys.float_info.min
    assert isinstance(rows[1]["score"], float)


def test_no_rows_still_have_a_header(tmp_path):
    mixed(0).write(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "name,protein,start,score,p,no value\n"


def test_figures_match_printf():
    chooser = random.Random(5)
    for _ in range(20000):
        log = chooser.uniform(-1, 1) * chooser.choice([1, 15, 700])
        assert format_log(log) == f"{math.exp(log):.4g}"
        assert format_float(-math.exp(log)) == f"{-math.exp(log):.7g}"
    for value in (1, 10, 1000, 9999.6, 1e4, 0.1, 1e-4, 9.99996e-5, 12.5, 0.04763, 1e-35, 5e-324):
        assert format_log(math.log(value)) == f"{value:.4g}"
        assert format_float(value) == f"{value:.7g}"


@pytest.mark.parametrize("text", ["1.234e-912", "9.999e-100000", "1e-400", "2.5e+400"])
def test_figures_beyond_a_double(text):
    assert format_log(float(Decimal(text).ln())) == text


def test_repeated_figures_are_not_confused(tmp_path):
    values = [1, 1, 0.125, 0.125, 3e-9, 1, 1]
    Table(7, p=Logs(np.log(values)), x=np.log(values) * 0).write(tmp_path / "out.tsv")
    assert [float(row["p"]) for row in read(tmp_path / "out.tsv")] == values


@pytest.mark.parametrize("place", [-1, 2])
def test_a_row_outside_its_values_is_refused(tmp_path, place):
    with pytest.raises(ValueError, match="outside"):
        Table(1, a=Column(Strings.of(["x", "y"]), np.array([place]))).write(tmp_path / "out.tsv")
