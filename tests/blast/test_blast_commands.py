import csv
import gzip
import io
import random
import subprocess
import sys

import pytest
from Bio import SearchIO
from blast_cases import need_ncbi, residues

from adrasteia.blast.hits import COLUMNS

RNG = random.Random(41)
QUERY = residues(RNG, 150)
FIRST, SECOND = "WHCMKYFDPQR", "YEWGHNCMIFK"
DESCRIPTION = "Kinase [/bold] \x1b[31m"
PROTEINS = {
    f"sp|P1|ONE_HUMAN {DESCRIPTION} OS=Homo sapiens OX=9606 GN=ONE": QUERY,
    "gapped": "MMM" + QUERY[:70] + QUERY[74:],
    "pair": residues(RNG, 30) + FIRST + residues(RNG, 30) + SECOND,
    "scattered": "GG" + "WHWMKGFDWQR" + "GG",
    "partial": "GG" + FIRST[:7] + "GGGGGG",
}


@pytest.fixture
def run(cli, tmp_path):
    path = tmp_path / "proteins.fasta"
    path.write_text("".join(f">{header}\n{text}\n" for header, text in PROTEINS.items()))
    return lambda command, *arguments: cli(command, "-d", path, *arguments)


def table_of(done):
    assert done.code == 0, done.err
    return list(csv.DictReader(io.StringIO(done.out), delimiter="\t"))


def test_tsv(run):
    first, second = table_of(run("blastp", QUERY, "--evalue", "1e-5"))
    assert tuple(first) == COLUMNS
    assert [first[name] for name in ("accession", "taxon", "identities")] == ["P1", "9606", "150"]
    assert [second[name] for name in ("start", "end", "gaps", "taxon")] == ["4", "149", "4", ""]


def test_biopython_reads_blast6(run, tmp_path):
    (tmp_path / "queries.fasta").write_text(f">one more\n{QUERY}\n>two\n{QUERY[20:120]}\n")
    target = tmp_path / "hits.m8.gz"
    assert run("blastp", "-q", tmp_path / "queries.fasta", "--evalue", 1e-5, "-o", target).code == 0
    with gzip.open(target, "rt") as file:
        one, two = SearchIO.parse(file, "blast-tab")
    assert (one.id, two.id, one.hit_keys) == ("one", "two", ["sp|P1|ONE_HUMAN", "gapped"])
    pair = one["gapped"][0]
    assert (pair.query_range, pair.hit_range, pair.gapopen_num) == ((0, 150), (3, 149), 1)
    assert 0 < pair.evalue < 1e-50


@pytest.mark.parametrize("width", [50, 80, 160])
def test_table(run, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    out = run("blastp", QUERY, "--evalue", "1e-5", "--format", "table").out
    lines = out.splitlines()
    assert max(map(len, lines)) <= width
    assert "[/bold]" in out
    assert "\x1b" not in out
    drawn = [line.split() for line in lines if line.startswith("Query ")]
    assert "".join(words[2] for words in drawn) == QUERY * 2
    assert (drawn[0][1], drawn[-1][3]) == ("1", "150")
    assert "2 alignments" in out


@pytest.mark.parametrize(("format", "lines"), [("tsv", 1), ("blast6", 0), ("jsonl", 0)])
def test_no_hits(run, format, lines):
    done = run("blastp", "PPPPPPPP", "--format", format)
    assert (done.code, len(done.out.splitlines())) == (0, lines)
    assert "No hits for PPPPPPPP" in done.err
    assert "blastp-short" in done.err


def test_a_piped_search_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "adrasteia", "blastp", "-d", "example"]
    done = subprocess.run([*command, QUERY], capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert imported.isdisjoint({"scipy", "rich", "typer"})


def test_what_is_cut_is_counted(run):
    done = run("blastp", QUERY, "--max-targets", 1, "--evalue", 1e-5)
    assert len(table_of(done)) == 1
    assert "cut 1 protein." in done.err


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["blastp"], 2, "-q"),
        (["blastp", QUERY, "--matrix", "PAM30", "--gap-open", 11], 2, "9/1"),
        (["blastp", QUERY, "--format", "html"], 2, "blast6"),
        (["blastp", QUERY, "--threads", 0], 2, "threads"),
        (["blastp", "A" * 60001], 1, "60,000"),
        (["blastp", "MK1V"], 1, "MK1V"),
        (["compare", FIRST, "-k", "x"], 2, "-k"),
        (["compare", FIRST, "--evalue", -1], 2, "above 0"),
        (["compare", FIRST, "--format", "fasta"], 2, "table"),
        (["compare", "R377, Q408"], 1, "unbroken"),
    ],
)
def test_mistakes_get_one_line(run, arguments, code, message):
    done = run(*arguments)
    assert (done.code, done.out, len(done.err.splitlines())) == (code, "", 1)
    assert message in done.err


@pytest.fixture(params=["ours", "ncbi"])
def compare(request, run):
    if request.param == "ncbi":
        need_ncbi()
    flags = ["--ncbi"] * (request.param == "ncbi")
    return lambda *arguments: run("compare", "--evalue", 1e-4, *flags, *arguments)


def test_compare_sorts_proteins_by_who_found_them(compare):
    done = compare("-k", 3, FIRST)
    names = "protein", "found_by", "match_rank", "blastp_rank", "match_errors"
    assert [tuple(row[name] for name in names) for row in table_of(done)] == [
        ("pair", "both", "1", "1", "0"),
        ("scattered", "match", "2", "", "3"),
        ("partial", "blastp", "", "2", ""),
    ]
    assert "Both: 1 protein" in done.err


def test_compare_holds_both_engines_to_the_group(compare):
    for arguments in [FIRST, SECOND, "--group"], [f"{FIRST}+{SECOND}"]:
        [row] = table_of(compare("-k", 3, *arguments))
        assert (row["protein"], row["match_peptides"], row["blastp_peptides"]) == ("pair", "2", "2")


def test_compare_table_with_short_and_long_queries(compare):
    out = compare(FIRST, QUERY, "--format", "table").out
    assert "Found by both: 2" in out
    assert "alone: 2" in out
    assert "[/bold]" in out


def test_compare_with_nothing_found(compare):
    assert table_of(compare("PPPPPPPP")) == []


def test_compare_says_how_to_install_ncbi(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = run("compare", FIRST, "--ncbi")
    assert done.code == 1
    assert "apt install ncbi-blast+" in done.err
