import csv
import functools
import inspect
import io
import random
import signal
import subprocess
import sys
from typing import get_args

import pytest
from reference import random_text, write_fasta

import adrasteia
from adrasteia.cli import match as match_module
from adrasteia.cli.flags import read_quickly
from adrasteia.cli.parser import parse_and_run

P = "MKTAYIAKQRQISFVK"
HEADER = (
    "query_id peptide protein start end matched errors edits before after score p_value e_value "
    "group protein_p_value protein_e_value accession description organism taxon gene"
)
COMMAND = [sys.executable, "-m", "adrasteia"]


@pytest.fixture
def fasta(tmp_path):
    headers = ["sp|P12345|ONE_HUMAN First protein OS=Homo sapiens OX=9606 GN=ONE PE=1 SV=1", "two"]
    return write_fasta(tmp_path / "small.fasta", [P, "GGGTAYIAKQWGGG"], headers)


def rows_of(result):
    assert result.code == 0, result.err
    return list(csv.DictReader(io.StringIO(result.out), delimiter="\t"))


def test_index_then_match(cli, fasta):
    assert cli("index", fasta).code == 0
    fasta.unlink()
    result = cli("match", "-k", "1", "tayiakqr", "QISFVK", "--group")
    first, second = rows_of(result)
    assert list(first) == HEADER.split()
    assert "small" in result.err
    assert (second["start"], second["end"], second["after"]) == ("11", "16", "-")
    assert [first[name] for name in ("query_id", "peptide", "accession", "taxon", "gene")] == [
        *("tayiakqr", "TAYIAKQR", "P12345", "9606", "ONE")
    ]


def test_the_routes_and_a_plain_fasta_agree(cli, fasta):
    direct = cli("match", "-d", fasta, "-k", "1,0", "TAYIAKQR", "QISFVK")
    assert len(rows_of(direct)) == 3
    assert "no current index" in cli("match", "-d", fasta, "--indexed", "TAYIAKQR").err
    cli("index", fasta)
    for flag in "--direct", "--indexed":
        assert (
            cli("match", "-d", "small", "-k", "1,0", "TAYIAKQR", "QISFVK", flag).out == direct.out
        )


def test_no_hits_gives_the_header_and_advice(cli, fasta):
    result = cli("match", "-d", fasta, "WWWWWWWW")
    assert (result.code, result.out.split()) == (0, HEADER.split())
    assert "Try -k 1" in result.err


def test_a_table_with_its_own_columns(cli, fasta, tmp_path):
    table = tmp_path / "in.csv"
    table.write_text("id,peptide,k,score\na,TAYIAKQR,1,0.5\nb,QISFVK,0,0.7\n")
    rows = rows_of(cli("match", "-d", fasta, "-q", table, "--carry", "--by", "peptide"))
    assert [(row["query_id"], row["input_score"]) for row in rows] == [("a", "0.5")] * 2 + [
        ("b", "0.7")
    ]
    counts = rows_of(cli("match", "-d", fasta, "-q", table, "--count"))
    assert [(row["errors"], row["hits"]) for row in counts] == [("0", "1"), ("1", "1"), ("0", "1")]


def test_cuts_are_counted(cli, fasta):
    assert "--top cut 1 hit" in cli("match", "-d", fasta, "-k", "1", "--top", "1", "TAYIAKQR").err


def test_inputs_are_never_overwritten(cli, fasta, tmp_path):
    (table := tmp_path / "in.tsv").write_text("TAYIAKQR\n")
    for target in fasta, table:
        before = target.read_bytes()
        assert cli("match", "-d", fasta, "-q", table, "-o", target).code == 2
        with pytest.raises(adrasteia.UsageError):
            adrasteia.open_database(fasta).match(table).write(target)
        assert target.read_bytes() == before
    with table.open() as redirected:
        arguments = [*COMMAND, "match", "-d", fasta, "-q", "-", "-o", table]
        assert subprocess.run(arguments, stdin=redirected, check=False).returncode == 2


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("match TAYIAKQR", 1, "index"),
        ("match -d missing.fasta TAYIAKQR", 1, "missing.fasta"),
        ("index missing.fasta", 1, "missing.fasta"),
        ("match -d example -q missing.txt", 1, "missing.txt"),
        ("match -d example TAY!AKQR", 1, "TAY!AKQR"),
        ("match -d example -k 8 TAYIAKQR", 2, "less than"),
        ("match -d example -k two TAYIAKQR", 2, "whole numbers"),
        ("match -d example -k 1,2 TAYIAKQR", 2, "2 values"),
        ("match -d example", 2, "-q"),
        ("match -d example --direct --indexed TAYIAKQR", 2, "together"),
        ("match -d example --format pdf TAYIAKQR", 2, "tsv"),
        ("match -d example --top x TAYIAKQR", 2, "--top"),
        ("match --nonsense", 2, "--nonsense"),
        ("nonsense", 2, "nonsense"),
    ],
)
def test_a_mistake_gets_one_line_and_its_exit_code(cli, arguments, code, words):
    result = cli(*arguments.split())
    assert (result.code, result.out) == (code, "")
    assert result.err.count("\n") == 1
    assert words in result.err


def test_version_and_help(cli):
    assert cli("--version").out == f"adrasteia {adrasteia.__version__}\n"
    for command in (), ("match",), ("index",), ("blastp",), ("compare",), ("info",):
        result = cli(*command, "--help")
        assert result.code == 0
        assert "Examples" in result.out


def test_a_piped_search_imports_nothing_heavy(make_database):
    make_database([P])
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "match", "TAYIAKQR"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.splitlines()}
    assert "numpy" in imported
    assert imported.isdisjoint({"scipy", "rich", "typer", "pyarrow", "xopen", "distributed"})


def test_head_is_quiet():
    arguments = [*COMMAND, "match", "-d", "example", "-k", "4", "ALKEGS"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_an_interrupt_ends_a_long_search(make_database, tmp_path):
    rng = random.Random(1)
    make_database([random_text(rng, 10_000)] * 2000)
    (tmp_path / "many.txt").write_text("\n".join(random_text(rng, 12) for _ in range(20_000)))
    script = (
        "import sys, threading; from adrasteia.cli import main\n"
        "threading.setprofile(lambda f, *_: f.f_code.co_name == 'find_hits' "
        "and print(flush=True))\n"
        "main()"
    )
    arguments = [
        sys.executable,
        "-c",
        script,
        "match",
        "-q",
        tmp_path / "many.txt",
        "-k7",
        "--count",
    ]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()  # a kernel is about to start on many minutes of work
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=60)
        assert (process.returncode, errors) == (130, b"Using db0, the index built last.\n")


def test_the_quick_reader_agrees_with_typer(monkeypatch):
    calls = []

    @functools.wraps(match_module.match)
    def record(**values):
        bound = inspect.signature(record).bind(**values)
        bound.apply_defaults()
        calls.append(dict(bound.arguments))

    monkeypatch.setattr(match_module, "match", record)
    flags = [get_args(kind) for kind in record.__annotations__.values() if kind is not None]
    rng, quick = random.Random(1), 0
    for _ in range(120):
        words = []
        for kind, flag in rng.choices(flags, k=3):
            words += rng.sample(flag.names.split(), bool(flag.names))
            words += [rng.choice(["3", "3", "12", "0.5", "1e-5", "-", "x,y", "--il"])] * (
                kind is not bool
            )
        if (values := read_quickly(record, words)) is not None:
            record(**values)
            parse_and_run(["match"], ["match", *words])
            assert calls[-1] == calls[-2], words
            quick += 1
    assert quick > 40
