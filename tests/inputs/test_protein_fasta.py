import gzip
import os
import threading

import numpy as np
import pytest
from inputs_support import COMPRESSORS, PROTEIN, SAVINGS, bgzf, endless, proteins, records, saved

from adrasteia import limits
from adrasteia.errors import DataError
from adrasteia.inputs import streams
from adrasteia.inputs.fasta import read_proteins

pytestmark = pytest.mark.sanitize

CLEAN = f">p1 protéine kinase\n{PROTEIN}\n>p2\nMGCUGAK\n"
RECORDS = [("p1 protéine kinase", PROTEIN), ("p2", "MGCUGAK")]


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_is_saved(tmp_path, saving):
    assert proteins(tmp_path, SAVINGS[saving](CLEAN)) == RECORDS


@pytest.mark.parametrize("saving", [name for name in SAVINGS if name != "zip"])
def test_from_a_pipe_on_standard_input(monkeypatch, saving):
    content = SAVINGS[saving](CLEAN)
    reading, writing = os.pipe()
    os.write(writing, content.encode() if isinstance(content, str) else content)
    os.close(writing)
    with open(reading) as pipe:
        monkeypatch.setattr("sys.stdin", pipe)
        assert records(read_proteins(["-"], 1000)) == RECORDS


def test_from_a_named_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    writer = threading.Thread(target=path.write_bytes, args=[gzip.compress(CLEAN.encode())])
    writer.start()
    assert records(read_proteins([path], 1000)) == RECORDS
    writer.join()


@pytest.mark.parametrize(
    "text",
    [
        ">p1\nmktayiakqrqisfvk\n",
        ">p1\nMKTAYI\nAKQRQISFVK\n",
        ";old comment\n>p1\nMKTAYI\n; and another\n#\nAKQRQISFVK\n",
        "  > p1 \n MKTAYIAKQR QISFVK\t\n",
        ">p1\nMKTAYIAKQR\u00a0QIS\u200bFVK\n",
        ">p1\nMKTAYIAKQRQISFVK*\n",
        "# PEFF 1.0\n# //\n>p1\nMKTAYIAKQRQISFVK\n",
    ],
)
def test_however_it_is_laid_out(tmp_path, text):
    assert proteins(tmp_path, text) == [("p1", PROTEIN)]


def test_files_joined_with_their_byte_order_marks(tmp_path):
    assert proteins(tmp_path, CLEAN.encode("utf-8-sig") * 2) == RECORDS * 2


def test_stops_inside_a_record_stay(tmp_path):
    assert proteins(tmp_path, ">a\nMKTAYI*\n*AKQR*\n") == [("a", "MKTAYI**AKQR")]


def test_headers_are_kept_whole_and_made_utf8(tmp_path):
    content = b">a x\x01b y\nMK\n>a \xc3\nMK\n>\xa9\nMK\n>\nMK\n>\xce\xb2\nMK\n"
    assert [header for header, _ in proteins(tmp_path, content)] == [
        "a x\x01b y",
        "a Ã",
        "©",
        "",
        "β",
    ]


def test_batches_run_across_files_and_count_empty_records(tmp_path):
    first = saved(tmp_path, ">e\n>a\nMKV\n>b\nMKV\n>c\nMK", "first")
    second = saved(tmp_path, ">d\nMKV\n>e\n\n>e\n*\n", "second")
    batches = list(read_proteins([first, second], 5))
    assert [batch.headers.tolist() for batch in batches] == [["a", "b"], ["c", "d"]]
    assert [batch.empty for batch in batches] == [1, 2]
    assert not np.shares_memory(batches[0].residues, batches[1].residues)


@pytest.mark.parametrize("compressor", [None, *COMPRESSORS])
def test_progress_adds_up_to_the_size_on_disk(tmp_path, monkeypatch, compressor):
    monkeypatch.setattr(streams, "CHUNK_BYTES", 64)
    path = saved(tmp_path, COMPRESSORS.get(compressor, bytes)(CLEAN.encode() * 50))
    steps = []
    assert records(read_proteins([path], 100, steps.append)) == RECORDS * 50
    assert sum(steps) == path.stat().st_size


def test_records_larger_and_more_numerous_than_the_buffers(tmp_path):
    text = ">big " + "x" * 3_000_000 + "\n" + PROTEIN * 300_000 + "\n" + ">s\nM\n" * 10_000
    found = records(read_proteins([saved(tmp_path, text)], 5_000_000))
    assert found == [("big " + "x" * 3_000_000, PROTEIN * 300_000)] + [("s", "M")] * 10_000


