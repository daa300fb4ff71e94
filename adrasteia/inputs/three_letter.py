"""Peptides in the three-letter code."""

import re

from adrasteia.errors import DataError

_NAMES = (
    "ALA ASX CYS ASP GLU PHE GLY HIS ILE XLE LYS LEU MET "
    "ASN PYL PRO GLN ARG SER THR SEC VAL TRP XAA TYR GLX"
)
ONE_LETTER = dict(zip(_NAMES.split(), "ABCDEFGHIJKLMNOPQRSTUVWXYZ", strict=True))

_SEPARATORS = re.compile(r"[-.\s]+")
_RUN_TOGETHER = re.compile(r"(?:[A-Z][a-z]{2}){2,}")


def read_three_letter(text: str, remarks: set[str]) -> str | None:
    """The one-letter spelling, or None if the text is not in the three-letter code."""
    if _RUN_TOGETHER.fullmatch(text):
        words = [text[i : i + 3] for i in range(0, len(text), 3)]
    else:
        words = _SEPARATORS.split(text)
    if len(words) < 2:
        return None
    if words[-1].upper() == "TER":
        words.pop()
    # pSer is phosphoserine, and D-Ala the mirror image of alanine.
    names = [word[1:] if word in ("pSer", "pThr", "pTyr") else word for word in words]
    if any(name.istitle() and name.upper() in ONE_LETTER for name in names):
        names = [name for name in names[:-1] if name not in ("D", "L")] + names[-1:]
        for name in names:
            if name.upper() not in ONE_LETTER:
                raise DataError(f"{name[:20]!r} is not a three-letter residue code")
    elif not all(name.upper() in ONE_LETTER for name in names):
        return None
    elif "-" not in text:
        remarks.add("words such as ALA are read as three-letter codes, not as three residues")
    return "".join(ONE_LETTER[name.upper()] for name in names)
