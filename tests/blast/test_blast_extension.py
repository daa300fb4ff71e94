import random

import pytest
from blast_cases import (
    MATRICES,
    best_scores,
    check_alignments,
    families,
    relative,
    residues,
    search,
    store_of,
)

from adrasteia.blast.options import MAX_QUERY_LENGTH
from adrasteia.blast.systems import SYSTEMS

pytestmark = pytest.mark.sanitize


@pytest.mark.parametrize("semi_gapped", [False, True])
@pytest.mark.parametrize("matrix", MATRICES)
def test_vector_stages_equal_the_plain_ones(tmp_path, cpu_path, matrix, semi_gapped):
    queries, proteins = families(matrix)
    store = store_of(tmp_path, proteins)
    options = {"matrix": matrix, "semi_gapped": semi_gapped, "evalue": 100}
    fast = search(store, queries, **options)
    for ungapped, gapped in ("matrix", "plain"), ("profile", "reordered"):
        plain = search(store, queries, ungapped=ungapped, gapped=gapped, **options)
        assert list(fast) == list(plain)
        assert fast.work == plain.work
    check_alignments(fast, queries, proteins)


@pytest.mark.parametrize("matrix", MATRICES)
def test_every_supported_gap_cost(tmp_path, cpu_path, matrix):
    queries, proteins = families(7, lengths=(200,))
    store = store_of(tmp_path, proteins)
    for gap_open, gap_extend in SYSTEMS[matrix].gapped:
        options = {"matrix": matrix, "gap_open": gap_open, "gap_extend": gap_extend, "evalue": 0.1}
        assert list(search(store, queries, **options)) == list(
            search(store, queries, gapped="plain", **options)
        )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"semi_gapped": False},
        {"two_hit": False},
        {"ungapped": "doublet"},
        {"gapped": "reordered", "restricted_insertion": True},
        {"gapped": "reordered", "restricted_insertion": True, "semi_gapped": False},
        {"task": "blastp-short"},
        {"word_size": 4},
    ],
    ids=str,
)
def test_heuristics_come_close_to_the_optimum_and_never_pass_it(tmp_path, options):
    queries, proteins = families(11, size=20)
    store = store_of(tmp_path, proteins)
    hits = search(store, queries, **options)
    check_alignments(hits, queries, proteins)
    found = best_scores(hits)
    optimal = best_scores(search(store, queries, exhaustive=True, evalue=1e9, **options))
    assert all(score <= optimal[pair] for pair, score in found.items())
    strong = best_scores(search(store, queries, exhaustive=True, evalue=1e-10, **options))
    assert len(strong) > 50
    assert sum(pair in found for pair in strong) >= 0.98 * len(strong)
    assert sum(found.get(pair) == strong[pair] for pair in strong) >= 0.85 * len(strong)


def test_the_semi_gapped_stage_spares_gapped_extensions(tmp_path):
    rng = random.Random(5)
    store = store_of(tmp_path, [residues(rng, 400) for _ in range(3000)])
    query = [residues(rng, 600)]
    with_it, without = (search(store, query, semi_gapped=on).work for on in (True, False))
    assert with_it["semi_gapped"] == without["gapped"] > 0
    assert with_it["gapped"] < without["gapped"]


def test_a_short_query_whose_halves_are_each_too_weak(tmp_path):
    rng = random.Random(7)
    store = store_of(tmp_path, ["GGQILQRDWNSGG", *(residues(rng, 1000) for _ in range(3000))])
    best = search(store, ["QILQRWNS"], task="blastp-short")[0]
    assert (best.protein, best.aligned_query, best.score) == ("p0", "QILQR-WNS", 56)


def test_each_copy_of_a_domain_gets_one_row(tmp_path):
    rng = random.Random(6)
    domain = residues(rng, 80)
    store = store_of(tmp_path, [domain + "*" * 100 + domain[10:]])
    rows = search(store, [domain], evalue=1e-5)
    assert [(row.query_start, row.start, row.end) for row in rows] == [(1, 1, 80), (11, 181, 250)]


def test_the_longest_query(tmp_path, cpu_path):
    rng = random.Random(8)
    query = residues(rng, MAX_QUERY_LENGTH)
    proteins = [query[-90:], relative(rng, query[:9000], 0.1), query[:90]]
    hits = search(store_of(tmp_path, proteins), [query], evalue=1e-9)
    check_alignments(hits, [query], proteins)
    assert hits[0].score > 32767
    assert {(row.query_start, row.query_end) for row in hits} >= {(1, 90), (59911, 60000)}


def test_a_repeat_with_a_hit_in_every_cell(tmp_path, cpu_path):
    hits = search(store_of(tmp_path, ["Q" * 2500]), ["Q" * 2500])
    assert [(row.score, row.length) for row in hits] == [(12500, 2500)]
