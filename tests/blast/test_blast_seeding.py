import random

import numpy as np
import pytest
from blast_cases import families, residues, search, store_of, word_hits

from adrasteia.blast import engine
from adrasteia.errors import UsageError

pytestmark = pytest.mark.sanitize


@pytest.mark.parametrize(("size", "threshold"), [(2, 7), (3, 11), (4, 14), (5, 21)])
def test_table_and_automaton_find_exactly_the_neighbourhood(tmp_path, cpu_path, size, threshold):
    queries, proteins = families(size, lengths=(1, 2, 5, 70), size=3)
    store = store_of(tmp_path, proteins)
    expected = sum(word_hits(q, p, size, threshold).sum() for q in queries for p in proteins)
    assert expected > 100
    for lookup in ["automaton", "table"][: 1 + (size < 5)]:
        hits = search(store, queries, word_size=size, threshold=threshold, lookup=lookup)
        assert hits.work["hits"] == expected


def test_ordered_pruning_loses_no_word(tmp_path):
    queries, proteins = families(1)
    store = store_of(tmp_path, proteins)
    pruned, whole = (search(store, queries, ordered_pruning=on) for on in (True, False))
    assert pruned.work == whole.work
    assert list(pruned) == list(whole)


@pytest.mark.parametrize("length", [40, 300, 1500])
def test_two_hit_trigger_against_plain_reference(tmp_path, cpu_path, length):
    rng = random.Random(length)
    query = residues(rng, length - 20) + "L" * 20
    protein = residues(rng, 4080) + "L" * 40 + query[:200] + residues(rng, 5000)
    last, expected = {}, 0
    found = np.argwhere(word_hits(query, protein, 3, 11).T).tolist()
    for position, row in found:
        distance = position - last.get(position - row, -1000)
        expected += 3 <= distance < 40
        if distance >= 3:
            last[position - row] = position
    store = store_of(tmp_path, [protein])
    assert search(store, [query], threshold=11).work["ungapped"] == expected
    assert search(store, [query], threshold=11, two_hit=False).work["ungapped"] == len(found)


def test_only_long_queries_get_the_higher_threshold(tmp_path):
    queries, proteins = families(2, lengths=(99, 100), size=2)
    expected = sum(
        word_hits(query, protein, 3, threshold).sum()
        for query, threshold in zip(queries[:2], (11, 12), strict=True)
        for protein in proteins
    )
    assert search(store_of(tmp_path, proteins), queries[:2]).work["hits"] == expected


def test_one_hit_finds_what_two_hits_cannot(tmp_path):
    store = store_of(tmp_path, ["DDDDWCWWDDDD"])
    assert not len(search(store, ["IIIIWCWWIIII"], threshold=30))
    assert search(store, ["IIIIWCWWIIII"], threshold=30, two_hit=False)["score"] == [42]


def test_hits_in_neighbouring_sequences_make_no_pair(tmp_path, cpu_path):
    apart = store_of(tmp_path, ["WCW", "WWCW"])
    assert not len(search(apart, ["WCWAWWCW"], threshold=31))
    together = store_of(tmp_path, ["WCWAWWCW"])
    assert not len(search(together, ["WCW", "WWCW"], threshold=31))
    assert len(search(together, ["WCWAWWCW"], threshold=31))


def test_automaton_memory_follows_the_query(tmp_path):
    queries, proteins = families(3, lengths=(20, 600), size=1)
    store = store_of(tmp_path, proteins)
    short, long, table = (
        search(store, [queries[number]], lookup=lookup).work["lookup_bytes"]
        for number, lookup in ((0, "automaton"), (1, "automaton"), (1, "table"))
    )
    assert short < long < table / 2


def test_queries_are_batched_by_size():
    assert engine._batches(["AAA", "CC", "DDDDDDDDD", "E"], 8) == [
        ["AAA", "CC"],
        ["DDDDDDDDD"],
        ["E"],
    ]


def test_a_neighbourhood_too_large_to_hold_is_refused(tmp_path):
    with pytest.raises(UsageError, match="too many words"):
        search(store_of(tmp_path, ["MKV"]), ["SANTESQNKR" * 40], word_size=5, threshold=1)
