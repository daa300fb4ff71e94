"""What the statistics need to know of a whole database."""

from typing import NamedTuple

import numpy as np

from adrasteia.alphabet import CODES, END, STOP
from adrasteia.arrays import Integers

SHORT = 256


class Census(NamedTuple):
    counts: Integers  # how often each residue code occurs
    short_lengths: Integers  # how many proteins have each length below SHORT
    empty: int  # records left out for having no residues

    @property
    def proteins(self) -> int:
        return int(self.counts[END])

    @property
    def residues(self) -> int:
        """Letters only: a stop is not a residue."""
        return int(self.counts[END + 1 : STOP].sum())

    def plus(self, other: "Census") -> "Census":
        return Census(
            self.counts + other.counts,
            self.short_lengths + other.short_lengths,
            self.empty + other.empty,
        )

    def notices(self) -> list[str]:
        records = "record" if self.empty == 1 else "records"
        return [f"Left out {self.empty:,} empty {records}."] if self.empty else []


NOTHING = Census(np.zeros(CODES, np.int64), np.zeros(SHORT, np.int64), 0)
