import random

import numpy as np
import pyopal
import pytest
from blast_cases import (
    MATRICES,
    best_scores,
    check_alignments,
    codes,
    families,
    relative,
    residues,
    search,
    store_of,
)
from scoring_matrices import ScoringMatrix

from adrasteia.blast.options import BlastOptions
from adrasteia.blast.scores import score_matrix

pytestmark = pytest.mark.sanitize

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"  # pyopal refuses `*`, so O stands for it


def pyopal_scores(queries, proteins, matrix):
    meant = codes(LETTERS.replace("O", "*"))
    table = score_matrix(matrix)[np.ix_(meant, meant)]
    gap_open, gap_extend = BlastOptions(matrix=matrix).gap_costs
    aligner = pyopal.Aligner(
        ScoringMatrix(table.tolist(), alphabet=LETTERS), gap_open + gap_extend, gap_extend
    )
    database = pyopal.Database([text.replace("*", "O") for text in proteins], LETTERS)
    return {
        (number, result.target_index): result.score
        for number, query in enumerate(queries)
        for result in aligner.align(query, database, algorithm="sw")
        if result.score > 0
    }


@pytest.mark.parametrize("matrix", MATRICES)
def test_scores_equal_pyopal(tmp_path, cpu_path, matrix):
    queries, proteins = families(matrix, size=6)
    hits = search(
        store_of(tmp_path, proteins), queries, matrix=matrix, exhaustive=True, evalue=1e99
    )
    assert best_scores(hits) == pyopal_scores(queries, proteins, matrix)
    check_alignments(hits, queries, proteins)


def test_scores_on_each_side_of_8_bits(tmp_path, cpu_path):
    query = "W" * 30 + "A" * 70
    proteins = ["W" * w + "A" * a for w in range(8, 25) for a in range(40)]
    hits = search(store_of(tmp_path, proteins), [query], exhaustive=True, max_targets=1000)
    expected = pyopal_scores([query], proteins, "BLOSUM62")
    assert set(expected.values()) >= {127, 128, 254, 255, 256}
    assert best_scores(hits) == expected


def test_scores_past_16_bits(tmp_path, cpu_path):
    rng = random.Random(4)
    query = "".join(rng.choices("WWWWWCH", k=6800))
    proteins = [query, relative(rng, query[:4500], 0.05), residues(rng, 100)]
    hits = search(store_of(tmp_path, proteins), [query], exhaustive=True, evalue=1e99)
    expected = pyopal_scores([query], proteins, "BLOSUM62")
    assert expected[0, 0] > 65535 > expected[0, 1] > 32767
    assert best_scores(hits) == expected
    check_alignments(hits, [query], proteins)


def test_a_gap_too_long_for_the_heuristic(tmp_path, cpu_path):
    rng = random.Random(9)
    query = residues(rng, 300)
    proteins = [query[:150] + "*" * 400 + query[150:]]
    store = store_of(tmp_path, proteins)
    assert search(store, [query], evalue=1e-9)["gaps"] == [0, 0]
    hits = search(store, [query], exhaustive=True)
    assert hits["gaps"] == [400]
    check_alignments(hits, [query], proteins)


def test_gaps_in_both_sequences_may_touch(tmp_path, cpu_path):
    query, protein = "HMYFCRHMYF" + "WWW" + "RHCYMFHRYC", "HMYFCRHMYF" + "EEE" + "RHCYMFHRYC"
    store = store_of(tmp_path, [protein])
    for exhaustive in True, False:
        row = search(store, [query], matrix="PAM30", exhaustive=exhaustive)[0]
        assert (row.gap_opens, row.gaps, row.mismatches) == (2, 6, 0)
