from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from adrasteia.arrays import Floats, Integers
from adrasteia.search.queries import Peptides
from adrasteia.search.records import Records

class Model:
    def __init__(
        self,
        frequencies: Floats,
        accepts: Sequence[int],
        matrix: NDArray[np.int32] | None,
        gap_open: int,
        gap_extend: int,
    ) -> None: ...
    def fill(
        self,
        peptides: Peptides,
        bounds: Integers,
        log_places: Floats,
        indels: bool,
        levels: Records,
        log_exacts: Floats,
        first: int,
        last: int,
    ) -> bool: ...
