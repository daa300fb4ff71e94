"""The supported matrices and gap costs, with the constants that NCBI found for them by simulation.

The figures are those of NCBI BLAST+ 2.12, which are in the public domain.
"""

from typing import NamedTuple


class Gumbel(NamedTuple):
    """The distribution of chance scores, and how an alignment's length grows with its score."""

    lambda_: float
    k: float
    a: float  # the mean length, for each unit of score
    alpha: float  # its variance
    sigma: float  # the covariance of the lengths in the two sequences


class System(NamedTuple):
    """A matrix's usual settings and its statistics."""

    gap_costs: tuple[int, int]
    threshold: int
    window: int
    ungapped: Gumbel
    gapped: dict[tuple[int, int], Gumbel]  # by the costs to open and to extend


SYSTEMS = {
    "BLOSUM45": System(
        gap_costs=(14, 2),
        threshold=14,
        window=60,
        ungapped=Gumbel(0.2291, 0.0924, 0.9113, 9.61106, 9.61106),
        gapped={
            (16, 1): Gumbel(0.176, 0.016, 2.8, 170.1, 173.003),
            (17, 1): Gumbel(0.189, 0.024, 2.4, 103.055, 104.721),
            (18, 1): Gumbel(0.198, 0.032, 2.0, 72.3424, 73.4039),
            (19, 1): Gumbel(0.205, 0.04, 1.9, 53.0714, 53.8282),
            (12, 2): Gumbel(0.171, 0.016, 2.8, 127.758, 128.582),
            (13, 2): Gumbel(0.185, 0.024, 2.2, 85.1481, 85.6894),
            (14, 2): Gumbel(0.195, 0.032, 1.9, 60.7362, 61.1023),
            (15, 2): Gumbel(0.203, 0.041, 1.7, 44.8257, 45.0604),
            (16, 2): Gumbel(0.21, 0.051, 1.5, 36.2798, 36.4524),
            (10, 3): Gumbel(0.179, 0.023, 2.4, 88.2868, 88.6391),
            (11, 3): Gumbel(0.19, 0.031, 2.0, 62.8741, 63.1037),
            (12, 3): Gumbel(0.199, 0.039, 1.8, 45.6936, 45.8517),
            (13, 3): Gumbel(0.207, 0.049, 1.5, 35.8559, 35.9639),
        },
    ),
    "BLOSUM62": System(
        gap_costs=(11, 1),
        threshold=11,
        window=40,
        ungapped=Gumbel(0.3176, 0.134, 0.7916, 4.96466, 4.96466),
        gapped={
            (9, 1): Gumbel(0.206, 0.01, 4.0, 210.333, 214.842),
            (10, 1): Gumbel(0.243, 0.024, 2.5, 83.1787, 85.0656),
            (11, 1): Gumbel(0.267, 0.041, 1.9, 42.6028, 43.6362),
            (12, 1): Gumbel(0.283, 0.059, 1.5, 27.8562, 28.4699),
            (13, 1): Gumbel(0.292, 0.071, 1.2, 19.5063, 19.8931),
            (6, 2): Gumbel(0.201, 0.012, 3.3, 140.417, 141.882),
            (7, 2): Gumbel(0.239, 0.027, 2.5, 61.2383, 61.886),
            (8, 2): Gumbel(0.264, 0.045, 1.8, 35.4838, 35.8213),
            (9, 2): Gumbel(0.279, 0.058, 1.5, 22.7519, 22.95),
            (10, 2): Gumbel(0.291, 0.075, 1.3, 16.474, 16.6026),
            (11, 2): Gumbel(0.297, 0.082, 1.1, 12.6738, 12.7576),
        },
    ),
    "BLOSUM80": System(
        gap_costs=(10, 1),
        threshold=12,
        window=25,
        ungapped=Gumbel(0.343, 0.177, 0.5222, 1.91813, 1.91813),
        gapped={
            (9, 1): Gumbel(0.279, 0.048, 1.4, 24.252, 25.4904),
            (10, 1): Gumbel(0.299, 0.071, 1.1, 13.8338, 14.5334),
            (11, 1): Gumbel(0.314, 0.095, 0.9, 8.80861, 9.22332),
            (6, 2): Gumbel(0.268, 0.045, 1.4, 19.9581, 20.4412),
            (7, 2): Gumbel(0.293, 0.07, 1.1, 11.5866, 11.8404),
            (8, 2): Gumbel(0.308, 0.09, 0.89, 7.53695, 7.68623),
            (9, 2): Gumbel(0.319, 0.11, 0.76, 5.57609, 5.66786),
            (13, 2): Gumbel(0.336, 0.15, 0.59, 2.67347, 2.6923),
            (25, 2): Gumbel(0.342, 0.17, 0.52, 1.731, 1.7313),
        },
    ),
    "PAM30": System(
        gap_costs=(9, 1),
        threshold=16,
        window=15,
        ungapped=Gumbel(0.34, 0.283, 0.1938, 0.161818, 0.161818),
        gapped={
            (8, 1): Gumbel(0.27, 0.072, 0.68, 5.36813, 6.76348),
            (9, 1): Gumbel(0.294, 0.11, 0.48, 2.46392, 3.18615),
            (10, 1): Gumbel(0.309, 0.15, 0.35, 1.37205, 1.78877),
            (14, 1): Gumbel(0.333, 0.27, 0.23, 0.436301, 0.361947),
            (5, 2): Gumbel(0.264, 0.079, 0.59, 3.37701, 3.87195),
            (6, 2): Gumbel(0.287, 0.11, 0.42, 1.68806, 1.95143),
            (7, 2): Gumbel(0.305, 0.15, 0.35, 1.01401, 1.16273),
            (14, 2): Gumbel(0.337, 0.27, 0.21, 0.20697, 0.198524),
            (13, 3): Gumbel(0.338, 0.27, 0.2, 0.178973, 0.175436),
            (15, 3): Gumbel(0.339, 0.28, 0.2, 0.157089, 0.155299),
        },
    ),
    "PAM70": System(
        gap_costs=(10, 1),
        threshold=14,
        window=20,
        ungapped=Gumbel(0.3345, 0.229, 0.325, 0.633439, 0.633439),
        gapped={
            (9, 1): Gumbel(0.27, 0.06, 0.97, 11.3608, 12.6367),
            (10, 1): Gumbel(0.291, 0.091, 0.71, 6.00297, 6.71657),
            (11, 1): Gumbel(0.305, 0.12, 0.59, 3.6814, 4.10802),
            (6, 2): Gumbel(0.264, 0.064, 0.9, 7.94263, 8.40272),
            (7, 2): Gumbel(0.286, 0.093, 0.67, 4.53454, 4.78578),
            (8, 2): Gumbel(0.301, 0.12, 0.56, 2.88165, 3.02571),
        },
    ),
}
