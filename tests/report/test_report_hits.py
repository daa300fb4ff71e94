"""The terminal table, the advice and FASTA output, on real searches."""

import random
import re
from dataclasses import replace

import pytest
from report_fixtures import AWKWARD
from rich.cells import cell_len

from adrasteia.report import excerpt
from adrasteia.report.advice import next_step
from adrasteia.report.text import printable

PROTEIN = "MKTAYIAKQRQISFVK"


def random_protein(seed, length):
    return "".join(random.Random(seed).choices("ACDEFGHIKLMNPQRSTVWY", k=length))


@pytest.fixture
def show(tmp_path, monkeypatch):
    def table(result, width=80):
        monkeypatch.setenv("COLUMNS", str(width))
        monkeypatch.delenv("FORCE_COLOR", raising=False)
        result.write(tmp_path / "table", "table")
        text = (tmp_path / "table").read_text("utf-8")
        assert max(map(cell_len, text.splitlines())) <= width
        assert "…" not in text  # how Rich marks a cut
        return text

    return table


@pytest.mark.parametrize(
    ("peptide", "upper", "lower"),
    [
        ("GAYIAKQR", "mk TAYIAKQR qis", "   G·······"),
        ("TAYAKQR", "mk TAYIAKQR qis", "   ···-····"),
        ("TAYIWAKQR", "mk TAYI-AKQR qis", "   ····W····"),
    ],
)
@pytest.mark.parametrize("width", [80, 160])
def test_differences_are_marked_without_colour(make_database, show, peptide, upper, lower, width):
    lines = show(make_database([PROTEIN]).match([peptide], k=1), width).splitlines()
    (row,) = [number for number, line in enumerate(lines) if upper in line]
    assert "3-10" in lines[row]
    assert lines[row + 1] == " " * lines[row].index(upper) + lower


@pytest.mark.parametrize("width", [50, 69, 70, 80, 111, 160])
@pytest.mark.parametrize("length", [20, 33, 47, 300])
@pytest.mark.parametrize("by", ["protein", "peptide"])
def test_long_matches_wrap_whole(make_database, show, width, length, by):
    protein = random_protein(1, 400)
    peptide = protein[50 : 50 + length]
    hits = make_database([protein]).match({"n" * 45: peptide}, by=by)
    body = show(hits, width).split(f"51-{50 + length}")[1]
    assert "".join(re.findall(r"\b[A-Z]+\b", body)) == peptide


def test_map_span_and_unmatched(make_database, show):
    protein = random_protein(2, 160)
    peptides = [protein[:10], protein[100:120], "WWWWWWWWWW"]
    text = " ".join(show(make_database([protein]).match(peptides, unmatched=True)).split())
    assert "├■─────────■■────┤ 2 peptides span 120 of 160 residues" in text
    assert "2 hits in 1 protein for 2 of 3 peptides" in text
    assert "no hit for WWWWWWWWWW" in text
    assert "chance" not in text


def test_chance_is_plain(make_database, show):
    protein = random_protein(3, 5000)
    hits = make_database([protein]).match([protein[:2], protein[100:115]], max_p=1)
    rows = [line for line in show(hits).splitlines() if re.search(r" \d+-\d+ ", line)]
    assert [row.endswith("likely") for row in rows] == [hit.e_value >= 1 for hit in hits]
    assert {hit.e_value >= 1 for hit in hits} == {True, False}


@pytest.mark.parametrize("by", ["protein", "peptide"])
def test_a_dense_table_accounts_for_every_hit(make_database, show, monkeypatch, by):
    proteins = [random_protein(seed, 30) + "WCHWC" * 12 for seed in range(500)]
    hits = make_database(proteins).match(["MMMMMMM", "WCHWC"], by=by, unmatched=True)
    aligned, batch = [], hits.batch

    def counting(start, stop, columns):
        aligned.append(stop - start if "alignment" in columns else 0)
        return batch(start, stop, columns)

    monkeypatch.setattr(hits, "batch", counting)
    text = show(hits, 120)
    shown = len(re.findall(r" \d+-\d+ ", text))
    assert 0 < shown < excerpt.WHOLE_UP_TO
    assert f"For {6000 - shown:,} more, add -o" in text
    assert sum(aligned) <= 2000


def test_a_peptide_listed_twice_hides_no_other(make_database):
    database = make_database([random_protein(4, 900) + "WCHWC" * 100 + PROTEIN])
    hits = database.match(["WCHWC", "TAYIAKQR", "WCHWC"], k=[0, 0, 1], indels=False, by="peptide")
    assert [section.size for section in excerpt.choose_sections(hits)] == [100, 1, 100]


@pytest.mark.parametrize("by", ["protein", "peptide"])
def test_text_stays_text(make_database, show, by):
    texts = [text for text in AWKWARD if "\n" not in text]
    database = make_database([PROTEIN] * len(texts), [f"p {text}" for text in texts])
    hits = database.match({"[red]\x1b]0;x\x07": "TAYIAKQR"}, by=by)
    table = show(hits, 200)
    assert all(printable(hit.description) in table for hit in hits)
    assert "kinase [Homo sapiens]" in table or "Homo sapiens" in hits["organism"]
    assert "[/bold]" in table
    assert "[red]\\x1b]0;x\\x07" in table
    assert not re.search("[\0-\t\x0b-\x1f\x7f-\x9f]", table)


def test_other_rows_get_a_plain_table(make_database, show):
    counts = make_database([PROTEIN, PROTEIN]).count({"[/bold]": "GAYIAKQR"}, k=1)
    header, _, row = show(counts).splitlines()
    assert header.split() == ["query_id", "peptide", "errors", "hits"]
    assert row.split() == ["[/bold]", "GAYIAKQR", "1", "2"]


def test_no_hits_suggest_the_next_step(make_database, show):
    hits = make_database([PROTEIN]).match(["GAYIAKQR"])
    assert re.match(r"No hits for 1 peptide .*\nTry -k 1 ", show(hits))
    for change, wanted in (
        ({"grouped": True}, "ungrouped"),
        ({"cut": {"--max-p": 2}}, "--max-p 1"),
        ({"shortest_peptide": 200}, "blastp"),
        ({"max_errors": 1, "indels": False}, "--no-indels"),
    ):
        assert wanted in next_step(replace(hits.summary, **change))
    assert "-k" not in next_step(replace(hits.summary, max_errors=7))


@pytest.mark.parametrize("by", ["protein", "peptide"])
def test_fasta_holds_each_protein_once_and_whole(make_database, tmp_path, by):
    long = random_protein(5, 104) + PROTEIN
    database = make_database([long, "GGGG", PROTEIN], ["a \x1b first", "b", "a second"])
    peptides = ["WWWWWW", "TAYIAKQR", "QISFVK"]
    database.match(peptides, by=by, unmatched=True).write(tmp_path / "out.fa")
    assert (tmp_path / "out.fa").read_text().splitlines() == [
        *(">a second", PROTEIN),
        *(">a \\x1b first", long[:60], long[60:]),
    ]
    database.match(peptides[:1], unmatched=True).write(tmp_path / "out.fa")
    assert (tmp_path / "out.fa").read_text() == ""
