import os
import tempfile

import pytest
from store_helpers import random_records, records_of, write_fasta

from adrasteia.errors import DataError
from adrasteia.store import direct
from adrasteia.store.build import build
from adrasteia.store.catalog import open_store

RECORDS = random_records(1, 40)


@pytest.fixture
def fasta(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_fasta(tmp_path / "db.fasta", RECORDS)


def test_by_name_path_and_source(fasta):
    [folder] = build([fasta], "other").paths
    for db in "other", folder, "indexes/other/", fasta, "db.fasta":
        store = open_store(db)
        assert (store.name, store.paths, store.notices) == ("other", [folder], [])


def test_the_default_is_the_index_built_last(fasta):
    for name in "b", "c", "a", "b":
        build([fasta], name)
        assert open_store(None).notices == [f"Using {name}, the index built last."]


def test_no_older_index_stands_in_for_a_damaged_one(fasta):
    build([fasta], "old")
    (build([fasta], "new").paths[0] / "manifest.json").write_text("{")
    with pytest.raises(DataError, match="damaged"):
        open_store(None)


def test_a_changed_source_is_read_directly_and_its_index_says_so(fasta):
    build([fasta])
    write_fasta(fasta, RECORDS[:5])
    store = open_store(fasta)
    assert (records_of(store), store.paths, store.shards[0].slices) == (RECORDS[:5], [], None)
    assert "has changed" in store.notices[0]
    assert records_of(open_store("db")) == RECORDS
    assert "has changed" in open_store("db").notices[0]


def test_an_edit_that_keeps_size_and_time_is_noticed(fasta):
    build([fasta])
    before = fasta.stat()
    while fasta.stat().st_ctime_ns == before.st_ctime_ns:
        write_fasta(fasta, RECORDS[::-1])
        os.utime(fasta, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert records_of(open_store(fasta)) == RECORDS[::-1]


def test_another_file_of_the_same_name_does_not_use_the_index(fasta, tmp_path):
    build([fasta])
    (tmp_path / "else").mkdir()
    other = write_fasta(tmp_path / "else" / "db.fasta", RECORDS[:3])
    assert records_of(open_store(other)) == RECORDS[:3]


def test_a_fasta_is_read_directly_when_its_index_is_damaged(fasta):
    os.unlink(build([fasta]).shards[0].label)
    store = open_store(fasta)
    assert records_of(store) == RECORDS
    assert "damaged" in store.notices[0]


@pytest.mark.sanitize
def test_a_large_fasta_is_kept_in_files_with_no_name(fasta, tmp_path, monkeypatch):
    monkeypatch.setattr(direct, "DEFAULT_SHARD_SIZE", 500)
    identities = [shard.identity for shard in open_store(fasta).shards]
    monkeypatch.setattr(direct, "IN_MEMORY_BYTES", 7000)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    store = open_store(fasta)
    assert records_of(store) == RECORDS
    assert store.shards[0].text.flags.owndata and not store.shards[-1].text.flags.writeable
    assert [shard.identity for shard in store.shards] == identities
    assert len(set(identities)) == len(identities)
    assert os.listdir(tmp_path) == ["db.fasta"]


def test_the_example_and_an_index_of_that_name(fasta):
    proteins = dict(records_of(open_store("example")))
    assert len(proteins) == 273
    assert any("PP65_HCMVA" in header and "NLVPMVATV" in s for header, s in proteins.items())
    build([fasta], "example")
    assert records_of(open_store("example")) == RECORDS
    assert "not the bundled example" in open_store("example").notices[0]


@pytest.mark.parametrize(
    ("db", "message"),
    [
        (None, "no index in .* yet"),
        ("absent", "neither a file nor an index"),
        ("", "neither a file nor an index"),
        (".", "a folder, but not an index"),
    ],
)
def test_what_cannot_be_found(fasta, db, message):
    with pytest.raises(DataError, match=message):
        open_store(db)
