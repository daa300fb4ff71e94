"""NCBI's twelve tabular columns (-outfmt 6), with its rounding."""

from typing import BinaryIO

from adrasteia.report.batches import BATCH_ROWS, spans
from adrasteia.report.cells import read_tuples
from adrasteia.report.rows import Rows
from adrasteia.report.text import printable

_COLUMNS = (
    *("query_id", "protein", "percent_identity", "length", "mismatches", "gap_opens"),
    *("query_start", "query_end", "start", "end", "e_value", "bit_score"),
)
_LINE = "%s\t%s\t%.3f\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%s\t%s\n"


def write_blast6(rows: Rows, file: BinaryIO) -> None:
    for start, stop in spans(len(rows), BATCH_ROWS):
        lines = [
            _LINE % (_name(query), _name(protein), *figures, _e_value(e_value), _bits(bits))
            for query, protein, *figures, e_value, bits in read_tuples(rows, start, stop, _COLUMNS)
        ]
        file.write("".join(lines).encode())


def _name(text: str) -> str:
    """The format has no quoting, and its readers split at spaces."""
    return printable(text).replace(" ", "_") or "unnamed"


def _e_value(value: float) -> str:
    if value < 1e-180:
        return "0.0"
    if value < 0.0009:
        return f"{value:.2e}"
    return f"{value:.{3 if value < 0.1 else 2 if value < 1 else 1 if value < 10 else 0}f}"


def _bits(bits: float) -> str:
    return f"{int(bits)}" if bits > 99.9 else f"{bits:.1f}"
