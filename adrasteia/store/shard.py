"""A shard: whole proteins, their headers and their bit slices."""

from dataclasses import dataclass

from adrasteia.arrays import Bytes, Words
from adrasteia.strings import Strings

PADDING = 1024  # zero bytes on each side of the residues, so that kernels may overrun


@dataclass
class Shard:
    """Array sizes are checked on opening. Their contents are not: check offsets before use."""

    label: str  # names the shard's file in messages
    first_protein: int  # in the whole database
    text: Bytes  # padding, residue codes with alphabet.END after each protein, padding
    starts: Words  # protein i is text[starts[i] : starts[i + 1] - 1]; starts[0] is PADDING
    headers: Strings
    ambiguous: Words  # each i for which text[32 * i : 32 * i + 32] holds B, Z, J or X, rising
    slices: Bytes | None  # width rows of Scheme.slice_bytes; None for a FASTA read directly
