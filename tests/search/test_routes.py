"""Every route, on every CPU path, against the plain definition."""

import random
from itertools import pairwise

import edlib
import pytest
from reference import RESIDUES, all_hits, found, hits_in, mutate, random_text

from adrasteia import machine
from adrasteia.search import stretches

pytestmark = pytest.mark.sanitize
ROUTES = ("auto", "indexed", "scan", "seeds", "direct")
SCHEMES = (
    {},
    {"width": 64, "block": 64, "overlap": 16},
    {"pieces": (2, 3, 4, 5, 6), "bits_per_piece": 2, "block": 100, "overlap": 64},
    {"pieces": (3, 5), "width": 1024, "block": 512},
    {"pieces": (2,), "width": 300, "bits_per_piece": 3},
)


@pytest.fixture
def check_everywhere(monkeypatch):
    def check(database, peptides, ks, expected, **rules):
        for path in machine.available_paths():
            monkeypatch.setenv("ADRASTEIA_SIMD", path)
            for route in ROUTES:
                hits = database.match(peptides, ks, route=route, max_p=1, max_hits=10**9, **rules)
                assert found(hits) == expected, (path, route)

    return check


@pytest.mark.parametrize(
    ("peptide", "protein", "k", "expected"),
    [
        ("TAYIAKQR", "MKTAYIAKQRQISFVK", 2, [(3, 10, 0)]),
        ("GAYIAKQR", "MKTAYIAKQRQISFVK", 1, [(3, 10, 1)]),
        ("TAYIAKQW", "MKTAYIAKQRQISFVK", 1, [(3, 10, 1)]),
        ("TAYAKQR", "MKTAYIAKQRQISFVK", 1, [(3, 10, 1)]),
        ("TAYIWAKQR", "MKTAYIAKQRQISFVK", 1, [(3, 10, 1)]),
        ("WMKTAYI", "MKTAYIAKQRQISFVK", 1, [(1, 6, 1)]),
        ("ACDACDA", "ACDACDACDA", 1, [(1, 7, 0), (4, 10, 0)]),
        ("AAAAAA", "AAAAAAAA", 1, [(1, 6, 0), (2, 7, 0), (3, 8, 0)]),
        ("QSAQAWAWMGTLQQT", "GGQSAQAWAWMGAALQATGG", 6, [(3, 18, 3)]),
        ("TAYIAKQR", "MKTAYI*AKQR*", 1, []),
        ("GCUGAK", "MGCUGAK", 0, [(2, 7, 0)]),
        ("ADQAKR", "MABZAKR", 0, []),
    ],
)
def test_worked_examples(make_database, check_everywhere, peptide, protein, k, expected):
    assert hits_in(peptide, protein, k) == expected
    database = make_database([protein])
    rows = [(peptide, "p0", *hit) for hit in expected]
    check_everywhere(database, [peptide], [k], rows)
    assert found(database.match([peptide], k)) == rows  # the default cut-off loses none


def test_the_reference_agrees_with_edlib():
    rng = random.Random(1)
    for _ in range(150):
        peptide = random_text(rng, rng.randint(4, 14), "ACDE")
        protein = random_text(rng, 40, "ACDE")
        hits = hits_in(peptide, protein, len(peptide) - 1)
        assert min(hit[2] for hit in hits) == edlib.align(peptide, protein, "HW")["editDistance"]
        for start, end, errors in hits:
            assert errors == edlib.align(peptide, protein[start - 1 : end])["editDistance"]


@pytest.mark.parametrize("seed", range(60))
def test_small_random_cases(make_database, check_everywhere, seed):
    rng = random.Random(seed)
    letters = rng.choice([RESIDUES, RESIDUES, "AQ", "AILK", "ILDNEQBZJXUA"])
    rules = {"indels": seed % 3 > 0, "il": seed % 5 == 0, "ambiguous": rng.choice([0, 0, 1, 3])}
    peptides = list(
        {random_text(rng, rng.choice([1, 2, 5, 7, 9, 12, 17, 24]), letters): 0 for _ in range(5)}
    )
    ks = [rng.randint(0, min(len(p) - 1, rng.choice([1, 3, 8]))) for p in peptides]
    proteins = []
    for _ in range(8):
        parts = [random_text(rng, rng.randint(0, 12), letters), rng.choice(["", "*", "XX", "B"])]
        for peptide, k in rng.sample(list(zip(peptides, ks, strict=True)), 2):
            parts.append(
                mutate(rng, peptide, rng.randint(0, k + 1), rules["indels"], letters + "X")
            )
        rng.shuffle(parts)
        proteins.append("".join(parts))
    database = make_database(proteins, shard_size=rng.choice([60, 10**6]), **rng.choice(SCHEMES))
    check_everywhere(database, peptides, ks, all_hits(peptides, ks, proteins, **rules), **rules)


