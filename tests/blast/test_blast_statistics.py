import math
import random

import numpy as np
import pytest
from blast_cases import MATRICES, WEIGHTS, codes, residues, search, store_of
from scipy import integrate, optimize, stats

from adrasteia.alphabet import STANDARD
from adrasteia.blast.options import BlastOptions
from adrasteia.blast.scores import kernel_settings, score_matrix
from adrasteia.blast.systems import SYSTEMS


def log_room_and_chance(length, used, deviation):
    """log E max(0, length - L) and log P(L < length), for a normal L, by integration."""
    log_chance = stats.norm.logcdf(length, used, deviation)
    room, _ = integrate.quad(
        lambda x: math.exp(stats.norm.logcdf(length - x, used, deviation) - log_chance), 0, np.inf
    )
    return math.log(room) + log_chance, log_chance


@pytest.mark.parametrize("length", [12, 100, 900, 1400, 5000])
def test_e_values_and_bits_follow_the_formula(tmp_path, length):
    rng = random.Random(length)
    query = residues(rng, length)
    store = store_of(tmp_path, [residues(rng, 70) + query, residues(rng, 1000)])
    hits = search(store, [query])
    score, log_e = hits[0].score, hits.batch(0, 1, ["e_value"])["e_value"].values.values[0]
    used = 1.9 * score + 24 * (0.7916 - 1.9)
    variance = max(2 * 42.6028 / 0.267, 42.6028 * score + 24 * (4.96466 - 42.6028))
    covariance = max(2 * 43.6362 / 0.267, 43.6362 * score + 24 * (4.96466 - 43.6362))
    rooms, chances = np.add(
        *(log_room_and_chance(n, used, math.sqrt(variance)) for n in (length, length + 70))
    )
    area = np.logaddexp(rooms, math.log(covariance) + chances)
    expected = area + math.log(0.041 * store.residues / (length + 70)) - 0.267 * score
    assert log_e == pytest.approx(expected, abs=1e-4)
    assert hits[0].bit_score == pytest.approx((0.267 * score - math.log(0.041)) / math.log(2))


@pytest.mark.parametrize("matrix", MATRICES)
def test_each_matrix_is_on_the_scale_of_its_statistics(matrix):
    shares = np.array(WEIGHTS) / sum(WEIGHTS)
    scores = score_matrix(matrix)[np.ix_(codes(STANDARD), codes(STANDARD))]
    scale = optimize.brentq(lambda x: shares @ np.exp(x * scores) @ shares - 1, 0.01, 1)
    assert scale == pytest.approx(SYSTEMS[matrix].ungapped.lambda_, rel=0.04)


def test_chance_hits_number_about_as_promised(tmp_path):
    rng = random.Random(2)
    store = store_of(tmp_path, [residues(rng, 300) for _ in range(1500)])
    hits = search(store, [residues(rng, 200) for _ in range(10)], exhaustive=True, evalue=20)
    assert 100 < len(hits) < 400


def test_raw_settings_for_the_default_costs():
    settings = kernel_settings(BlastOptions(), 1000)
    names = "ungapped_drop", "trigger", "gapped_drop", "final_drop", "semi_open"
    assert [settings[name] for name in names] == [16, 41, 38, 64, 7]


def test_every_drop_fits_the_vector_kernel():
    for matrix, system in SYSTEMS.items():
        for gap_open, gap_extend in system.gapped:
            options = BlastOptions(matrix=matrix, gap_open=gap_open, gap_extend=gap_extend)
            assert kernel_settings(options, 1)["final_drop"] + score_matrix(matrix).max() < 128
