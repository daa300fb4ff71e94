"""Which residues of a protein each letter of a peptide matches."""

from functools import cache
from typing import NamedTuple

from adrasteia.alphabet import CODES, LETTERS, code

_ALL = LETTERS[1:27]
_STANDS_FOR = {"B": "DN", "Z": "EQ", "J": "IL", "X": _ALL}


class Matching(NamedTuple):
    strict: tuple[int, ...]  # for each query code, a bit for each code that it matches
    relaxed: tuple[int, ...]  # ... or may match, up to `ambiguous` times in a hit
    indels: bool
    il: bool
    ambiguous: int


@cache
def make_matching(indels: bool, il: bool, ambiguous: int) -> Matching:
    strict, relaxed = [0] * CODES, [0] * CODES
    for letter in _ALL:
        matched = {letter, *_STANDS_FOR.get(letter, "")}
        if il and letter in "IL":
            matched |= {"I", "L"}
        unsure = {
            other for other, residues in _STANDS_FOR.items() if not matched.isdisjoint(residues)
        }
        strict[code(letter)] = _bits(matched)
        relaxed[code(letter)] = _bits(matched | unsure if ambiguous else matched)
    return Matching(tuple(strict), tuple(relaxed), indels, il, ambiguous)


def _bits(letters: set[str]) -> int:
    return sum(1 << code(letter) for letter in letters)