@pytest.mark.parametrize("indels", [True, False])
@pytest.mark.parametrize(
    ("length", "k"),
    [(9, 0), (9, 2), (15, 3), (15, 5), (33, 1), (40, 3), (60, 8), (64, 20), (65, 4), (130, 6)],
)
def test_hits_at_every_edge(make_database, check_everywhere, length, k, indels):
    """Copies lie at all phases of blocks, stripes, tiles and chunks, in text that cannot match."""
    rng = random.Random(length * 100 + k)
    peptide = random_text(rng, length, RESIDUES[:-2])
    variants = [mutate(rng, peptide, k + (n == 0), indels, RESIDUES[:-2]) for n in range(4)]
    margin = "W" * (k + 1)
    forms = [a + v + b for v in variants for a, b in ((margin, margin), ("", margin), (margin, ""))]
    answers = {form: hits_in(peptide, form, k, indels) for form in forms}
    proteins, expected = [], []
    for number in range(1800):
        form = rng.choice(forms)
        before = random_text(rng, rng.randrange(200), "WY") if form[0] == "W" else ""
        after = random_text(rng, rng.randrange(200), "WY") if form[-1] == "W" else ""
        proteins.append(before + form + after)
        shift = len(before)
        expected += [(peptide, f"p{number}", s + shift, e + shift, d) for s, e, d in answers[form]]
    assert len(expected) > 1000
    database = make_database(proteins, shard_size=200_000, **rng.choice(SCHEMES))
    check_everywhere(database, [peptide], [k], sorted(expected), indels=indels)


@pytest.mark.parametrize(("length", "k"), [(300, 150), (400, 200), (4096, 8)])
def test_very_long_peptides(make_database, check_everywhere, length, k):
    rng = random.Random(length)
    peptide = random_text(rng, length)
    copy = peptide[:20] + mutate(rng, peptide[20:-20], k // 2) + peptide[-20:]
    database = make_database([random_text(rng, 50), "MK" + copy + "GG", copy])
    errors = edlib.align(peptide, copy)["editDistance"]
    expected = [(peptide, "p1", 3, len(copy) + 2, errors), (peptide, "p2", 1, len(copy), errors)]
    check_everywhere(database, [peptide], [k], expected)


@pytest.mark.parametrize("indels", [True, False])
def test_a_large_mixed_batch_is_the_same_on_every_route(make_database, check_everywhere, indels):
    rng = random.Random(7)
    proteins = [random_text(rng, rng.randint(30, 500)) for _ in range(300)]
    planted = {}
    for _ in range(1500):
        number, length = rng.randrange(300), rng.randint(8, 28)
        start, k = rng.randrange(len(proteins[number]) - length), rng.randint(0, length // 4)
        peptide = mutate(rng, proteins[number][start : start + length], k, indels)
        planted[peptide] = (k, f"p{number}")
    peptides, ks = list(planted), [k for k, _ in planted.values()]
    database = make_database(proteins)
    expected = found(database.match(peptides, ks, indels, route="scan"))
    assert {(p, name) for p, (_, name) in planted.items()} <= {hit[:2] for hit in expected}
    check_everywhere(database, peptides, ks, expected, indels=indels)


def test_output_does_not_depend_on_shards_threads_or_room(make_database, tmp_path, monkeypatch):
    rng = random.Random(3)
    proteins = [random_text(rng, rng.randint(5, 300), "ACDEKL") for _ in range(400)]
    peptides = [random_text(rng, 7, "ACDEKL") for _ in range(12)]
    whole, sharded = make_database(proteins), make_database(proteins, shard_size=3000)

    def text(database, **options):
        database.match(peptides, **options).write(tmp_path / "out.tsv")
        return (tmp_path / "out.tsv").read_bytes()

    cases = [{"k": 2}, {"k": 2, "top": 7}, {"best": True}, {"k": 2, "min_peptides": 6}]
    expected = [text(whole, threads=1, **case) for case in cases]
    assert all(table.count(b"\n") > 10 for table in expected)
    monkeypatch.setattr(stretches, "ROOM", 1)  # stretches overflow, and are halved
    for case, table in zip(cases, expected, strict=True):
        assert text(sharded, threads=3, **case) == table
        assert text(whole, threads=2, **case) == table


def test_raising_k_only_adds_rows(make_database):
    rng = random.Random(4)
    database = make_database([random_text(rng, 400, "AQL") for _ in range(5)])
    rows = [set(found(database.match(["AQLLAQA"], k, max_p=1))) for k in range(5)]
    assert all(fewer < more for fewer, more in pairwise(rows))


def test_long_runs_of_x_give_hits_only_at_their_edges(make_database, check_everywhere):
    database = make_database(["MKTAYIAK" + "X" * 200_000 + "YIAKQRQ"])
    expected = [("TAYIAKQR", "p0", 3, 10, 0), ("TAYIAKQR", "p0", 200_007, 200_014, 0)]
    check_everywhere(database, ["TAYIAKQR"], [1], expected, ambiguous=2)


def test_seed_tables_too_large_for_the_cache(make_database, cpu_path):
    """They take turns over long spans of the text; hits lie on both sides of a span's end."""
    rng = random.Random(9)
    protein = random_text(rng, 3000)
    peptides = {mutate(rng, protein[at : at + 12], 1) for at in range(0, 2900, 7)}
    peptides = sorted(peptides | {random_text(rng, 12) for _ in range(40_000)})
    database = make_database(["W" * ((4 << 20) - 1500), protein, "C" * 5000])
    expected = found(database.match(peptides, 2, route="indexed", threads=1))
    assert len(expected) > 400
    assert found(database.match(peptides, 2, route="seeds", threads=1)) == expected
