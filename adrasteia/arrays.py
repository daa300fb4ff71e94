"""Names for the NumPy array types that pass between layers."""

from typing import Any, TypeAlias

import numpy as np

Bytes: TypeAlias = np.ndarray[Any, np.dtype[np.uint8]]
Flags: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]
Floats: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
Integers: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
Words: TypeAlias = np.ndarray[Any, np.dtype[np.uint32]]

NO_INTEGERS: Integers = np.empty(0, np.int64)


def runs(firsts: Integers, counts: Integers) -> Integers:
    """firsts[0], firsts[0] + 1, ... (counts[0] of them), then the same from firsts[1], ..."""
    ends = counts.cumsum()
    numbers: Integers = (firsts - ends + counts).repeat(counts)
    numbers += np.arange(len(numbers))
    return numbers


def bounds_of(counts: Integers) -> Integers:
    """Where each of a row of runs starts, and then where the last one ends."""
    bounds = np.zeros(len(counts) + 1, np.int64)
    counts.cumsum(out=bounds[1:])
    return bounds
