"""What a BLASTP search can be asked, and the one place where that is checked."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from adrasteia.blast.systems import SYSTEMS, System
from adrasteia.errors import UsageError

MAX_QUERY_LENGTH = 60_000  # the hit finder numbers diagonals in 16 bits
SHORT_QUERY = 30  # NCBI advises blastp-short below this length
LONG_QUERY = 100  # from here on, seeding is stricter
TASKS = {"blastp": ("BLOSUM62", 3), "blastp-short": ("PAM30", 2)}  # matrix and word size
LOOKUPS = ("table", "automaton")
UNGAPPED = ("vector", "profile", "matrix", "doublet")  # in the order of blast.h
GAPPED = ("vector", "reordered", "plain")

_LARGEST_TABLE_WORD = 4
_EXTRA_THRESHOLD = {2: 0, 3: 0, 4: 2, 5: 7}  # by word size


@dataclass(frozen=True, kw_only=True)
class BlastOptions:
    """Options left as None take the usual value for the task and the matrix."""

    task: str = "blastp"
    evalue: float = 10.0
    max_targets: int = 500  # proteins for each query
    matrix: str | None = None
    gap_open: int | None = None  # a gap of n residues costs gap_open + n * gap_extend
    gap_extend: int | None = None
    word_size: int | None = None
    threshold: int | None = None
    mask: bool = False
    exhaustive: bool = False

    # The engine's techniques. docs/blastp.md has what each costs and saves.
    ordered_pruning: bool = True
    lookup: str | None = None
    two_hit: bool = True
    ungapped: str = "vector"
    semi_gapped: bool = True
    gapped: str = "vector"
    restricted_insertion: bool = False
    batch_queries: bool = True

    def __post_init__(self) -> None:
        _check_choice("task", self.task, tuple(TASKS))
        if self.matrix_name not in SYSTEMS:
            raise UsageError(
                f"BLASTP has no statistics for the matrix {self.matrix!r}: "
                f"choose from {', '.join(SYSTEMS)}"
            )
        if self.gap_costs not in self.system.gapped:
            supported = ", ".join(f"{costs[0]}/{costs[1]}" for costs in self.system.gapped)
            raise UsageError(
                f"{self.matrix_name} has no statistics for gap costs {self.gap_costs[0]}/"
                f"{self.gap_costs[1]}: the supported open/extend pairs are {supported}"
            )
        if not (isinstance(self.evalue, Real) and 0 < float(self.evalue) < math.inf):
            raise UsageError(f"the E-value cut-off must be a number above 0, not {self.evalue}")
        _check_range("the number of targets", self.max_targets, 1, 2**63 - 1)
        _check_range("the word size", self.letters_in_word, 2, max(_EXTRA_THRESHOLD))
        _check_range("the threshold", self.word_threshold, 1, 1000)
        _check_choice("lookup", self.lookup_kind, LOOKUPS)
        _check_choice("ungapped extension", self.ungapped, UNGAPPED)
        _check_choice("gapped extension", self.gapped, GAPPED)
        if self.lookup_kind == "table" and self.letters_in_word > _LARGEST_TABLE_WORD:
            raise UsageError(f"words of over {_LARGEST_TABLE_WORD} need lookup='automaton'")
        if self.restricted_insertion and self.gapped != "reordered":
            raise UsageError("restricted insertion needs gapped='reordered'")

    @property
    def matrix_name(self) -> str:
        return TASKS[self.task][0] if self.matrix is None else str(self.matrix).upper()

    @property
    def system(self) -> System:
        return SYSTEMS[self.matrix_name]

    @property
    def gap_costs(self) -> tuple[int, int]:
        usual_open, usual_extend = self.system.gap_costs
        return (
            usual_open if self.gap_open is None else self.gap_open,
            usual_extend if self.gap_extend is None else self.gap_extend,
        )

    @property
    def letters_in_word(self) -> int:
        return TASKS[self.task][1] if self.word_size is None else self.word_size

    @property
    def word_threshold(self) -> int:
        usual = self.system.threshold + _EXTRA_THRESHOLD[self.letters_in_word]
        return usual if self.threshold is None else self.threshold

    @property
    def long_query_threshold(self) -> int:
        """One more than usual halves the hits, and a long query has enough to spare."""
        measured = self.matrix_name == "BLOSUM62" and self.letters_in_word == 3
        return self.word_threshold + (measured and self.threshold is None)

    @property
    def lookup_kind(self) -> str:
        usual = "table" if self.letters_in_word <= 3 else "automaton"
        return usual if self.lookup is None else self.lookup

    def next_step(self, longest_query: int) -> str:
        """What to try after finding nothing."""
        if longest_query < SHORT_QUERY:
            short = "a higher --evalue" if self.task != "blastp" else "--task blastp-short"
            return f"For peptides this short, try `adrasteia match -k 2` or {short}."
        return "Try a higher --evalue" + ("." if self.exhaustive else ", or --exhaustive.")


def _check_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f"there is no {what} {value!r}: choose from {', '.join(choices)}")


def _check_range(what: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, Integral):
        raise UsageError(f"{what} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        bound = f"at least {least}" if int(value) < least else f"at most {most:,}"
        raise UsageError(f"{what} must be {bound}, not {value}")
