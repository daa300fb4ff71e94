"""How far the text of a cell looks like a peptide, or like words about peptides."""

import re
from enum import IntEnum

from adrasteia import limits
from adrasteia.errors import DataError
from adrasteia.inputs.columns import PEPTIDE_NAMES, simplified

MISSING = frozenset({"", "-", "NA", "N/A", "#N/A", "n/a", "NaN", "nan", "NULL", "null", "None"})

_SHORTEST_TELLING = 5  # shorter strings of capitals are as likely to be genes
_TITLE_WORD = r"(?i)\b(peptides?|sequences?|epitopes?|list|table|results?|report|export(ed)?)\b"
_WORDS = r"\b[A-Z][a-z]{3,}\b|\b[a-z]{2,}_[a-z]{2,}\b|\b[a-z]+ [a-z]+ [a-z]+\b.*[:.,0-9]"


class Grade(IntEnum):
    UNREADABLE = 0
    POSSIBLE = 1
    SMALL_LETTERS = 2
    SURE = 3


def grade(text: str) -> Grade:
    text = text.strip()
    if len(text) > limits.MAX_PEPTIDE_LENGTH:
        return Grade.SURE if text.isalpha() else Grade.UNREADABLE
    size = len(text)
    if not _is_plain(text):
        from adrasteia.inputs.notation import CASE_REMARK, CHARGE_REMARK, read_notation

        try:
            reading = read_notation(text, limits.MAX_PEPTIDE_LENGTH)
        except DataError:
            return Grade.UNREADABLE
        if CASE_REMARK in reading.remarks:
            return Grade.POSSIBLE
        size = sum(map(len, reading.sequences)) - 2 * (CHARGE_REMARK in reading.remarks)
    if size < _SHORTEST_TELLING or is_prose(text):
        return Grade.POSSIBLE
    return Grade.SMALL_LETTERS if text.islower() else Grade.SURE


def is_prose(text: str) -> bool:
    text = text.strip()
    if simplified(text) in PEPTIDE_NAMES or text == "x" or text.startswith("sep="):
        return True  # R calls an unnamed column x; Excel may name the separator first.
    if _is_plain(text):
        return False
    before_brackets = re.sub(r"[(\[{<].*", "", text[:200])
    spaced = before_brackets.replace("_", " ").strip()
    if " " in spaced and re.search(_TITLE_WORD, spaced):
        return True
    return "-" not in text.partition(" ")[0] and bool(re.search(_WORDS, before_brackets))


def _is_plain(text: str) -> bool:
    return text.isascii() and text.isalpha() and (text.isupper() or text.islower())


def column_of(rows: list[list[str]], index: int) -> list[str]:
    """A column's cells, less those that are missing."""
    return [row[index] for row in rows if index < len(row) and row[index].strip() not in MISSING]


def usual_grade(cells: list[str]) -> Grade:
    """The grade that at least half of the cells reach."""
    return sorted(map(grade, cells))[len(cells) // 2] if cells else Grade.UNREADABLE
