"""Hits as the kernels see them. ext/common/hit.pxd declares the same record."""

from collections.abc import Sequence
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


def join_hits(parts: Sequence[Records]) -> Records:
    if len(parts) == 1:
        return parts[0]
    # As bytes, because NumPy would copy records field by field.
    return np.concatenate([np.empty(0, np.uint8), *(p.view(np.uint8) for p in parts)]).view(HIT)
