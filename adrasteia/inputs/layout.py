"""Finding a table's header and its peptide column, from its first rows that are not blank."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeAlias

from adrasteia.errors import DataError
from adrasteia.inputs import columns
from adrasteia.inputs.columns import Request
from adrasteia.inputs.grading import Grade, column_of, grade, is_prose, usual_grade

Row: TypeAlias = tuple[int, list[str]]  # its line, and its cells

SAMPLE_ROWS = 200
_JUDGED_ROWS = 20
_JUDGED_COLUMNS = 200


@dataclass
class Layout:
    titles: int  # rows above the header, or above the data if there is no header
    header_rows: int
    names: list[str]  # numbers from 1, if there is no header
    peptide: int | None  # None if every cell holds a peptide

    @property
    def start(self) -> int:
        return self.titles + self.header_rows


def without_blanks(rows: Iterable[Row]) -> Iterable[Row]:
    return (row for row in rows if any(map(str.strip, row[1])))


def find_header(sample: list[Row], request: Request) -> Layout | None:
    """The layout, if some row names the peptide column."""
    rows = [cells for _, cells in sample]
    best = None
    for at in range(len(rows)):
        if best and (at > best.start + 2 or _filled(best.names) > 1):
            break
        layout = _header_at(rows, at, request)
        # A lone `Peptides` may be the title above the real header.
        if layout and (not best or _filled(layout.names) > 1 or at == best.start):
            best = layout
    return best


def _header_at(rows: list[list[str]], at: int, request: Request) -> Layout | None:
    joined = _join_iedb_header(rows[at], rows[at + 1]) if at + 1 < len(rows) else None
    names, header_rows = (joined, 2) if joined else (rows[at], 1)
    if request.column is None or columns.column_number(request.column):
        found = columns.find_known(names, columns.PEPTIDE_NAMES)
    else:
        found = columns.find_named(names, request.column)
    below = rows[at + header_rows : at + header_rows + _JUDGED_ROWS]
    if not found or _is_data(names, found[0], rows[:at], below):
        return None
    # R leaves the column of row names out of the header.
    if below and all(len(row) == len(names) + 1 and row[-1] for row in below):
        here, beside = (usual_grade(column_of(below, found[0] + shift)) for shift in (0, 1))
        if beside > here and (len(names) > 1 or below[0][0].isdecimal()):
            names, found = ["", *names], [index + 1 for index in found]
    # Beside a `Sequence`, the column `Peptide` often holds names.
    peptide = max(found[:_JUDGED_COLUMNS], key=lambda index: usual_grade(column_of(below, index)))
    return Layout(at, header_rows, [name.strip() for name in names], peptide)


def _is_data(names: list[str], index: int, above: list[list[str]], below: list[list[str]]) -> bool:
    """Whether a header word is only a cell of the data, such as the peptide PEPTIDE."""
    word, filled = names[index], _filled(names)
    earlier = column_of([row for row in above if _filled(row) == filled], index)
    if word.isupper():
        others = (cell for row in [names, *below] for cell in row[:_JUDGED_COLUMNS] if cell)
        is_list = (filled > 1 or not below) and all(map(grade, others))
        return bool(is_list or any(map(str.islower, names)) or word in earlier) or any(
            not is_prose(cell) or columns.simplified(cell) in columns.PEPTIDE_NAMES
            for cell in earlier
        )
    if len(below) > 1 and set(column_of(below, index)) == {word}:
        return True
    return any(grade(cell) and not is_prose(cell) for cell in earlier)


def _join_iedb_header(upper: list[str], lower: list[str]) -> list[str] | None:
    """IEDB puts `Name` under `Epitope`. A spreadsheet gives a merged cell's text only once."""
    if "Epitope" not in upper:
        return None
    names, section = [], ""
    for above, name in zip_longest(upper, lower, fillvalue=""):
        section = above or section
        names.append(f"{section} - {name}")
    return names if {"Epitope - Name", "Epitope - Description"} & set(names) else None


def guess_layout(sample: list[Row], request: Request, source: str | None) -> Layout:
    """The layout of a table with no known header, judged by what its cells hold."""
    rows = [cells for _, cells in sample]
    start = _count_rows_of_words(rows)
    body = rows[start : start + _JUDGED_ROWS]
    width = max(map(len, rows[start:]))
    names = [str(number + 1) for number in range(width)]
    headed = start > 0 and 2 * _filled(rows[start - 1]) > max(map(_filled, body))
    if headed:
        names = [name.strip() for name in rows[start - 1] + [""] * (width - len(rows[start - 1]))]
    peptide = guess_column(body, names, request, source, may_be_list=not headed)
    return Layout(start - headed, int(headed), names, peptide)


def guess_column(
    body: list[list[str]],
    names: list[str],
    request: Request,
    source: str | None,
    may_be_list: bool = False,
) -> int | None:
    """The column asked for, else the one that holds peptides; None if they all do."""
    if request.column is not None:
        return columns.require(names, request.column, source)
    judged = {
        i: cells for i in range(len(names))[:_JUDGED_COLUMNS] if (cells := column_of(body, i))
    }
    grades = {index: usual_grade(cells) for index, cells in judged.items()}
    best = max(grades.values(), default=Grade.UNREADABLE)
    likely = [index for index in grades if grades[index] == best]
    if len(judged) < 2:
        return likely[0] if likely else 0
    if may_be_list and not request.named():
        first = next(iter(judged.values()))[0]
        if len(body) == 1 and (len(judged) > 2 or first.isupper() or grade(first)):
            return None
        alike = all(i in likely or (grades[i] and judged[i][0].isupper()) for i in grades)
        if best and len(likely) > 1 and (alike or len(set(map(_filled, body))) > 1):
            return None
    if best and len(likely) == 1:
        return likely[0]
    problem = f"no column seems to hold peptides in a row such as {columns.listing(body[0])}"
    if best:
        problem = f"columns {columns.listing([names[i] for i in likely])} could all hold peptides"
    raise DataError(f"{source}: {problem}; choose one with --column")


def _count_rows_of_words(rows: list[list[str]]) -> int:
    for at, cells in enumerate(rows[:-1]):
        if not _is_words(cells[:_JUDGED_COLUMNS], rows[at + 1 : at + 1 + _JUDGED_ROWS]):
            return at
    return len(rows) - 1 if max(map(grade, rows[-1][:_JUDGED_COLUMNS])) else 0


def _is_words(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row is a title, or a header of names that no program is known to use."""
    best = max(map(grade, cells))
    autocapitalised = all(len(row) == 1 and row[0].istitle() for row in [cells, *below])
    if best == Grade.SURE or (best and autocapitalised):
        return False
    if _filled(cells) > 1 and not (best == Grade.SMALL_LETTERS and cells[0][-1:].isdigit()):
        over = [c for i, c in enumerate(cells) if usual_grade(column_of(below, i)) == Grade.SURE]
        if over:
            return not any(cell.isupper() for cell in over)
    return best < Grade.SMALL_LETTERS and any(is_prose(cell) for cell in cells)


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")
