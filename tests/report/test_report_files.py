"""Where output goes, and what is never lost on the way."""

import errno
import io
import os
import stat
import subprocess
import sys
import threading
from contextlib import redirect_stdout
from pathlib import Path

import pytest
from report_fixtures import mixed
from xopen import xopen

from adrasteia.errors import DataError, UsageError
from adrasteia.report.atomic import replacing
from adrasteia.report.write import choose_format, write


def program(code):
    start = f"import sys; sys.path.append({str(Path(__file__).parent)!r})"
    return [sys.executable, "-c", f"{start}\nfrom report_fixtures import *\n{code}"]


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.CSV", "csv"), ("a.jsonl.gz", "jsonl"), ("a.faa", "fasta"), ("a.txt", "tsv"), ("a", "tsv")],
)
def test_format_follows_the_extension_unless_named(tmp_path, name, format):
    assert choose_format(tmp_path / name, None) == format
    assert choose_format(tmp_path / name, "HTML") == "html"


@pytest.mark.parametrize(
    ("name", "format", "error", "message"),
    [
        ("a.tsv", "pdf", UsageError, "no format 'pdf'"),
        ("a.xls", None, UsageError, "use .xlsx"),
        ("a.parquet.gz", None, UsageError, "compressed already"),
        ("absent/a.tsv", None, DataError, "no folder"),
        (".", None, DataError, "is a folder"),
    ],
)
def test_bad_targets_are_refused_early(tmp_path, name, format, error, message):
    with pytest.raises(error, match=message):
        choose_format(tmp_path / name, format)


@pytest.mark.parametrize("format", ["fasta", "html"])
def test_formats_of_hits_refuse_other_rows(tmp_path, format):
    with pytest.raises(UsageError, match="peptide search"):
        mixed().write(tmp_path / f"out.{format}")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("ending", "magic"), [("gz", b"\x1f\x8b"), ("bz2", b"BZ"), ("xz", b"\xfd7"), ("zst", b"(\xb5")]
)
def test_endings_compress(tmp_path, ending, magic):
    plain, packed = tmp_path / "out.csv", tmp_path / f"out.csv.{ending}"
    mixed().write(plain)
    mixed().write(packed)
    assert packed.read_bytes().startswith(magic)
    with xopen(packed, "rb") as file:
        assert file.read() == plain.read_bytes()


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
def test_a_failed_write_keeps_the_old_file(tmp_path, fault):
    path = tmp_path / "out.tsv"
    path.write_text("good")
    with pytest.raises(type(fault)) as caught, replacing(path) as file:
        file.write(b"half")
        file.flush()
        raise fault
    assert getattr(caught.value, "filename", str(path)) == str(path)
    assert path.read_text() == "good"
    assert os.listdir(tmp_path) == ["out.tsv"]


def test_a_link_is_followed_and_the_mode_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to("target")
    mixed().write(link)
    assert link.is_symlink()
    assert target.read_text("utf-8").startswith("name\t")
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_inputs_are_never_overwritten(tmp_path):
    (tmp_path / "index").mkdir()
    source, shard = tmp_path / "in.tsv", tmp_path / "index" / "shard"
    source.write_text("input")
    shard.write_text("input")
    (tmp_path / "soft").symlink_to(source)
    os.link(source, tmp_path / "hard")
    for name in ("in.tsv", "soft", "hard", "index/../in.tsv", "index/shard"):
        with pytest.raises(UsageError, match="is an input"):
            write(mixed(), tmp_path / name, protect=[tmp_path / "gone", source, shard.parent])
    assert source.read_text() == shard.read_text() == "input"


def test_fifos_and_devices_are_written_in_place(tmp_path):
    fifo, received = tmp_path / "fifo", []
    os.mkfifo(fifo)
    reader = threading.Thread(target=lambda: received.append(fifo.read_bytes()), daemon=True)
    reader.start()
    mixed().write(fifo)
    reader.join(10)
    assert received[0].count(b"\n") == 4
    assert fifo.is_fifo()
    mixed().write(os.devnull)
    assert Path(os.devnull).is_char_device()


def test_dev_stdout_appends_to_the_shell_s_file(tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as file:
        subprocess.run(program("mixed().write('/dev/stdout')"), stdout=file, check=True)
    assert log.read_text("utf-8").startswith("earlier\nname\t")


def test_standard_output_may_be_text_only():
    with redirect_stdout(io.StringIO()) as held:
        mixed().write(None, "csv")
    assert held.getvalue().splitlines()[2] == "β,,,2,,"


def test_a_closed_pipe_is_let_through_and_stops_the_threads():
    reading, writing = os.pipe()
    os.close(reading)
    threads = threading.active_count()
    many = type(mixed())(200_000, number=list(range(200_000)))
    with pytest.raises(BrokenPipeError):
        write(many, f"/dev/fd/{writing}", threads=2)
    os.close(writing)
    assert threading.active_count() == threads


def test_tsv_imports_nothing_heavy():
    heavy = "{'rich', 'pyarrow', 'xopen', 'xlsxwriter', 'tempfile', 'hashlib'}"
    code = f"mixed().write(None); print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.check_output(program(code)).endswith(b"\n[]\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("format", ["tsv", "xlsx", "parquet", "table"])
def test_a_full_disk_gives_one_error(format):
    code = f"""
try:
    Table(5000, number=list(range(5000))).write("/dev/full", {format!r})
except OSError as error:
    print(error.errno)
"""
    done = subprocess.run(program(code), capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == (f"{errno.ENOSPC}\n", "")
