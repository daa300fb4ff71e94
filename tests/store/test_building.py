import gzip
import os
import shutil
from collections import Counter

import numpy as np
import pytest
from store_helpers import SMALL, fasta_text, random_records, records_of, strays, write_fasta

from adrasteia._native import signing
from adrasteia.alphabet import LETTERS, STANDARD
from adrasteia.errors import DataError, UsageError
from adrasteia.store.build import build
from adrasteia.store.catalog import open_store
from adrasteia.store.places import default_name, index_root
from adrasteia.store.scheme import Scheme
from adrasteia.store.shard import PADDING
from adrasteia.store.store import Store

RECORDS = random_records(1, 60, 400, STANDARD + "BZJXUO*")


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "db.fasta", RECORDS)


@pytest.mark.sanitize
@pytest.mark.parametrize(("shard_size", "threads"), [(1, 4), (1000, 1), (1000, 3), (None, 2)])
def test_an_index_holds_its_records_however_it_is_sharded(fasta, shard_size, threads):
    read = []
    store = build([fasta], shard_size=shard_size, threads=threads, progress=read.append)
    assert records_of(store) == RECORDS
    assert sum(read) == fasta.stat().st_size
    letters = Counter("".join(sequence + "-" for _, sequence in RECORDS))
    assert store.counts.tolist() == [letters[letter] for letter in LETTERS]
    assert store.residues == letters.total() - letters["-"] - letters["*"]
    lengths = Counter(len(sequence) for _, sequence in RECORDS)
    assert store.short_lengths.tolist() == [lengths[length] for length in range(256)]
    for shard in store.shards:
        assert (shard.starts[0], shard.starts[-1]) == (PADDING, len(shard.text) - PADDING)
        assert not shard.text[:PADDING].any() and not shard.text[-PADDING - 1 :].any()
        assert np.array_equal(shard.slices, signing.sign(shard.text, shard.scheme))
        assert np.array_equal(shard.ambiguous, signing.find_ambiguous(shard.text))
        arrays = shard.text, shard.starts, shard.headers.offsets, shard.slices
        assert [array.ctypes.data % 64 for array in arrays] == [0] * 4
    assert not strays(store.paths[0])


def test_proteins_come_in_the_order_asked_for(fasta):
    store = build([fasta], scheme=SMALL, shard_size=900)
    wanted = np.random.default_rng(0).integers(0, len(RECORDS), 200)
    assert store.headers(wanted).tolist() == [RECORDS[i][0] for i in wanted]
    assert store.sequences(wanted).tolist() == [RECORDS[i][1] for i in wanted]
    assert store.headers(wanted[:0]).tolist() == []
    for outside in -1, len(RECORDS):
        with pytest.raises(IndexError):
            store.sequences(np.array([outside]))


def test_the_whole_scheme_is_kept(fasta):
    scheme = Scheme(777, (2, 4, 6), 3, 100, 20)
    build([fasta], scheme=scheme)
    assert open_store("db").shards[0].scheme == scheme


def test_identical_shards_all_count(tmp_path):
    records = [("a", "MKTAYIAKQR")] * 20
    store = build([write_fasta(tmp_path / "same.fa", records)], shard_size=1, threads=4)
    assert records_of(store) == records


def test_an_index_is_self_contained(fasta, tmp_path):
    shutil.copytree(build([fasta]).paths[0], tmp_path / "copy")
    shutil.rmtree(index_root())
    fasta.unlink()
    store = open_store(tmp_path / "copy")
    assert (store.name, store.notices, records_of(store)) == ("copy", [], RECORDS)


def test_shards_hold_no_descriptors(fasta):
    build([fasta], scheme=SMALL, shard_size=1)
    before = len(os.listdir("/dev/fd"))
    store = open_store("db")
    assert len(store.shards) == len(RECORDS)
    assert len(os.listdir("/dev/fd")) <= before


def test_several_files_and_empty_records(fasta, tmp_path):
    more = random_records(2, 5)
    packed = tmp_path / "more.fa.gz"
    packed.write_bytes(gzip.compress(fasta_text([("e1", ""), *more, ("e2", "")]).encode()))
    store = build([fasta, packed], shard_size=5000)
    assert (store.name, records_of(store)) == ("db", RECORDS + more)
    assert store.notices == ["Left out 2 empty records."]
    assert {fasta, packed, store.paths[0] / "manifest.json"} <= set(store.files)


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("trembl.fasta", "trembl"),
        ("some/where/sprot.FAA.GZ", "sprot"),
        ("uniprot_2024.01.fasta.zst", "uniprot_2024.01"),
        ("GCF_000001405.40", "GCF_000001405.40"),
        ("nr.gz", "nr"),
        ("-", "stdin"),
    ],
)
def test_default_names(file, name):
    assert default_name(file) == name


@pytest.mark.parametrize("name", ["", ".", "..", "../up", "a/b", "a\nb", "x" * 300, "\udcff"])
def test_bad_names_are_refused(fasta, name):
    with pytest.raises(UsageError, match="cannot name an index"):
        build([fasta], name)


def test_appending_equals_building_at_once(fasta, tmp_path):
    more = write_fasta(tmp_path / "more.fa", random_records(2, 30))
    first = build([fasta], scheme=SMALL, shard_size=3000)
    inodes = [os.stat(shard.label).st_ino for shard in first.shards]
    extended, whole = build([more], "db", append=True), build([fasta, more], "whole")
    assert records_of(extended) == records_of(whole)
    assert np.array_equal(extended.counts, whole.counts)
    assert np.array_equal(extended.short_lengths, whole.short_lengths)
    assert [os.stat(shard.label).st_ino for shard in extended.shards[:-1]] == inodes
    assert extended.shards[-1].scheme == SMALL
    assert open_store(fasta).proteins == len(RECORDS)


def test_appending_refuses_mistakes(fasta, tmp_path):
    more = write_fasta(tmp_path / "more.fa", random_records(2, 3))
    build([fasta], scheme=SMALL)
    with pytest.raises(DataError, match="already in the index"):
        build([fasta], append=True)
    with pytest.raises(DataError, match="no index 'more' to append to"):
        build([more], append=True)
    with pytest.raises(UsageError, match="keeps the code words"):
        build([more], "db", append=True, scheme=Scheme(width=128))
    with pytest.raises(UsageError, match="given twice"):
        build([more, more])
    assert os.listdir(index_root()) == ["db"]
    assert records_of(open_store("db")) == RECORDS


def test_combining(fasta, tmp_path):
    more = random_records(2, 30)
    first = build([fasta], shard_size=4000)
    second = build([write_fasta(tmp_path / "more.fa", more)], scheme=SMALL, shard_size=1000)
    both = Store.combine([first, second, open_store(fasta)])
    assert records_of(both) == RECORDS + more
    assert records_of(second) == more
    assert both.paths == first.paths + second.paths
    assert np.array_equal(both.counts, first.counts + second.counts)
    assert both.notices == ["db was given twice, and is searched once."]
    assert Store.combine([first, open_store("example")]).paths == []