@pytest.mark.parametrize("compressor", ["gzip", "gzip twice", "bgzf", "bzip2", "xz", "zstd", "zip"])
def test_every_truncation_is_refused(tmp_path, compressor):
    packed = COMPRESSORS[compressor](CLEAN.encode())
    for size in range(6, len(packed)):
        with pytest.raises(DataError, match=r"truncated|damaged"):
            proteins(tmp_path, packed[:size])


def test_bgzf_cut_between_blocks_is_refused(tmp_path):
    with pytest.raises(DataError, match="truncated"):
        proteins(tmp_path, bgzf(CLEAN.encode())[:-28])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("\n\n# nothing\n", "is empty"),
        (gzip.compress(b""), "is empty"),
        (">a\n>b\n", "headers but no sequences"),
        (">a\nATGGCGTACGTTAGCCTAGGATAA\n", "nucleotides"),
        (">a\nNNNNNNNNNNaugGCGUACGUUAGCCUAGGRUAACC\n", "nucleotides"),
        ("@read\nACGT\n+\nIIII\n", "FASTQ"),
        ("LOCUS       NP_000537   393 aa\n", "GenBank"),
        ("ID   P53_HUMAN   Reviewed;\n", "UniProt or EMBL"),
        ("\n<!DOCTYPE html>\n<html>", "HTML"),
        ('<?xml version="1.0"?>', "XML"),
        (">P1;CRAB\nalpha crystallin\nMDIAIHHP*\n", "PIR"),
        ('{"results": []}', "JSON"),
        (b"\x7fELF\x02\x01\x01\0\0\0", "binary"),
        (CLEAN.encode("utf-16")[:-1], "truncated or damaged UTF-16"),
        (f"\n{PROTEIN}\n", "line 2: this is not FASTA"),
        ("Entry\tSequence\n", "seems to be a table"),
        (">a\r\nMKT\r\nAY1AK\r\n", "line 3: '1' is not a residue"),
        (">a\rMKT\rAY--AK\r", "line 3: '-' is not a residue; if this is an alignment"),
        (">a\nMKT>b\nMKT\n", "line 2: '>' .* must start its own line"),
        (">a\nMKéT\n", "line 2: 'é' is not"),
        (">a\nMK—T\n", "line 2: '—' is not"),
        (b">a\nMK\xe2T\n", "line 2: 'â' is not"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, message):
    with pytest.raises(DataError, match=f"input.*{message}"):
        proteins(tmp_path, content)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(DataError, match="absent: no such file"):
        list(read_proteins([tmp_path / "absent"], 10))
    with pytest.raises(DataError, match="is a folder"):
        list(read_proteins([tmp_path], 10))


@pytest.mark.parametrize(
    "sequence",
    ["AAAAAAAA", "A" * 200_000, "ACDACDACDA" * 9, "GATTACA", "GA" * 99, "ACGT" * 9 + "L"],
)
def test_proteins_that_resemble_nucleotides_load(tmp_path, sequence):
    assert proteins(tmp_path, f">a\n{sequence}\n") == [("a", sequence)]


def test_limits_are_exact(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PROTEIN_LENGTH", 4)
    monkeypatch.setattr(limits, "MAX_HEADER_BYTES", 3)
    assert proteins(tmp_path, ">abc\nMK\nVL\n" * 2) == [("abc", "MKVL")] * 2
    with pytest.raises(DataError, match=r"line 3: the protein is longer .* 4 residues"):
        proteins(tmp_path, ">a\nM\n>abc\nMK\nVLL\n")
    with pytest.raises(DataError, match=r"line 1: the header is longer .* 3 bytes"):
        proteins(tmp_path, ">abcd\nMK\n")


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        (b">", b"x", "header is longer"),
        (b">a\n", b"MKV\n", "protein is longer"),
        (b">a\n", b"*", "protein is longer"),
        (b">chr1\n", b"ACGT", "nucleotides"),
    ],
)
def test_endless_input_is_refused(monkeypatch, start, filler, message):
    monkeypatch.setattr("sys.stdin", endless(start, filler, most=2 * limits.MAX_HEADER_BYTES))
    with pytest.raises(DataError, match=message):
        list(read_proteins(["-"], 1000))
