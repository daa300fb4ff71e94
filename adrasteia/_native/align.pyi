from collections.abc import Container, Sequence

import numpy as np
from numpy.typing import NDArray

from adrasteia.arrays import Bytes, Integers
from adrasteia.search.matching import Matching
from adrasteia.search.queries import Peptides
from adrasteia.search.records import Records
from adrasteia.store.shard import Shard
from adrasteia.strings import Strings

TEXTS: tuple[str, ...]

class Reader:
    def __init__(self, shards: Sequence[Shard], peptides: Peptides, matching: Matching) -> None: ...
    def describe(self, hits: Records, names: Container[str]) -> dict[str, Strings]: ...
    def score(
        self, hits: Records, matrix: NDArray[np.int32], gap_open: int, gap_extend: int
    ) -> Integers: ...
    def edges(self, hits: Records) -> Bytes: ...
    def protein_lengths(self, hits: Records, rows: Integers) -> Integers: ...
