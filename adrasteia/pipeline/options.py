"""The options of a peptide search, all checked in one place."""

from collections.abc import Sequence
from numbers import Integral
from os import PathLike
from typing import NamedTuple

from adrasteia.errors import UsageError
from adrasteia.limits import DEFAULT_MAX_HITS, MAX_AMBIGUOUS
from adrasteia.search.enzymes import cleavage_table
from adrasteia.search.planner import ROUTES
from adrasteia.store.store import Store

DEFAULT_MAX_P = 0.05
EXTRA_COLUMNS = (
    "span",
    "protein_length",
    "aligned_peptide",
    "aligned_protein",
    "log10_p_value",
    "log10_protein_p_value",
)


class Options(NamedTuple):
    """docs/reference.md explains each."""

    k: int | Sequence[int] | None = None
    indels: bool = True
    group: bool = False
    min_peptides: int | None = None
    within: int | None = None
    best: bool = False
    il: bool = False
    ambiguous: int = 0
    enzyme: str | None = None
    semi: bool = False
    taxa: Sequence[int] = ()
    exclude_prefixes: Sequence[str] = ()
    matrix: str | PathLike[str] | None = None
    gap_open: int | None = None
    gap_extend: int | None = None
    background: Store | None = None
    max_p: float | None = DEFAULT_MAX_P
    max_e: float | None = None
    top: int | None = None
    max_hits: int = DEFAULT_MAX_HITS
    by: str = "protein"
    unmatched: bool = False
    extra: Sequence[str] = ()
    route: str = "auto"
    threads: int | None = None
    cluster: str | None = None

    def check(self) -> None:
        for name, lowest, highest in (
            ("min_peptides", 1, None),
            ("within", 1, None),
            ("top", 1, None),
            ("max_hits", 1, None),
            ("threads", 1, 4096),
            ("ambiguous", 0, MAX_AMBIGUOUS),
            ("gap_open", 0, 1000),
            ("gap_extend", 0, 1000),
        ):
            value = getattr(self, name)
            if value is not None and not (
                isinstance(value, Integral) and lowest <= int(value) <= (highest or 1 << 62)
            ):
                bounds = f"from {lowest}" + (f" to {highest}" if highest else "")
                flag = name.replace("_", "-")
                raise UsageError(f"--{flag} must be a whole number {bounds}, not {value}")
        if self.max_p is not None and not 0 <= self.max_p <= 1:
            raise UsageError(f"--max-p must be from 0 to 1, not {self.max_p}")
        if self.max_e is not None and not self.max_e >= 0:
            raise UsageError(f"--max-e must be at least 0, not {self.max_e}")
        _check_choice("--by", [self.by], ("protein", "peptide"))
        _check_choice("--route", [self.route], ROUTES)
        _check_choice("--extra", self.extra, EXTRA_COLUMNS)
        if self.enzyme is not None:
            cleavage_table(self.enzyme)
        elif self.semi:
            raise UsageError("--semi needs --enzyme")
        if self.matrix is None and (self.gap_open, self.gap_extend) != (None, None):
            raise UsageError("--gap-open and --gap-extend need --matrix")
        if not all(isinstance(taxon, Integral) and 0 <= taxon < 1 << 62 for taxon in self.taxa):
            raise UsageError("--taxon takes NCBI taxon numbers, such as 9606")
        if not all(self.exclude_prefixes):
            raise UsageError("--exclude-prefix cannot be empty")


def _check_choice(flag: str, values: Sequence[str], choices: Sequence[str]) -> None:
    for value in values:
        if value not in choices:
            raise UsageError(f"{flag} takes {', '.join(choices)}, not {value!r}")
