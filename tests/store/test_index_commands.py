import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest
from store_helpers import fasta_text, random_records, records_of, write_fasta

from adrasteia.store.catalog import open_store
from adrasteia.store.places import index_root
from adrasteia.store.scheme import Scheme

RECORDS = random_records(1, 20)
COMMAND = [sys.executable, "-m", "adrasteia"]


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "db.fasta", RECORDS)


def test_index_takes_every_option(cli, fasta):
    options = "--width 500 --pieces 4,2 --bits-per-piece 2 --block 128 --overlap 16 --shard-size 1"
    result = cli("index", fasta, "--name", "mine", "--threads", 1, *options.split())
    assert (result.code, result.out, result.err.count("\n")) == (0, "", 1)
    assert "Built mine" in result.err and "20 proteins" in result.err
    assert [shard.scheme for shard in open_store("mine").shards] == [
        Scheme(500, (2, 4), 2, 128, 16)
    ] * 20


@pytest.mark.parametrize(
    "option",
    ["--width=5", "--pieces=1,2", "--pieces=two", "--pieces=", "--shard-size=0", "--threads=0"],
)
def test_bad_options_exit_with_2(cli, fasta, option):
    result = cli("index", fasta, option)
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert not index_root().exists()


@pytest.mark.parametrize("content", [None, "", "<html>", ">a\n", ">a\n***\n"])
def test_bad_files_exit_with_1_and_leave_nothing(cli, tmp_path, content):
    if content is not None:
        (tmp_path / "bad.fa").write_text(content)
    result = cli("index", tmp_path / "bad.fa")
    assert (result.code, result.err.count("\n")) == (1, 1)
    assert "bad.fa" in result.err
    assert not (index_root() / "bad").exists()


def test_index_from_standard_input():
    subprocess.run([*COMMAND, "index", "-"], input=fasta_text(RECORDS).encode(), check=True)
    assert records_of(open_store("stdin")) == RECORDS


def test_the_progress_bar_is_for_terminals(fasta):
    piped = subprocess.run([*COMMAND, "index", fasta], capture_output=True, check=True)
    assert b"Indexing" not in piped.stderr
    ours, theirs = pty.openpty()
    shown = b""
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen([*COMMAND, "index", fasta], stderr=theirs, env=environment):
        os.close(theirs)
        with suppress(OSError):
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert b"Indexing" in shown and b"Built db" in shown


def test_info_lists_indexes_in_every_state(cli, fasta, cpu_path):
    assert "No indexes" in cli("info").out
    for name in "broken", "halfway", "sound":
        cli("index", fasta, "--name", name)
    os.truncate(open_store("broken").shards[0].label, 10)
    (index_root() / "halfway" / "manifest.json").unlink()
    write_fasta(fasta, RECORDS[:1])
    result = cli("info")
    lines = {line.split()[0]: line for line in result.out.splitlines() if line}
    assert lines["broken"].endswith("unusable") and "truncated" in result.err
    assert lines["halfway"].endswith("unfinished")
    assert lines["sound"].endswith("default, source changed")
    assert lines["CPU"].startswith(f"CPU path: {cpu_path} ")


def test_info_shows_the_background_frequencies(cli, tmp_path):
    cli("index", write_fasta(tmp_path / "few.fa", [("a", "MLLLLEEX*")]))
    out = cli("info", "few").out
    assert all(cell in out for cell in ("L 0.50000", "E 0.25000", "X 0.12500", "W 0.00000"))
    assert cli("info", "absent").code == 1


def test_verify(cli, fasta):
    assert cli("verify").code == 1
    cli("index", fasta)
    assert "is sound" in cli("verify", "db").out
    with open(open_store("db").shards[0].label, "r+b") as shard:
        shard.write(b"\1")
    result = cli("verify")
    assert result.code == 1 and "fails its checksum" in result.err


def test_remove(cli, fasta):
    for name in "a", "b", "c":
        cli("index", fasta, "--name", name)
    (index_root() / "b" / "manifest.json").write_text("")
    assert cli("remove", "a", "absent").code == cli("remove", fasta).code == 1
    assert sorted(os.listdir(index_root())) == ["a", "b", "c"]
    assert cli("remove", "a", "a", index_root() / "b").code == 0
    assert os.listdir(index_root()) == ["c"]
    assert fasta.exists()
