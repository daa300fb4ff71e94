import random
from dataclasses import replace

import numpy as np
import pytest
from blast_cases import (
    best_scores,
    check_alignments,
    families,
    residues,
    search,
    store_of,
    write_fasta,
)

import adrasteia
from adrasteia import machine
from adrasteia.blast import engine, tasks
from adrasteia.blast.masking import mask_low_complexity
from adrasteia.blast.options import BlastOptions
from adrasteia.blast.scores import kernel_settings, score_matrix
from adrasteia.errors import DataError, UsageError
from adrasteia.store.build import build


@pytest.mark.parametrize(
    "options", [{}, {"exhaustive": True}, {"task": "blastp-short", "evalue": 1000}], ids=str
)
def test_results_do_not_depend_on_how_the_work_is_split(tmp_path, monkeypatch, options):
    queries, proteins = families(21)
    options = {**options, "max_targets": 7}
    whole = search(store_of(tmp_path, proteins), queries, threads=1, **options)
    sharded = build([tmp_path / "proteins.fasta"], "sharded", shard_size=3000)
    assert len(sharded.shards) > 3
    assert whole.cut > 0
    monkeypatch.setattr(engine, "SMALLEST_PIECE", 500)
    monkeypatch.setattr(engine, "PAIRS_PER_TASK", 3)
    monkeypatch.setattr(engine, "MERGE_AT", 2)
    for number, path in enumerate(machine.available_paths() * 2):
        monkeypatch.setenv("ADRASTEIA_SIMD", path)
        split = search(sharded, queries, threads=3, batch_queries=number % 2 == 0, **options)
        assert (list(split), split.cut) == (list(whole), whole.cut)


def test_a_cluster_gives_the_same_rows(tmp_path, dask_cluster):
    queries, proteins = families(22)
    store = build([write_fasta(tmp_path / "p.fasta", proteins)], shard_size=5000)
    assert list(search(store, queries, cluster=dask_cluster.address)) == list(
        search(store, queries)
    )


@pytest.mark.parametrize("exhaustive", [False, True])
def test_max_targets_keeps_the_best_and_not_the_first(tmp_path, exhaustive):
    query = residues(random.Random(1), 200)
    store = store_of(tmp_path, [query[:length] for length in range(50, 201, 10)])
    hits = search(store, [query], max_targets=3, exhaustive=exhaustive)
    assert (hits["protein"], hits.cut) == (["p15", "p14", "p13"], 13)


def test_a_stricter_cut_off_only_removes_rows(tmp_path):
    queries, proteins = families(23)
    store = store_of(tmp_path, proteins)
    loose, strict = search(store, queries), search(store, queries, evalue=1e-12)
    assert 0 < len(strict) < len(loose)
    assert list(strict) == [row for row in loose if row.e_value <= 1e-12]


def test_a_repeated_query_is_reported_under_each_name(tmp_path):
    rng = random.Random(2)
    first, second = residues(rng, 60), residues(rng, 60)
    store = store_of(tmp_path, [first, second, first[:50]])
    hits = search(store, [first, "W", second, first], evalue=1e-5)
    assert list(best_scores(hits)) == [(0, 0), (0, 2), (2, 1), (3, 0), (3, 2)]
    assert hits.unmatched == ["q1"]


def test_masking_removes_low_complexity_hits(tmp_path):
    rng = random.Random(3)
    query = residues(rng, 60) + "Q" * 40 + residues(rng, 60)
    proteins = [query, residues(rng, 50) + "Q" * 60]
    store = store_of(tmp_path, proteins)
    assert set(search(store, [query], evalue=1e-3)["protein"]) == {"p0", "p1"}
    for exhaustive in False, True:
        masked = search(store, [query], evalue=1e-3, mask=True, exhaustive=exhaustive)
        assert (masked["protein"], masked["percent_identity"]) == (["p0"], [100])
        assert "q" * 40 in masked[0].aligned_query
        check_alignments(masked, [query], proteins)


