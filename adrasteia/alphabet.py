"""Residue codes: A to Z are 1 to 26 (the ASCII letter's low five bits)."""

import numpy as np

from adrasteia.arrays import Bytes

END = 0  # follows every protein
STOP = 27  # `*`
CODES = 32
LETTERS = "-ABCDEFGHIJKLMNOPQRSTUVWXYZ*????"
STANDARD = "ACDEFGHIKLMNPQRSTVWY"

_LETTER_OF: Bytes = np.frombuffer(LETTERS.ljust(256, "?").encode(), np.uint8)


def code(letter: str) -> int:
    return LETTERS.index(letter)


def spell(codes: Bytes) -> Bytes:
    """The ASCII letters of residue codes."""
    return _LETTER_OF.take(codes)
