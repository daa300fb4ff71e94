"""What the readers return."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from adrasteia.arrays import Bytes, Integers
from adrasteia.strings import Strings


@dataclass
class Proteins:
    """Whole FASTA records, in file order."""

    residues: Bytes  # codes, with alphabet.END after each protein
    starts: Integers  # protein i is residues[starts[i] : starts[i + 1] - 1]
    headers: Strings  # valid UTF-8, without the `>`
    counts: Integers  # how often each of the 32 codes occurs in `residues`
    empty: int  # records with no residues, which are left out


@dataclass
class HeaderFields:
    """The parts of FASTA headers. A part that a header lacks is empty, or -1 for the taxon."""

    protein: Strings
    accession: Strings
    description: Strings
    organism: Strings
    taxon: Integers
    gene: Strings


@dataclass
class PeptideList:
    """Peptides as the user listed them, one entry for each, repeats included."""

    # Upper-case letters; or, for a discontinuous epitope, "R377, Q408" by rising position.
    sequences: Strings
    # The user's name for each, else the text as written. May be the same object as `sequences`.
    names: Strings
    errors: Integers | None = None  # a `k` column, with -1 where its cell is blank
    groups: Strings | None = None  # each entry's group, empty for none
    carried: dict[str, Strings] = field(default_factory=dict)  # the table's other columns
    notices: list[str] = field(default_factory=list)  # for standard error
    files: list[Path] = field(default_factory=list)  # where it came from; never to be overwritten
