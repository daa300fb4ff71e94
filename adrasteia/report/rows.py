"""What a result offers to the writers: columns, made a batch of rows at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from adrasteia.arrays import Flags, Floats, Integers
from adrasteia.strings import Strings


@dataclass
class Logs:
    """Positive figures held as natural logarithms, since many are too small for a float."""

    values: Floats


@dataclass
class Column:
    values: Strings | Integers | Floats | Logs
    take: Integers | None = None  # row i holds values[take[i]], else values[i]
    missing: Flags | None = None  # rows whose cell is empty


Batch = dict[str, Column]


class Rows(Protocol):
    """A table that the generic writers (tsv, csv, jsonl, parquet, xlsx, data frames) can take."""

    @property
    def columns(self) -> Sequence[str]: ...

    def __len__(self) -> int: ...

    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        """Rows start to stop, which may be none. Several threads may call this at once."""


@dataclass
class Summary:
    """What a peptide search was asked and what it found."""

    database: str
    database_proteins: int
    database_residues: int
    queries: int
    max_errors: int  # the largest k
    shortest_peptide: int
    indels: bool
    il: bool
    grouped: bool
    by_peptide: bool  # the row order
    hits: int  # rows less those added for unmatched peptides
    proteins: int
    unmatched: Strings  # the query_id of each peptide with no row
    cut: dict[str, int]  # hits that each option removed, such as {"--max-p": 3}
    seconds: float


class HitRows(Rows, Protocol):
    """The hits of a peptide search.

    Beside `columns`, `batch` offers:

    - `protein_index`: the protein's number in the database; `protein_length`
    - `span`: the shortest stretch of the protein that holds a hit of each peptide found in it
    - `aligned_peptide`, `aligned_protein`: equally long, with `-` for gaps
    - `alignment`: for each of their columns `=` (match), `~` (a match of unlike letters, through
      --il or an ambiguous letter), `X` (substitution), `I` (extra in the protein) or `D`
    - `context_before`, `context_after`: up to 10 flanking residues
    - `discontinuous`: 1 for a discontinuous epitope, whose aligned columns hold only its sites

    In the row of an unmatched peptide all but `query_id`, `peptide`, `group` and the carried
    columns are missing.
    """

    @property
    def summary(self) -> Summary: ...

    def protein_records(self, indices: Integers) -> tuple[Strings, Strings]:
        """The headers and the sequences of proteins, by `protein_index`."""
