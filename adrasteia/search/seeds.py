"""Indexing the peptides: which words of them to look up, and the tables that hold those words.

If a peptide with k errors is cut into k + 1 parts, one part is exact. If it is cut into half as
many, one part has at most one error, and so still matches a word with one hole or one gap in it.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from adrasteia._native.search import make_seeds
from adrasteia.arrays import Bytes, Integers, Words
from adrasteia.search.queries import Peptides


class SeedTable(NamedTuple):
    mask: int
    stride: int
    fold: bool
    bloom: Words
    buckets: Words
    seeds: Bytes


class Word(NamedTuple):
    """One way in which a part shows in the text."""

    span: int
    hole: int = 0  # a byte that is not compared; 0 for none
    offset: int = 0  # in the part
    gap: int = 0  # n drops the peptide's residue at byte n; -n is an extra one in the protein

    @property
    def mask(self) -> int:
        return (1 << 8 * self.span) - 1 - (0xFF << 8 * self.hole if self.hole else 0)

    @property
    def weight(self) -> int:
        return self.span - bool(self.hole)


class Cutting(NamedTuple):
    """How peptides are cut: into exact parts, or parts with one error and perhaps an exact one."""

    exact_length: int
    exact_words: tuple[Word, ...]
    loose_length: int = 0
    loose_words: tuple[Word, ...] = ()
    stride: int = 1  # the text is looked up at every stride-th position

    def parts(self, errors: Integers) -> tuple[Integers, Integers]:
        """How many loose and how many exact parts each peptide needs."""
        loose = (errors + 1) // 2 if self.loose_length else np.zeros_like(errors)
        return loose, errors + 1 - 2 * loose

    @property
    def masks(self) -> list[int]:
        return sorted({word.mask for word in self.exact_words + self.loose_words})


@cache
def cuttings(indels: bool) -> Sequence[Cutting]:
    found = [
        Cutting(span + stride - 1, tuple(Word(span, 0, at) for at in range(stride)), stride=stride)
        for span in range(1, 9)
        for stride in (1, 2, 4)
    ]
    for length in range(3, 8 if indels else 9):
        words = [Word(length - 1), Word(length - 1, offset=1)]
        words += [Word(length, hole) for hole in range(1, length - 1)]
        if indels:  # a gap at an end, or an insertion next to one, leaves one of the first two
            words += [Word(length - 1, gap=at) for at in range(1, length - 1)]
            words += [Word(length + 1, at, gap=-at) for at in range(2, length - 1)]
        found.append(Cutting(length - 1, (Word(length - 1),), length, tuple(words)))
    return found


def make_table(
    peptides: Peptides, chosen: Integers, cutting: Cutting, mask: int, fold: bool, indels: bool
) -> SeedTable:
    """The table of the chosen peptides' words that have this mask."""
    loose, exact = (
        np.array([(w.offset, w.gap) for w in words if w.mask == mask], np.int64).reshape(-1, 2)
        for words in (cutting.loose_words, cutting.exact_words)
    )
    tables = make_seeds(peptides, chosen, cutting, loose, exact, mask, fold, indels)
    return SeedTable(mask, cutting.stride, fold, *tables)