@pytest.mark.parametrize(
    "masked",
    ["QQQQQQQQQQQ", "qqqqqqqqqqqq", "ACDEFGHIKLMNPQRSTVWY", "ACDEFHIKLgpgpgpgpgpgpgpMNQRSTVWY"],
)
def test_what_is_masked(masked):
    assert mask_low_complexity(masked.upper()) == masked


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"matrix": "PAM250"}, "BLOSUM45, BLOSUM62, BLOSUM80, PAM30, PAM70"),
        ({"gap_open": 3}, "3/1.*9/1, 10/1, 11/1"),
        ({"task": "blastn"}, "blastp, blastp-short"),
        ({"evalue": 0}, "above 0"),
        ({"evalue": float("nan")}, "above 0"),
        ({"max_targets": 0}, "at least 1"),
        ({"word_size": 6}, "at most 5"),
        ({"word_size": 2.5}, "whole number"),
        ({"threshold": 0}, "at least 1"),
        ({"word_size": 5, "lookup": "table"}, "automaton"),
        ({"ungapped": "fast"}, "vector, profile"),
        ({"restricted_insertion": True}, "reordered"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(UsageError, match=message):
        BlastOptions(**options)


@pytest.mark.parametrize("exhaustive", [False, True])
def test_damaged_offsets_give_an_error(tmp_path, exhaustive):
    queries, proteins = families(24, lengths=(50,))
    store = store_of(tmp_path, proteins)
    shard = store.shards[0]
    for place in 0, 5, -1:
        for value in 0, 7, int(shard.starts[place]) - 2, len(shard.text), 2**32 - 1:
            starts = shard.starts.copy()
            starts[place] = value
            store.shards[0] = replace(shard, starts=starts)
            with pytest.raises(DataError, match="damaged"):
                search(store, queries, exhaustive=exhaustive)


@pytest.mark.parametrize("options", [{}, {"exhaustive": True}, {"ungapped": "doublet"}], ids=str)
def test_damaged_residues_are_searched_safely(tmp_path, cpu_path, options):
    queries, proteins = families(25)
    store = store_of(tmp_path, proteins)
    shard, rng = store.shards[0], np.random.default_rng(0)
    noise = rng.integers(0, 256, len(shard.text), np.uint8)
    text = np.where(rng.random(len(noise)) < 0.05, noise, shard.text)
    text[shard.starts - 1] = 0
    store.shards[0] = replace(shard, text=text)
    hits = search(store, queries, **options)
    assert len(hits) > 20
    assert all(1 <= row.start <= row.end <= row.protein_length for row in hits)


@pytest.mark.parametrize("exhaustive", [False, True])
def test_kernels_give_up_when_told_to_stop(tmp_path, exhaustive):
    queries, proteins = families(26)
    store = store_of(tmp_path, proteins)
    settings = kernel_settings(BlastOptions(), store.residues)
    job = tasks.Job(score_matrix("BLOSUM62"), settings, exhaustive, 500)
    task = tasks.Scoring(queries, 0, 0, len(proteins))
    going, stopped = (tasks.score(store, job, task, np.uint8([flag]))[0] for flag in (0, 1))
    assert len(going.pairs) > len(stopped.pairs) == 0


def test_the_python_interface(tmp_path):
    query = residues(random.Random(4), 80)
    database = adrasteia.open_database(write_fasta(tmp_path / "p.fasta", ["MKV", query]))
    hits = database.blastp([query], evalue=1e-5)
    assert hits.to_pandas()["protein"].tolist() == hits.to_polars()["protein"].to_list() == ["p1"]
    assert database.blastp(["WWWW"]).to_arrow().column_names == list(hits.columns)
    with pytest.raises(UsageError):
        hits.write(tmp_path / "p.fasta", "blast6")
    with pytest.raises(DataError, match="unbroken"):
        database.blastp(["R377, Q408"])
