"""Whatever happens to a build, the old index or the new one is there, whole."""

import gzip
import os
import random
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from store_helpers import SMALL, fasta_text, random_records, records_of, strays, write_fasta

from adrasteia.errors import DataError
from adrasteia.store import build as building
from adrasteia.store import opening, space, writer
from adrasteia.store.build import build
from adrasteia.store.catalog import open_store
from adrasteia.store.folder import locked, remove_index, shard_files
from adrasteia.store.places import index_root
from adrasteia.store.verify import verify_index

OLD, NEW = random_records(1, 40), random_records(2, 60)
OPTIONS = {"name": "db", "scheme": SMALL, "shard_size": 500}
ENDLESS_BUILDS = """
import itertools, sys
from adrasteia.store.build import build
print(flush=True)
for file in itertools.cycle(sys.argv[1:]):
    build([file], "db", shard_size=1500)
"""


@pytest.fixture
def old(tmp_path):
    return write_fasta(tmp_path / "old.fa", OLD)


@pytest.fixture
def new(tmp_path):
    return write_fasta(tmp_path / "new.fa", NEW)


@pytest.fixture
def folder(old):
    return build([old], **OPTIONS).paths[0]


def assert_untouched(folder):
    assert records_of(open_store(folder)) == OLD
    assert not strays(folder)
    verify_index(folder)


def interrupt(monkeypatch, file, after, **options):
    """Start a build, and press Ctrl-C once `after` shards have been read."""
    read = building.read_proteins

    def read_some(*arguments):
        yield from list(read(*arguments))[:after]
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(building, "read_proteins", read_some)
        build([file], threads=1, **OPTIONS, **options)


def test_kills_at_random_moments(folder, old, new):
    rng = random.Random(0)
    left_something = False
    for _ in range(10):
        command = [sys.executable, "-c", ENDLESS_BUILDS, new, old]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            time.sleep(rng.uniform(0, 0.15))
            process.kill()
        assert process.returncode == -signal.SIGKILL
        assert records_of(open_store(folder)) in (OLD, NEW)
        verify_index(folder)
        left_something |= bool(strays(folder))
    assert left_something
    build([old], **OPTIONS)
    assert_untouched(folder)


def test_rival_builds_and_a_reader(folder, old, new):
    def keep_building(file):
        for _ in range(15):
            try:
                build([file], **OPTIONS)
            except DataError as error:
                assert "another process is building" in str(error)
                time.sleep(0.01)

    with ThreadPoolExecutor() as pool:
        builds = [pool.submit(keep_building, file) for file in (old, new, new)]
        while not all(future.done() for future in builds):
            assert records_of(open_store("db")) in (OLD, NEW)
    for future in builds:
        future.result()
    verify_index(folder)
    assert not strays(folder)


def test_a_locked_index_cannot_be_built_or_removed(folder, new):
    with locked(folder):
        with pytest.raises(DataError, match="another process"):
            build([new], **OPTIONS)
        with pytest.raises(DataError, match="another process"):
            remove_index(folder)
    assert_untouched(folder)


def test_an_open_index_outlives_a_rebuild_and_a_removal(folder, new):
    store = open_store("db")
    build([new], **OPTIONS)
    remove_index(folder)
    assert records_of(store) == OLD


def test_a_rebuild_in_the_middle_of_opening(folder, new, monkeypatch):
    map_file = opening.map_file

    def rebuild_first(*arguments):
        monkeypatch.setattr(opening, "map_file", map_file)
        build([new], **OPTIONS)
        return map_file(*arguments)

    monkeypatch.setattr(opening, "map_file", rebuild_first)
    assert records_of(open_store("db")) == NEW


def test_a_write_that_fails_midway(folder, new):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    command = [sys.executable, "-m", "adrasteia", "index", new, "--name", "db"]
    result = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1])),
    )
    assert result.returncode == 1
    assert result.stderr == f"error: cannot write to {folder}: File too large\n"
    assert_untouched(folder)


def test_too_little_disk_is_foreseen(folder, tmp_path, monkeypatch):
    large = write_fasta(tmp_path / "large.fa", [("p", "MKTAYIAKQR" * 1000)] * 1000)
    monkeypatch.setattr(space, "room", lambda _: 15e6)
    read = []
    with pytest.raises(DataError, match=r"too little disk space .*: 15\.0 MB is free"):
        build([large], "db", shard_size=2_000_000, progress=read.append)
    assert sum(read) < large.stat().st_size / 3
    assert_untouched(folder)


def test_a_disk_that_others_fill_meanwhile(folder, new, monkeypatch):
    free = iter([1e9] * 4)
    monkeypatch.setattr(space, "room", lambda _: next(free, 0))
    with pytest.raises(DataError, match="too little disk space"):
        build([new], **OPTIONS)
    assert_untouched(folder)


def test_bad_input_leaves_the_old_index_or_none(folder, tmp_path):
    cut = tmp_path / "cut.fa.gz"
    cut.write_bytes(gzip.compress(fasta_text(random_records(3, 400, 9000)).encode(), 1)[:-99])
    for name in "db", "fresh":
        with pytest.raises(DataError, match="truncated"):
            build([cut], name, shard_size=100_000)
    assert os.listdir(index_root()) == ["db"]
    assert_untouched(folder)


@pytest.mark.parametrize("append", [False, True])
def test_resuming_signs_only_what_is_left(folder, new, monkeypatch, append):
    before = shard_files(folder)
    interrupt(monkeypatch, new, 6, append=append)
    assert records_of(open_store("db")) == OLD
    spoilt, *sound = shard_files(folder) - before
    assert len(sound) >= 4
    with open(folder / spoilt, "r+b") as file:
        file.write(b"\1")
    signed, sign = [], writer.sign
    monkeypatch.setattr(writer, "sign", lambda *given: signed.append(1) or sign(*given))
    store = build([new], append=append, **OPTIONS)
    assert records_of(store) == OLD * append + NEW
    assert len(signed) == len(store.shards) - len(sound) - len(before) * append
    assert f"{len(sound)} of" in store.notices[0]
    assert not strays(folder)
    verify_index(folder)


def test_nothing_is_resumed_from_another_scheme(new, monkeypatch):
    interrupt(monkeypatch, new, 6)
    with pytest.raises(DataError, match="not a finished index"):
        open_store("db")
    store = build([new], "db", shard_size=500)
    assert (records_of(store), store.notices, strays(store.paths[0])) == (NEW, [], set())


def test_leftovers_give_way_on_a_full_disk(old, new, monkeypatch):
    interrupt(monkeypatch, old, 6)
    leftovers = shard_files(index_root() / "db")
    for module in space, writer:
        monkeypatch.setattr(module, "room", lambda at: 0 if leftovers & shard_files(at) else 1e9)
    short = write_fasta(new, NEW[:2])
    assert records_of(build([short], **OPTIONS)) == NEW[:2]


@pytest.mark.parametrize("file", ["thesis.txt", "manifest.json", "a.shard"])
def test_a_folder_that_is_no_index_is_never_touched(new, cli, file):
    folder = index_root() / "new"
    folder.mkdir(parents=True)
    (folder / file).write_text("{}")
    for result in cli("index", new), cli("remove", folder), cli("remove", "new"):
        assert result.code == 1
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [(file, "{}")]


def test_other_files_in_an_index_are_kept(folder, new):
    (folder / "notes.txt").write_text("mine")
    build([new], **OPTIONS)
    assert records_of(open_store("db")) == NEW
    remove_index(folder)
    assert os.listdir(folder) == ["notes.txt"]
