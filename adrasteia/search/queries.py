"""From the user's list to the distinct peptides that are searched, and back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adrasteia.arrays import NO_INTEGERS, Bytes, Flags, Integers, bounds_of, runs
from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.records import PeptideList
from adrasteia.limits import MAX_EPITOPE_SPAN, MAX_PEPTIDE_LENGTH
from adrasteia.search.records import Records
from adrasteia.strings import Strings


class Peptides(NamedTuple):
    """Distinct peptides. Peptide i is codes[offsets[i]:offsets[i + 1]]."""

    text: Strings
    codes: Bytes
    offsets: Integers
    lengths: Integers
    longest: int
    errors: Integers  # the most that any of its queries allows
    sites: Integers  # beside `codes`: a discontinuous epitope's positions, else 0; empty if none

    def discontinuous(self) -> Flags:
        if not len(self.sites):
            return np.zeros(len(self.lengths), np.bool_)
        return self.sites[self.offsets[:-1]] > 0

    def holding(self, letters: bytes) -> Flags:
        """Which peptides hold any of the letters."""
        found = np.zeros(len(self.lengths), np.bool_)
        for letter in letters:
            places = np.flatnonzero(self.codes == letter & 31)
            found[self.offsets.searchsorted(places, "right") - 1] = True
        return found


class Queries(NamedTuple):
    """One query for each name under which a peptide is reported."""

    names: Strings
    peptide: Integers
    errors: Integers
    groups: Strings | None
    carried: dict[str, Strings]
    by_peptide: Integers  # the queries, sorted by peptide; empty if query i is peptide i
    bounds: Integers  # peptide i has by_peptide[bounds[i]:bounds[i + 1]]

    def expand(self, hits: Records) -> Records:
        """A copy of each peptide's hit for each of its queries that allows so many errors."""
        if not len(self.by_peptide):
            return hits
        firsts = self.bounds.take(hits["peptide"])
        counts = self.bounds[1:].take(hits["peptide"]) - firsts
        copies = hits.repeat(counts)
        copies["query"] = queries = self.by_peptide.take(runs(firsts, counts))
        return copies.compress(copies["errors"] <= self.errors.take(queries))


def make_queries(
    listed: PeptideList, k: int | Sequence[int] | None, unlimited: bool
) -> tuple[Peptides, Queries]:
    """With `unlimited`, a peptide that is given no k allows all but one of its residues wrong."""
    if not len(listed.sequences):
        raise DataError("there are no peptides to search for")
    firsts, peptide = listed.sequences.number_distinct()
    repeats = len(firsts) < len(peptide)
    text = listed.sequences.take(firsts) if repeats else listed.sequences
    codes, offsets, sites = _encode(text)
    lengths = offsets[1:] - offsets[:-1]
    longest = int(lengths.max())
    if longest > MAX_PEPTIDE_LENGTH:
        raise DataError(f"a peptide has over {MAX_PEPTIDE_LENGTH:,} residues: use blastp for it")
    errors = _errors(listed, k, lengths.take(peptide) if repeats else lengths, unlimited)
    names, groups, most = listed.names, listed.groups, errors
    by_peptide = bounds = NO_INTEGERS
    if repeats:
        most = np.zeros(len(firsts), np.int64)
        np.maximum.at(most, peptide, errors)
        if not listed.carried:
            kept = _unrepeated(listed, firsts, peptide, errors)
            names = text if names is listed.sequences and kept is firsts else names.take(kept)
            groups = groups and groups.take(kept)
            peptide, errors = peptide.take(kept), errors.take(kept)
        if len(firsts) < len(peptide):
            by_peptide, bounds = peptide.argsort(kind="stable"), bounds_of(np.bincount(peptide))
    return (
        Peptides(text, codes, offsets, lengths, longest, most, sites),
        Queries(names, peptide, errors, groups, listed.carried, by_peptide, bounds),
    )


def _encode(text: Strings) -> tuple[Bytes, Integers, Integers]:
    if text.data.min() >= ord("A"):
        return text.data & np.uint8(31), text.offsets, NO_INTEGERS
    residues, sites = [], []
    for peptide in text.tolist():
        if peptide.isalpha():
            residues.append(peptide)
            sites += [0] * len(peptide)
            continue
        parts = peptide.split(", ")
        residues.append("".join(part[0] for part in parts))
        sites += [int(part[1:]) for part in parts]
        if sites[-1] - sites[-len(parts)] >= MAX_EPITOPE_SPAN:
            raise DataError(f"the epitope {peptide} spans over {MAX_EPITOPE_SPAN:,} residues")
    packed = Strings.of(residues)
    return packed.data & np.uint8(31), packed.offsets, np.array(sites, np.int64)


def _errors(
    listed: PeptideList, k: int | Sequence[int] | None, lengths: Integers, unlimited: bool
) -> Integers:
    if k is None:
        errors = lengths - 1 if unlimited else np.zeros(len(lengths), np.int64)
    else:
        given = np.array(k, ndmin=1)
        if given.dtype.kind not in "iu" or given.ndim != 1 or given.min() < 0:
            raise UsageError(f"k must be a whole number from 0, or one for each peptide, not {k}")
        if len(given) not in (1, len(lengths)):
            raise UsageError(f"k has {len(given)} values for {len(lengths):,} peptides")
        errors = np.empty(len(lengths), np.int64)
        errors[:] = np.minimum(given.astype(np.uint64), 1 << 62)
    if listed.errors is not None:
        errors = np.where(listed.errors >= 0, listed.errors, errors)
    too_many = errors >= lengths
    if too_many.any():
        first = int(too_many.argmax())
        raise UsageError(
            f"k must be less than the peptide's length, but k is {errors[first]} and "
            f"{listed.names[first]} has {lengths[first]} residues"
        )
    return errors


def _unrepeated(
    listed: PeptideList, firsts: Integers, peptide: Integers, errors: Integers
) -> Integers:
    """The entries that differ from every earlier one in peptide, name, group or k."""
    texts = [x for x in (listed.names, listed.groups) if x and x is not listed.sequences]
    if not texts and errors.min() == errors.max():
        return firsts
    keys = np.stack([peptide, errors, *(text.number_distinct()[1] for text in texts)], axis=1)
    bounds = np.arange(len(keys) + 1) * keys[0].nbytes
    return Strings(keys.view(np.uint8).ravel(), bounds).number_distinct()[0]
