"""What each route costs, in nanoseconds of one core. benchmarks/planner.py checks the choices."""

from typing import NamedTuple

import numpy as np

from adrasteia.arrays import Flags, Floats, Integers
from adrasteia.search.seeds import Cutting


class Speeds(NamedTuple):
    """For each residue of the database, unless a comment says otherwise."""

    planes: float  # making the bit planes, once for all peptides
    edit_row: float  # one residue of a peptide in the scan
    substitution_row: float
    filter_cell: float  # for each block: one residue of a peptide at one error level
    filter_row: float  # for each block: reading one residue's slices
    probe: float  # one look-up of a word


SPEEDS = (  # by CPU path
    Speeds(0.26, 0.017, 0.0055, 0.0050, 0.015, 1.80),
    Speeds(0.15, 0.006, 0.0025, 0.0024, 0.015, 0.60),
    Speeds(0.15, 0.003, 0.0017, 0.0010, 0.015, 0.48),
)
STREAMING = 0.12  # reading a residue from memory
CANDIDATE = 8.0  # a word found in the text
DIAGONAL = 0.8  # ... and each diagonal on which its neighbourhood is compared
VERIFY_START, VERIFY_STEP = 45.0, 3.0  # agrep: its masks, and each residue it reads
SEED = 80.0  # putting a word in a table
HIT = 300.0


def scan_cost(speeds: Speeds, window: Floats, gapped: Flags) -> Floats:
    """For each residue. A peptide with no usable window goes through multi-word agrep."""
    rows = np.where(gapped, (window + 3) * speeds.edit_row, window * speeds.substitution_row)
    return np.where(window > 0, rows, 10 * VERIFY_STEP)


def filter_cost(
    speeds: Speeds, passing: Floats, cells: Floats, errors: Integers, scan: Floats, block: int
) -> Floats:
    """For each residue. Blocks that pass are fetched from all over, and scanned."""
    rows = np.minimum(cells / (errors + 1), 3 * errors + 7)
    automaton = rows * (speeds.filter_row + (errors + 1) * speeds.filter_cell) / block
    cost: Floats = automaton + passing * (1.5 * speeds.planes + 1.1 * scan)
    return cost


def pass_cost(speeds: Speeds, cutting: Cutting) -> float:
    """For each residue: looking the text up in a cutting's tables, whatever they hold."""
    return len(cutting.masks) * speeds.probe / cutting.stride + STREAMING


def seed_cost(
    cutting: Cutting,
    lengths: Integers,
    errors: Integers,
    agreement: Floats,
    indels: bool,
    residues: float,
) -> Floats:
    """For each residue and peptide. `agreement` is the chance that one residue matches."""
    loose, exact = cutting.parts(errors)
    candidates, words = np.zeros(len(lengths)), np.zeros(len(lengths))
    for parts, kinds in ((loose, cutting.loose_words), (exact, cutting.exact_words)):
        for word in kinds:
            candidates += parts * agreement**word.weight / cutting.stride
            words += parts
    band = errors * indels
    others = np.maximum(np.minimum(lengths, 16) - cutting.exact_words[0].weight, 0)
    near = 1 - (1 - agreement) ** (2 * band + 1)
    shortfall = (others - errors - 0.5 - others * near) / np.sqrt(others * near * (1 - near) + 0.1)
    plausible = 1 / (1 + np.exp(np.clip(1.8 * shortfall, -30, 30)))
    verifying = VERIFY_START + VERIFY_STEP * (lengths + 3 * band) * (lengths // 64 + 1) * (band > 0)
    each = CANDIDATE + DIAGONAL * (2 * band + 1) + plausible * verifying
    fits = loose * cutting.loose_length + exact * cutting.exact_length <= lengths
    return np.where(fits, candidates * each + words * SEED / residues, np.inf)
