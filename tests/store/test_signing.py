import random

import numpy as np
import pytest

from adrasteia._native import signing
from adrasteia.alphabet import END, STANDARD, STOP, code
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import PADDING

pytestmark = pytest.mark.sanitize

DIMER_CLASS = {code(letter): number for number, letter in enumerate(STANDARD)}


def piece_bits(scheme, piece):
    """The code of a piece, as docs/index-format.md defines it."""
    first = 441 if 2 in scheme.pieces and scheme.width >= 1024 else 0
    if len(piece) == 2 and first:
        return [21 * DIMER_CLASS.get(piece[0], 20) + DIMER_CLASS.get(piece[1], 20)]
    packed = sum(residue << 5 * place for place, residue in enumerate(reversed(piece)))
    bits = []
    for nth in range(scheme.bits_per_piece):
        mixed = (packed | (len(piece) + 8 * nth) << 32) * 0x9E3779B97F4A7C15 % 2**64
        mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93 % 2**64
        bits.append(first + ((mixed >> 32) * (scheme.width - first) >> 32))
    return bits


def plain_slices(text, scheme):
    slices = np.zeros((scheme.width, scheme.slice_bytes(len(text))), np.uint8)
    for block in range(len(text) // scheme.block + 1):
        start = max(0, block * scheme.block - scheme.overlap)
        window = text[start : (block + 1) * scheme.block].tobytes()
        pieces = {window[i : i + n] for n in scheme.pieces for i in range(len(window) - n + 1)}
        for piece in pieces:
            if END not in piece and STOP not in piece:
                for bit in piece_bits(scheme, piece):
                    slices[bit, block >> 3] |= 1 << (block & 7)
    return slices


def random_text(seed, size):
    return np.pad(np.random.default_rng(seed).integers(0, 28, size, np.uint8), PADDING)


@pytest.mark.parametrize("seed", range(30))
def test_slices_equal_the_plain_reference(seed):
    rng = random.Random(seed)
    scheme = Scheme(
        width=rng.choice([32, 33, 1023, 1024, 3584, 65535, 65536, rng.randint(32, 9000)]),
        pieces=tuple(sorted(rng.sample(range(2, 7), rng.randint(1, 5)))),
        bits_per_piece=rng.choice([1, 1, 2, 8]),
        block=rng.choice([64, 256, 512, rng.randint(64, 512)]),
        overlap=rng.choice([16, 64, rng.randint(16, 64)]),
    )
    text = random_text(seed, rng.choice([1, 2, 3, 256, 1000, 3000]))
    assert np.array_equal(signing.sign(text, scheme), plain_slices(text, scheme))


@pytest.mark.parametrize("size", [64 * 512 - 2 * PADDING, 64 * 512 - PADDING + 1, 70_000])
def test_blocks_on_both_sides_of_a_tile_edge(size):
    scheme, text = Scheme(block=64), random_text(size, size)
    slices = signing.sign(text, scheme)
    assert slices.ctypes.data % 64 == 0
    assert np.array_equal(slices, plain_slices(text, scheme))


@pytest.mark.parametrize("seed", range(10))
def test_ambiguous_stretches(seed):
    rng = np.random.default_rng(seed)
    text = rng.choice([code(letter) for letter in STANDARD + "UO*-"], 2000 + seed).astype(np.uint8)
    places = [*rng.choice(len(text), 12, replace=False), len(text) - 1]
    text[places] = [code("BZJX"[i % 4]) for i in range(len(places))]
    assert signing.find_ambiguous(text).tolist() == sorted({place // 32 for place in places})
