"""Gathering peptides as written into a PeptideList, with what must be said about them."""

from __future__ import annotations

import os
from collections.abc import Sequence

import numpy as np

from adrasteia._native import residues
from adrasteia.alphabet import CODES
from adrasteia.arrays import NO_INTEGERS, Integers
from adrasteia.errors import DataError
from adrasteia.inputs.recognise import are_nucleotides
from adrasteia.inputs.records import PeptideList
from adrasteia.strings import Strings

_JUDGED_BYTES = 100_000
_QUOTED_CHARACTERS = 60


def quote(text: str) -> str:
    """A user's text, made short and safe for a message."""
    return repr(text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "...")


class Collector:
    """Takes peptides a batch at a time, so that bad input is refused as soon as it is met."""

    def __init__(self, source: str | None, max_length: int, skip_invalid: bool) -> None:
        self.source = source  # None for arguments
        self.unit = "line" if source else "peptide"
        self.max_length = max_length
        self.skip_invalid = skip_invalid
        self._parts: list[PeptideList] = []
        self._notices: list[str] = []
        self._tallies: dict[str, tuple[int, str]] = {}  # how often, and the first case

    def place(self, number: int) -> str:
        return f"{self.source}, {self.unit} {number}" if self.source else f"{self.unit} {number}"

    def notice(self, message: str) -> None:
        self._notices.append(f"{self.source}: {message}" if self.source else message)

    def tally(self, message: str, number: int, detail: str = "") -> None:
        """Count one more case of `message`, whose {} stands for the count."""
        count, first = self._tallies.get(message) or (0, f"{self.unit} {number}{detail}")
        self._tallies[message] = count + 1, first

    def reject(self, number: int, cause: str) -> None:
        if not self.skip_invalid:
            raise DataError(f"{self.place(number)}: {cause}")
        self.tally("skipped {} invalid", number, f": {cause}")

    def add(self, written: PeptideList, numbers: Integers | Sequence[int]) -> None:
        """Add entries whose `sequences` are still as written. An empty name stands for none."""
        texts = written.sequences
        unusual = NO_INTEGERS
        if not residues.are_plain(texts.data, texts.offsets, self.max_length):
            found = residues.extract(texts.data, texts.offsets, self.max_length)
            written.sequences = Strings(*found)
            unusual = np.flatnonzero(written.sequences.lengths() == 0)
        if len(unusual):
            written = self._read_unusual(written, texts, unusual, numbers)
        elif written.names is not texts and not written.names.lengths().all():
            written.names = _or_else(written.names, texts)
        self._parts.append(written)

    def _read_unusual(
        self,
        entries: PeptideList,
        texts: Strings,
        unusual: Integers,
        numbers: Integers | Sequence[int],
    ) -> PeptideList:
        from adrasteia.inputs.notation import Reading, read_notation

        known: dict[str, Reading] = {}
        members = np.ones(len(texts), np.int64)
        sequences, names, groups = [], [], []
        for row, text in zip(unusual.tolist(), texts.take(unusual).tolist(), strict=True):
            try:
                reading = known.get(text) or read_notation(text, self.max_length)
            except DataError as error:
                is_file = not self.source and os.path.isfile(text)
                cause = "it is a file, which -q reads" if is_file else error
                self.reject(numbers[row], f"cannot read {quote(text)} as a peptide: {cause}")
                members[row] = 0
                continue
            known[text] = reading
            for remark in sorted(reading.remarks):
                self.tally(remark + ", in {}", numbers[row], f": {quote(text)}")
            sequences += reading.sequences
            names += reading.names
            if (size := len(reading.names)) > 1:
                members[row] = size
            groups += [text.strip() if size > 1 else ""] * size

        rows = np.repeat(np.arange(len(texts)), members)
        order = rows.copy()
        order[np.isin(rows, unusual)] = len(texts) + np.arange(len(sequences))

        def patched(column: Strings, values: list[str]) -> Strings:
            return Strings.concatenate([column, Strings.of(values)]).take(order)

        result = PeptideList(patched(entries.sequences, sequences), patched(texts, names))
        if entries.names is not texts:
            result.names = _or_else(entries.names.take(rows), result.names)
        if any(groups):
            result.groups = patched(_blanks(len(texts)), groups)
        if entries.groups is not None:
            result.groups = _or_else(entries.groups.take(rows), _groups(result))
        result.errors = None if entries.errors is None else entries.errors[rows]
        result.carried = {name: column.take(rows) for name, column in entries.carried.items()}
        return result

    def finish(self) -> PeptideList:
        counted = []
        for message, (count, first) in self._tallies.items():
            entries = "1 entry" if count == 1 else f"{count:,} entries"
            counted.append(f"{message.format(entries)} ({'first at ' * (count > 1)}{first})")
        if not any(len(part.sequences) for part in self._parts) and (self.source or counted):
            raise DataError("; ".join([f"{self.source or 'the list'} holds no peptides", *counted]))
        for message in counted:
            self.notice(message)
        result = self._parts[0] if len(self._parts) == 1 else _joined(self._parts)
        if _are_nucleotides(result.sequences):
            self.notice("the sequences look like nucleotides, but are searched as peptides")
        result.notices = self._notices
        return result


def _are_nucleotides(sequences: Strings) -> bool:
    if not len(sequences) or sequences[0].strip("ACGTUN"):
        return False
    return are_nucleotides(np.bincount(sequences.data[:_JUDGED_BYTES] % CODES, minlength=CODES))


def _blanks(count: int) -> Strings:
    return Strings(np.empty(0, np.uint8), np.zeros(count + 1, np.int64))


def _groups(entries: PeptideList) -> Strings:
    return _blanks(len(entries.sequences)) if entries.groups is None else entries.groups


def _or_else(preferred: Strings, fallback: Strings) -> Strings:
    order = np.arange(len(preferred)) + len(preferred) * (preferred.lengths() == 0)
    return Strings.concatenate([preferred, fallback]).take(order)


def _joined(parts: list[PeptideList]) -> PeptideList:
    sequences = Strings.concatenate([part.sequences for part in parts])
    result = PeptideList(sequences, sequences)
    if any(part.names is not part.sequences for part in parts):
        result.names = Strings.concatenate([part.names for part in parts])
    if any(part.groups is not None for part in parts):
        result.groups = Strings.concatenate([_groups(part) for part in parts])
    if errors := [part.errors for part in parts if part.errors is not None]:
        result.errors = np.concatenate(errors)
    for name in parts[0].carried:
        result.carried[name] = Strings.concatenate([part.carried[name] for part in parts])
    return result
