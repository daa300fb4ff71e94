"""A damaged index gives an error or a result, and never a crash."""

import os
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from store_helpers import random_records, read_fields, records_of, write_fasta, write_fields

import adrasteia
from adrasteia import machine
from adrasteia.alphabet import STANDARD
from adrasteia.errors import DataError
from adrasteia.store.build import build
from adrasteia.store.catalog import open_store
from adrasteia.store.manifest import read_manifest
from adrasteia.store.verify import verify_index

pytestmark = pytest.mark.sanitize

RECORDS = random_records(1, 30, 300, STANDARD * 4 + "BX*")
LONG = [sequence.replace("*", "A") for _, sequence in RECORDS if len(sequence) > 120]
ODD_VALUES = [None, True, -1, 0, 1, 2**31, 2**64, 1.5, "", "../x", "\0", "\ud800", [], [[]], {}]


@pytest.fixture
def folder(tmp_path):
    return build([write_fasta(tmp_path / "db.fa", RECORDS)], shard_size=2500).paths[0]


def first_shard(folder):
    return folder / read_manifest(folder).shards[0].file


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda path: os.truncate(path, path.stat().st_size - 1), "truncated"),
        (lambda path: os.truncate(path, 0), "truncated"),
        (lambda path: os.truncate(path, path.stat().st_size + 1), "too long"),
        (Path.unlink, "missing"),
        (lambda path: (path.unlink(), os.mkfifo(path)), "truncated"),
    ],
)
def test_a_shard_of_the_wrong_size(folder, harm, message):
    harm(first_shard(folder))
    with pytest.raises(DataError, match=message):
        open_store("db")
    with pytest.raises(DataError, match=r"1 of \d shards"):
        verify_index(folder)


def test_a_newer_format(folder):
    (folder / "manifest.json").write_text('{"format": "adrasteia-index", "version": 2}')
    with pytest.raises(DataError, match="format 2, newer"):
        open_store("db")


def test_verify_finds_one_flipped_bit_and_a_rebuild_mends_it(folder, tmp_path):
    path, rng = first_shard(folder), random.Random(0)
    sound = path.read_bytes()
    for place in 0, len(sound) - 1, *rng.sample(range(len(sound)), 10):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 4]) + sound[place + 1 :])
        with pytest.raises(DataError, match="fails its checksum"):
            verify_index(folder)
    build([tmp_path / "db.fa"], shard_size=2500)
    assert verify_index(folder).census.proteins == len(RECORDS)


def test_any_change_to_the_manifest_is_noticed(folder):
    path, rng = folder / "manifest.json", random.Random(0)
    sound = path.read_bytes()
    variants = [sound[:size] for size in range(0, len(sound), 37)] + [b"[" * 100_000, b"[]"]
    for place in rng.sample(range(len(sound)), 300):
        variants.append(sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :])
    for variant in variants:
        path.write_bytes(variant)
        with pytest.raises(DataError):
            open_store("db")


def test_manifests_that_lie_under_a_right_checksum(folder, cli):
    rng, sound = random.Random(0), (folder / "manifest.json").read_bytes()
    write_fields(folder, read_fields(folder))
    assert records_of(open_store("db")) == RECORDS
    refused = 0
    for _ in range(600):
        (folder / "manifest.json").write_bytes(sound)
        holder = fields = read_fields(folder)
        key = rng.choice([*fields, *["shards", "scheme", "sources"] * 3])
        while isinstance(holder[key], list | dict) and rng.random() < 0.9:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if isinstance(holder[key], int) and rng.random() < 0.5:
            holder[key] += rng.choice([-64, -1, 1, 64])
        elif holder is not fields and rng.random() < 0.2:
            del holder[key]
        else:
            holder[key] = rng.choice(ODD_VALUES)
        write_fields(folder, fields)
        try:
            assert len(records_of(open_store("db"))) == len(RECORDS)
            assert cli("info", "db").code == 0
        except DataError:
            refused += 1
    assert refused > 300


def spoil(folder, section, rng):
    """Overwrite some of one array in one shard, keeping the file's size."""
    manifest = read_manifest(folder)
    entry = rng.choice(manifest.shards)
    data = np.fromfile(folder / entry.file, np.uint8)
    array = data[entry.shape.sections(manifest.scheme)[section]]
    array = array.view({1: np.uint32, 2: np.uint64, 4: np.uint32}.get(section, np.uint8))
    top = int(np.iinfo(array.dtype).max)
    if rng.random() < 0.25:
        array[:] = rng.choice([0, 1, top])
    for _ in range(rng.choice([1, 3, min(len(array), 3000)])):
        place = rng.choice([0, -1, *rng.choices(range(len(array)), k=4)])
        values = [0, top, top // 2 + 1, rng.randint(0, top), rng.randint(0, min(top, 6000))]
        array[place] = rng.choice(values)
    data.tofile(folder / entry.file)


def searches():
    peptides = [sequence[start : start + 12] for sequence in LONG for start in (0, 40)]
    peptides += [sequence[-9:] for sequence in LONG]
    for route in "indexed", "direct":
        yield lambda db, route=route: db.match(peptides, k=2, route=route)
        yield lambda db, route=route: db.match(peptides, k=1, indels=False, route=route)
        yield lambda db, route=route: db.match([LONG[0][:100]], k=3, route=route)
        yield lambda db, route=route: db.match(peptides[:2], k=1, group=True, route=route)
    yield lambda db: db.match(peptides * 40 + random_peptides(3000))
    yield lambda db: db.match(peptides, k=1, ambiguous=2, il=True)
    yield lambda db: db.match(peptides[:4], best=True)
    yield lambda db: db.blastp(LONG[:3])
    yield lambda db: db.blastp(LONG[:2], exhaustive=True)


def random_peptides(count):
    rng = random.Random(count)
    return ["".join(rng.choices(STANDARD, k=10)) for _ in range(count)]


def test_the_searches_find_hits_in_the_sound_index(folder):
    assert all(len(search(adrasteia.open_database("db"))) for search in searches())


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("section", range(6))
def test_searching_a_damaged_shard(folder, tmp_path, monkeypatch, section, seed):
    paths = machine.available_paths()
    monkeypatch.setenv("ADRASTEIA_SIMD", paths[seed % len(paths)])
    spoil(folder, section, random.Random(f"{section} {seed}"))
    with pytest.raises(DataError, match="fails its checksum"):
        verify_index(folder)
    database = adrasteia.open_database("db")
    with suppress(DataError):
        assert len(records_of(database.store)) == len(RECORDS)
    for search in searches():
        with suppress(DataError):
            search(database).write(tmp_path / "hits.tsv")
