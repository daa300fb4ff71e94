"""Agreement with NCBI's own program."""

import random
import subprocess

import pytest
from blast_cases import MATRICES, families, need_ncbi, residues, search, store_of, write_fasta

from adrasteia.blast import ncbi
from adrasteia.blast.options import BlastOptions
from adrasteia.blast.systems import SYSTEMS


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    need_ncbi()
    folder = tmp_path_factory.mktemp("with space")
    queries, proteins = families(31, lengths=(15, 25, 120, 200, 300), size=30)
    rng = random.Random(0)
    proteins = [text.translate(str.maketrans("BZJ", "DEL")) for text in proteins]
    store = store_of(folder, proteins + [residues(rng, 300) for _ in range(300)])
    ncbi.make_database(store, folder)
    return folder, store, queries


def bests(case, **options):
    folder, store, queries = case
    theirs, ours = {}, {}
    for row in ncbi.run_blastp(folder, queries, BlastOptions(**options), 1):
        theirs.setdefault((row.query, row.protein), row)
    for row in search(store, queries, **options):
        ours.setdefault((int(row.query_id[1:]), int(row.protein[1:])), row)
    return theirs, ours


@pytest.mark.parametrize(
    "options", [*({"matrix": name} for name in MATRICES), {"task": "blastp-short"}], ids=str
)
def test_we_find_its_pairs_with_its_scores(case, options):
    theirs, ours = bests(case, **options)
    strong = {pair: row for pair, row in theirs.items() if row.e_value <= 1e-5}
    assert len(strong) > 80
    assert sum(pair in ours for pair in strong) >= 0.99 * len(strong)
    close = sum(
        pair in ours and abs(ours[pair].bit_score - row.bit_score) <= 0.01 * row.bit_score + 1
        for pair, row in strong.items()
    )
    assert close >= 0.95 * len(strong)


@pytest.mark.parametrize("matrix", MATRICES)
def test_equal_scores_have_equal_statistics(case, matrix):
    for gap_open, gap_extend in list(SYSTEMS[matrix].gapped)[::3]:
        theirs, ours = bests(case, matrix=matrix, gap_open=gap_open, gap_extend=gap_extend)
        same = [
            (row, ours[pair])
            for pair, row in theirs.items()
            if pair in ours and ours[pair].score == row.score and 0 < row.e_value < 1e-4
        ]
        assert len(same) > 30
        for row, our in same:
            assert our.e_value == pytest.approx(row.e_value, rel=0.01, abs=0)
            assert our.bit_score == pytest.approx(
                row.bit_score, abs=1 if row.bit_score >= 99 else 0.06
            )


def test_blast6_lines_are_its_own(tmp_path, cli):
    need_ncbi()
    rng = random.Random(1)
    query = residues(rng, 400)
    proteins = [query, query[:100] + "WWW" + query[100:200], query[300:330], query[50:62]]
    ncbi.make_database(store_of(tmp_path, proteins), tmp_path)
    queries = write_fasta(tmp_path / "queries.fasta", [query])
    command = "blastp -db proteins -query queries.fasta -comp_based_stats 0 -evalue 0.01 -outfmt 6"
    theirs = subprocess.check_output(command.split(), cwd=tmp_path, text=True)
    assert len(theirs.splitlines()) == 4
    database = tmp_path / "proteins.fasta"
    ours = cli("blastp", "-d", database, "-q", queries, "--evalue", 0.01, "--format", "blast6")
    assert (ours.out, ours.err) == (theirs, "")
