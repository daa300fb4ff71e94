"""format-1/ is an index in the first format. Every release must read it: never regenerate it."""

from pathlib import Path

import numpy as np
import pytest
from store_helpers import records_of

import adrasteia
from adrasteia._native import signing
from adrasteia.store.catalog import open_store
from adrasteia.store.verify import verify_index

KEPT = Path(__file__).parent / "format-1"
RECORDS = [
    ("sp|X00001|ONE_TEST First protein OS=Test organism OX=1 GN=one", "MKTAYIAKQRQISFVK"),
    ("two Protéine", "GGQSAQAWAWMGAALQATGG*MABZAKRXUO"),
    ("three", "ACDEFGHIKLMNPQRSTVWY" * 15 + "TAYLAKQR"),
]


def test_the_kept_index_opens():
    store = open_store(KEPT)
    assert records_of(store) == RECORDS
    assert (len(store.shards), store.residues, store.census.empty) == (2, 354, 1)
    assert verify_index(KEPT).scheme.pieces == (2, 3, 4)


def test_pieces_still_have_the_same_codes():
    for shard in open_store(KEPT).shards:
        assert np.array_equal(signing.sign(shard.text, shard.scheme), shard.slices)


@pytest.mark.parametrize("route", ["indexed", "direct"])
def test_the_kept_index_is_searched(route):
    hits = adrasteia.open_database(KEPT).match(["TAYIAKQR"], k=1, route=route)
    assert [(hit.protein, hit.start, hit.end, hit.errors) for hit in hits] == [
        ("sp|X00001|ONE_TEST", 3, 10, 0),
        ("three", 301, 308, 1),
    ]
