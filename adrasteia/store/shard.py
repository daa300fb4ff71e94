"""A shard: whole proteins, their headers and their bit slices."""

from dataclasses import dataclass

import numpy as np

from adrasteia.alphabet import spell
from adrasteia.arrays import Bytes, Integers, Words
from adrasteia.errors import DataError
from adrasteia.store.scheme import Scheme
from adrasteia.strings import Strings

PADDING = 1024  # zero bytes on each side of the residues, so that kernels may overrun
_LETTERS = spell(np.arange(256, dtype=np.uint8)).tobytes()


@dataclass
class Shard:
    """Array sizes are checked on opening. Their contents are not: check offsets before use."""

    label: str  # names the shard's file in messages
    first_protein: int  # in the whole database
    text: Bytes  # padding, residue codes with alphabet.END after each protein, padding
    starts: Words  # protein i is text[starts[i] : starts[i + 1] - 1]; starts[0] is PADDING
    headers: Strings
    ambiguous: Words  # each i for which text[32 * i : 32 * i + 32] holds B, Z, J or X, rising
    slices: "Bytes | None"  # width rows of Scheme.slice_bytes; None for a FASTA read directly
    scheme: Scheme | None = None  # how the slices were signed
    identity: str = ""  # a checksum: shards with the same one hold the same data

    @property
    def proteins(self) -> int:
        return len(self.starts) - 1

    def damaged(self, fault: str) -> DataError:
        """The error to raise on finding that the shard's contents make no sense."""
        return damage(self.label, fault)

    def take_headers(self, indices: Integers) -> Strings:
        """The headers of proteins, by their numbers in this shard."""
        try:
            headers = self.headers.take(indices)
        except ValueError:
            raise self.damaged("a header lies outside it") from None
        if not _is_utf8(headers):
            raise self.damaged("a header is not text")
        return headers

    def take_sequences(self, indices: Integers) -> Strings:
        """The letters of proteins, by their numbers in this shard."""
        starts = self.starts.take(indices).astype(np.int64)
        stops = self.starts[1:].take(indices).astype(np.int64) - 1
        try:
            codes = Strings.cut(self.text, starts, stops)
        except ValueError:
            raise self.damaged("a protein lies outside it") from None
        return Strings(
            np.frombuffer(codes.data.tobytes().translate(_LETTERS), np.uint8), codes.offsets
        )


def damage(file: object, fault: str) -> DataError:
    return DataError(f"{file} is damaged ({fault}); rebuild the index with `adrasteia index`")


def _is_utf8(strings: Strings) -> bool:
    if strings.data.max(initial=0) < 0x80:
        return True
    try:
        strings.data.tobytes().decode()
    except UnicodeDecodeError:
        return False
    first_bytes = strings.data[strings.offsets[:-1][strings.lengths() > 0]]
    return not np.any(first_bytes >> 6 == 0b10)
