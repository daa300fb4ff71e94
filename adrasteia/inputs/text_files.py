"""Deciding what kind of peptide list a text file is, and reading it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.collector import Collector, quote
from adrasteia.inputs.columns import Request
from adrasteia.inputs.delimited import split_aligned, split_mztab, split_rows
from adrasteia.inputs.grading import Grade, grade
from adrasteia.inputs.layout import (
    SAMPLE_ROWS,
    Layout,
    Row,
    find_header,
    guess_layout,
    without_blanks,
)
from adrasteia.inputs.lines import Block
from adrasteia.inputs.lists import read_fasta, read_list, split_items
from adrasteia.inputs.tables import read_rows, read_table, report_titles

_SAMPLE_BYTES = 1 << 17  # of one line
_ALIGNED = " "


def read_text(blocks: Iterator[Block], request: Request, collector: Collector) -> None:
    head = next((block for block in blocks if not block.data.isspace()), None)
    if head is None:
        raise DataError(f"{collector.source} is empty")
    blocks = chain([head], blocks)
    sample = _first_lines(head)
    lines = (line for block in blocks for line in block.numbered_lines())
    content = (line.strip() for _, line in sample)
    opening = next((line for line in content if line and line[0] not in "#;"), "")
    if opening.startswith(">"):
        if request.named():
            raise UsageError(f"{collector.source} is FASTA, which has no columns to choose from")
        read_fasta(blocks, collector)
    elif any(line.startswith(("MTD\tmzTab", "PSH\tsequence", "PEH\tseq")) for _, line in sample):
        read_rows(split_mztab(lines, collector), request, collector)
    elif table := _find_table(sample, request, collector):
        delimiter, quoted, rows, layout = table
        read_table(rows, _split(lines, delimiter, quoted, collector), layout, request, collector)
    elif request.named():
        read_rows(((number, [line]) for number, line in lines), request, collector)
    else:
        _read_as_list(sample, blocks, collector)


def _first_lines(block: Block) -> list[tuple[int, str]]:
    """Up to SAMPLE_ROWS lines that are neither blank nor comments, with those between them."""
    lines: list[tuple[int, str]] = []
    start = filled = 0
    while filled < SAMPLE_ROWS and (stop := block.data.find(b"\n", start)) >= 0:
        line = block.data[start : min(stop, start + _SAMPLE_BYTES)]
        lines.append((block.first_line + len(lines), line.decode(errors="ignore")))
        filled += bool(line.strip()) and not line.startswith(b"#")
        start = stop + 1
    return lines


def _split(
    lines: Iterable[tuple[int, str]], delimiter: str, quoted: bool, collector: Collector
) -> Iterator[Row]:
    if delimiter == _ALIGNED:
        return split_aligned(lines)
    return split_rows(lines, delimiter, quoted, collector)


def _try_split(
    sample: list[tuple[int, str]], delimiter: str, collector: Collector
) -> tuple[bool, list[Row]]:
    """Whether quotes wrap cells (between tabs they are often mere text), and the rows."""
    for quoted in (True, False) if delimiter == "\t" else (True,):
        rows: list[Row] = []
        with suppress(DataError):  # It comes again when the whole file is read.
            rows.extend(without_blanks(_split(sample, delimiter, quoted, collector)))
            break
    return quoted, rows


def _find_table(
    sample: list[tuple[int, str]], request: Request, collector: Collector
) -> tuple[str, bool, list[Row], Layout] | None:
    """The delimiter, quoting, first rows and layout, if the file has several columns."""
    tried = [
        (delimiter, *_try_split(sample, delimiter, collector))
        for delimiter in ("\t", ";", ",", _ALIGNED)
        if any(delimiter in line for _, line in sample)
    ]
    for delimiter, quoted, rows in tried:
        layout = find_header(rows, request)
        if layout and _has_columns(rows[layout.start :], layout, delimiter):
            return delimiter, quoted, rows, layout
    for delimiter, quoted, rows in tried:
        rows = [row for row in rows if not row[1][0].startswith("#")]
        if _is_grid(rows, dict(sample), delimiter):
            layout = guess_layout(rows, request, collector.source)
            if layout.peptide is not None:
                return delimiter, quoted, rows, layout
            if len(rows) > 1:
                collector.notice("there is no header, so every cell is read as a peptide")
            break
    return None


def _has_columns(body: list[Row], layout: Layout, delimiter: str) -> bool:
    """Whether rows bear out a header, which might be only a title such as `Peptide list`."""
    width = len(layout.names)
    if delimiter == _ALIGNED:
        cells = body[0][1] if body else []
        return width > 1 and len(cells) >= max(2, width - 1) and not _is_one_peptide(cells)
    return width > 1 and (not body or any(len(cells) > 1 for _, cells in body))


def _is_grid(rows: list[Row], lines: dict[int, str], delimiter: str) -> bool:
    """Whether most rows have several cells, and are not single peptides with a comma or space."""
    wide = [row for row in rows if sum(map(bool, row[1])) > 1]
    if delimiter == _ALIGNED:  # `p1 TAYIAKQR` or `TAYIAKQR 0.5`, but not `TAYI AKQR`
        if len(wide) < max(len(rows), 2) or len({len(cells) for _, cells in wide}) > 1:
            return False
        return not any(_is_one_peptide(cells) or "," in lines[number] for number, cells in wide)
    several = sum(len(list(islice(split_items(lines[number]), 2))) > 1 for number, _ in wide)
    return 2 * several > len(rows)


def _is_one_peptide(cells: list[str]) -> bool:
    text = " ".join(cells)
    return grade(text) >= (Grade.POSSIBLE if text.isupper() else Grade.SMALL_LETTERS)


def _read_as_list(
    sample: list[tuple[int, str]], blocks: Iterator[Block], collector: Collector
) -> None:
    texts = ((number, line.strip().strip('"')) for number, line in sample)
    rows = [(number, [text]) for number, text in texts if text and not text.startswith("#")]
    header, first_line = None, 0
    if rows:
        layout = find_header(rows, Request()) or guess_layout(rows, Request(), collector.source)
        report_titles(rows[: layout.titles], collector)
        if layout.start:
            first_line = rows[layout.start - 1][0] + 1
        if layout.header_rows:
            header = layout.names[0]
            collector.notice(f"peptides from column {quote(header)}")
        elif (
            not layout.start
            and len(rows) > 1
            and rows[0][1][0].islower()
            and rows[1][1][0].isupper()
        ):
            number, (text,) = rows[0]
            collector.tally("read {} as a peptide, not as a header", number, f": {quote(text)}")
    read_list((block.from_line(first_line) for block in blocks), collector, header)
