"""Cleavage rules."""

import numpy as np

from adrasteia.alphabet import CODES, END, STOP, code
from adrasteia.arrays import Bytes, Flags
from adrasteia.errors import UsageError
from adrasteia.search.records import Records

# Cuts after any of the first letters unless one of the second follows, and before any of the third.
ENZYMES = {
    "trypsin": ("KR", "P", ""),
    "trypsin/p": ("KR", "", ""),
    "lys-c": ("K", "P", ""),
    "lys-c/p": ("K", "", ""),
    "lys-n": ("", "", "K"),
    "arg-c": ("R", "P", ""),
    "asp-n": ("", "", "D"),
    "glu-c": ("DE", "P", ""),
    "chymotrypsin": ("FLWY", "P", ""),
    "pepsin": ("FL", "P", ""),
    "elastase": ("AILV", "P", ""),
    "cnbr": ("M", "", ""),
}


def cleavage_table(name: str) -> Flags:
    """table[a, b] says whether a peptide may end between codes a and b."""
    spellings = {known.replace("-", ""): rule for known, rule in ENZYMES.items()}
    rule = spellings.get(name.lower().replace("-", "").replace("_", ""))
    if rule is None:
        raise UsageError(f"unknown enzyme {name!r}: choose from {', '.join(ENZYMES)}")
    after, unless, before = ([code(letter) for letter in letters] for letters in rule)
    table = np.zeros((CODES, CODES), np.bool_)
    table[after, :] = True
    table[:, unless] = False
    table[:, [*before, END, STOP]] = True
    table[[END, STOP], :] = True
    return table


def fits_cleavage(table: Flags, hits: Records, edges: Bytes, semi: bool) -> Flags:
    """A start just after a protein's first methionine fits too, since cells remove it."""
    before, first, last, after = edges
    starts_well = table[before, first] | ((hits["start"] == 1) & (before == code("M")))
    fits: Flags = starts_well | table[last, after] if semi else starts_well & table[last, after]
    return fits
