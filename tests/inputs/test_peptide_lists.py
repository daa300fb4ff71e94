import io
from pathlib import Path

import pytest
from inputs_support import OTHER, PEPTIDE, SAVINGS, endless, pairs, peptides

from adrasteia import limits
from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.peptides import read_peptides

BOTH = [PEPTIDE, OTHER]
NAMED = [("é", PEPTIDE), ("b", OTHER)]
FILES = {
    f"{PEPTIDE}\n{OTHER}\n": list(zip(BOTH, BOTH, strict=True)),
    f">é first\nTAYI\nAKQR\n>b\n{OTHER}\n": NAMED,
    f"id,peptide\né,{PEPTIDE}\nb,{OTHER}\n": NAMED,
    f"Sequence\tName\n{PEPTIDE}\té\n{OTHER}\tb\n": NAMED,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("text", FILES)
def test_however_it_is_saved(tmp_path, text, saving):
    assert pairs(peptides(tmp_path, SAVINGS[saving](text))) == FILES[text]


def test_a_stray_byte_spoils_no_other_character(tmp_path):
    assert peptides(tmp_path, b">\xe9" + "β\nMKV\n".encode()).names.tolist() == ["éβ"]


def test_standard_input(monkeypatch):
    content = SAVINGS["gzip"](f"{PEPTIDE}\n{OTHER}\n")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    entries = read_peptides("-")
    assert (entries.sequences.tolist(), entries.files) == (BOTH, [Path("/dev/stdin")])


def test_the_file_is_remembered_so_that_no_output_replaces_it(tmp_path):
    assert peptides(tmp_path, PEPTIDE).files == [tmp_path / "input"]


@pytest.mark.parametrize(
    "text",
    [
        "TAYIAKQR,QISFVK",
        "TAYIAKQR, QISFVK,\n",
        "TAYIAKQR,\nQISFVK\n",
        "TAYIAKQR;QISFVK\n",
        "TAYIAKQR\tQISFVK\n",
        '"TAYIAKQR","QISFVK"\n',
        "tayiakqr,QISFVK\n",
        "tayiakqr\nQISFVK\n",
        "tayi akqr\nqisfvk\n",
        "T[a,b]AYIAKQR,QISFVK\n",
        "Peptide\nTAYIAKQR\nQISFVK\n",
        "PEPTIDE\nTAYIAKQR\nQISFVK\n",
        "sequence\ntayiakqr\nqisfvk\n",
        "Peptide\nTAYIAKQR, QISFVK\n",
        '"x"\n"TAYIAKQR"\n"QISFVK"\n',
        "Peptide sequence\nTAYIAKQR\nQISFVK\n",
        "Peptide list\nTAYIAKQR\nQISFVK\n",
        "Tayiakqr\nQisfvk\n",
        "peptides_v2\nTAYIAKQR\nQISFVK\n",
        "Candidates\nTAYIAKQR\nQISFVK\n",
        "Table S1: peptides, by rank\n\nSequence\nTAYIAKQR\nQISFVK\n",
        "Peptides\nSequence\nTAYIAKQR\nQISFVK\n",
        "Peptide\nTAYIAKQR\nPeptide\nQISFVK\n",
        "Peptide,,\nTAYIAKQR,,\n,,\nQISFVK,,\n",
        "TAYIAKQR 0.5\nQISFVK 0.7\n",
        ">a\nTAYIAKQR*\n; note\n>b\nqis\nfvk\n",
    ],
)
def test_lists_with_their_titles_and_headers(tmp_path, text):
    assert peptides(tmp_path, text).sequences.tolist() == BOTH


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PEPTIDE\n", ["PEPTIDE"]),
        ("Peptide\nPEPTIDE\nMKV\n", ["PEPTIDE", "MKV"]),
        ("MKV\nPEPTIDE\nMKV\n", ["MKV", "PEPTIDE", "MKV"]),
        ("mkv\npeptide\n", ["MKV", "PEPTIDE"]),
        ("PEPTIDE,TAYIAKQR\n", ["PEPTIDE", PEPTIDE]),
        ("p1,PEPTIDE\np2,TAYIAKQR\n", ["PEPTIDE", PEPTIDE]),
        ("id,peptide\na,PEPTIDE\n", ["PEPTIDE"]),
        ("TAYIAKQR,QISFVK,MKV\nMKTAYI,AKQRQ\n", [*BOTH, "MKV", "MKTAYI", "AKQRQ"]),
    ],
)
def test_no_peptide_is_taken_for_a_header(tmp_path, text, expected):
    assert peptides(tmp_path, text).sequences.tolist() == expected


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("Peptide\nTAYIAKQR\n", "peptides from column 'Peptide'"),
        ("My list\nPeptide\nTAYIAKQR\n", "1 entry as a title (line 1: 'My list')"),
        (">a\n>b\nTAYIAKQR\n", "left out 1 entry with no sequence (line 1)"),
        (b">\xe9\nTAYIAKQR\n", "Windows-1252 (line 1)"),
        (">a\nATGGCGTACGTTAGCCTAGGATAA\n", "look like nucleotides"),
        ("TAYIAKQR,QISFVK\nTAYIAKQR,QISFVK\n", "every cell is read as a peptide"),
        ("mers\nTAYIAKQR\n", "as a peptide, not as a header (line 1: 'mers')"),
        ("R377\n", "epitope of one site"),
        ("TAYIAKQR QISFVK\n", "read as one peptide"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(tmp_path, content, notice):
    assert notice in "\n".join(peptides(tmp_path, content).notices)


def test_a_plain_list_shares_its_names_and_says_nothing(tmp_path):
    entries = peptides(tmp_path, f"{PEPTIDE}\n" * 300_000)
    assert entries.names is entries.sequences and len(entries.names) == 300_000
    assert not entries.notices


def test_a_repeated_peptide_keeps_each_name(tmp_path):
    entries = peptides(tmp_path, f">a\n{PEPTIDE}\n>b\n{PEPTIDE}\n>\n{PEPTIDE}\n")
    assert pairs(entries) == [("a", PEPTIDE), ("b", PEPTIDE), (PEPTIDE, PEPTIDE)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "input is empty"),
        ("# nothing\n", "input holds no peptides"),
        ("Peptide\n", "input holds no peptides"),
        ("TAY1AKQR\nQISFVK\n", "input, line 1: cannot read 'TAY1AKQR'"),
        ("TAY1AKQR,QISFVK\n", "input, line 1: cannot read 'TAY1AKQR'"),
        ("Peptide\r\n\r\nQISFVK\r\nTAY1AKQR\r\n", "input, line 4: cannot read 'TAY1AKQR'"),
        (">a\nMKV\n\n>b\nTAY1\nAKQR\n", "input, line 4: cannot read 'TAY1AKQR'"),
        ("<html><body>", "HTML"),
        ("@read\nACGT\n+\nIIII\n", "FASTQ"),
        (SAVINGS["gzip"](PEPTIDE)[:-3], "truncated"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(DataError, match=message):
        peptides(tmp_path, content)


def test_skipped_lines_are_counted(tmp_path):
    entries = peptides(tmp_path, "TAYIAKQR\nT1A\nQISFVK\nT?A\n", skip_invalid=True)
    assert entries.sequences.tolist() == BOTH
    assert "skipped 2 entries" in entries.notices[0] and "line 2" in entries.notices[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (">a\nMKV\n", {"column": "peptide"}),
        ("MKTAYI\n", {"sheet": "1"}),
        ("MKTAYI\n", {"k_column": "k"}),
    ],
)
def test_options_that_do_not_apply_are_refused(tmp_path, text, options):
    with pytest.raises(UsageError):
        peptides(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        (b"MKV\n", b"A", "line 2: the line is longer"),
        (b">a\nM\n>b\n", b"MKV\n", "line 3: the record is longer"),
        (b"MKV\n", b"1\n", "line 2: cannot read"),
    ],
)
def test_endless_input_is_refused(monkeypatch, start, filler, message):
    monkeypatch.setattr("sys.stdin", endless(start, filler, most=2 * limits.MAX_PEPTIDE_LINE_BYTES))
    with pytest.raises(DataError, match=message):
        read_peptides("-")
