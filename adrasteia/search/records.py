"""Hits as the kernels see them. ext/common/hit.pxd declares the same record."""

from typing import Any, TypeAlias

import numpy as np

Records: TypeAlias = np.ndarray[Any, np.dtype[np.void]]

HIT = np.dtype(
    [
        ("protein", np.int64),
        ("level", np.int64),
        ("start", np.uint32),
        ("peptide", np.uint32),
        ("query", np.uint32),
        ("length", np.uint16),
        ("errors", np.uint16),
    ]
)
