"""Small results for the writers' tests."""

import numpy as np

from adrasteia.report.result import Result
from adrasteia.report.rows import Column, Logs
from adrasteia.strings import Strings

AWKWARD = [
    *("kinase [Homo sapiens]", "[/bold]", ":smile:", "<script>alert(1)</script>", "</script><!--"),
    *('=HYPERLINK("x","y")', "@SUM(1)", "+1+1", "-2+3", " =1", "{=1}", "<r>x</r>", "_x0041_"),
    *('"quoted"', '5" end', "a,b", "a\tb", "a\r\nb", "back\\slash", "\x1b[31mred", "\x9b31m"),
    *("β-lactamase µ 蛋白", "-", "*", "-1.5e-3", "007", "http://example.invalid/", "$script"),
]


class Table(Result):
    """A result that holds its columns whole."""

    def __init__(self, count, **columns):
        self.count = count
        self.held = {name: as_column(values) for name, values in columns.items()}

    @property
    def columns(self):
        return list(self.held)

    def __len__(self):
        return self.count

    def batch(self, start, stop, columns):
        return {name: part(self.held[name], start, stop) for name in columns}


def as_column(values):
    if isinstance(values, list):
        values = Strings.of(values) if isinstance(values[0], str) else np.array(values)
    return values if isinstance(values, Column) else Column(values)


def part(column, start, stop):
    values = column.values
    missing = None if column.missing is None else column.missing[start:stop]
    if column.take is not None:
        return Column(values, column.take[start:stop], missing)
    if isinstance(values, Strings):
        return Column(Strings(values.data, values.offsets[start : stop + 1]), None, missing)
    if isinstance(values, Logs):
        return Column(Logs(values.values[start:stop]), None, missing)
    return Column(values[start:stop], None, missing)


def mixed(count=3):
    """Every kind of column, with missing cells."""
    second = np.array([False, True, False])
    return Table(
        count,
        name=["a", "β", "c"],
        protein=Column(Strings.of(["p", "q"]), np.array([1, -1, 0]), second),
        start=Column(np.array([7, 0, 2**40]), None, second),
        score=[1.5, 2.0, -3.25],
        p=Column(Logs(np.array([-2100.0, 0.0, np.log(0.5)])), None, second),
        **{"no value": Column(Strings.of([]), np.zeros(3, np.int64), np.ones(3, bool))},
    )


def awkward():
    return Table(len(AWKWARD), text=AWKWARD, row=np.arange(len(AWKWARD)))
