"""Names for the NumPy array types that pass between layers."""

from typing import TYPE_CHECKING, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Bytes: TypeAlias = "NDArray[np.uint8]"
Flags: TypeAlias = "NDArray[np.bool_]"
Floats: TypeAlias = "NDArray[np.float64]"
Integers: TypeAlias = "NDArray[np.int64]"
Words: TypeAlias = "NDArray[np.uint32]"

NO_INTEGERS: Integers = np.empty(0, np.int64)
