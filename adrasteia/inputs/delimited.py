"""Text tables: cells between tabs, commas or semicolons, aligned by spaces, or in mzTab."""

import csv
from collections.abc import Iterable, Iterator
from itertools import chain

from adrasteia.errors import DataError
from adrasteia.inputs.collector import Collector
from adrasteia.inputs.layout import Row


def split_rows(
    lines: Iterable[tuple[int, str]], delimiter: str, quoted: bool, collector: Collector
) -> Iterator[Row]:
    """The rows of CSV or its kin. A row has the number of the line on which it starts."""
    lines = iter(lines)
    pending: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:  # A quoted cell may run on over further lines.
        while line := pending.pop() if pending else next(lines, None):
            yield line[1] + "\n"

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
    for number, line in lines:
        if not quoted or '"' not in line or line.startswith("# "):
            yield number, line.split(delimiter)
        else:
            pending.append((number, line))
            try:
                cells = next(reader)
            except csv.Error as error:
                raise DataError(f"{collector.place(number)}: {_cause(error)}") from None
            yield number, cells


def _cause(error: csv.Error) -> str:
    if "field limit" not in str(error):
        return "a quote is never closed, or text follows a closing quote"
    limit = f"{csv.field_size_limit():,} characters"
    return f"a quote is never closed, or a cell is longer than the limit of {limit}"


def split_aligned(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
    """The rows of a table aligned by spaces, less its comments and rules.

    NetMHCpan's rows start with a position, which tells them from the summaries between them.
    """
    header: list[str] = []
    for number, line in lines:
        cells = line.split(maxsplit=len(header) - 1)
        if not cells or cells[0].startswith("#") or not line.strip("-=+ \t"):
            continue
        if not header and cells[0].lower() in ("pos", "seq") and "peptide" in line.lower():
            header = cells
        elif header and not cells[0].isdecimal():
            continue
        yield number, [cell.strip('"') for cell in cells] if '"' in line else cells


def split_mztab(lines: Iterable[tuple[int, str]], collector: Collector) -> Iterator[Row]:
    """The header and rows of the PSM section or, if there is none, of the peptide section."""
    numbered = iter(lines)
    peptides = []
    for number, line in numbered:
        if line.startswith("PSH\t"):
            for at, text in chain([(number, line)], numbered):
                if at == number or text.startswith("PSM\t"):
                    yield at, text.split("\t")[1:]
            return
        if line.startswith(("PEH\t", "PEP\t")):
            peptides.append((number, line))
    if not peptides:
        raise DataError(f"{collector.source} is mzTab with no PSM or peptide section")
    yield from ((number, line.split("\t")[1:]) for number, line in peptides)
