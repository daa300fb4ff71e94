from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from adrasteia.arrays import Bytes, Integers, Words

PAIR: np.dtype[np.void]

class TooManyWords(Exception): ...

class Batch:
    def __init__(
        self, sequences: Sequence[str], matrix: NDArray[np.int32], settings: Mapping[str, object]
    ) -> None: ...
    @property
    def profile_bytes(self) -> int: ...
    def search(
        self, text: Bytes, starts: Words, exhaustive: bool, stop: Bytes
    ) -> tuple[NDArray[np.void], dict[str, int]]: ...
    def align(
        self, text: Bytes, starts: Words, pairs: NDArray[np.void], stop: Bytes
    ) -> tuple[Bytes, Integers, Integers]: ...
