"""Groups, --best, --count and the restrictions, against the plain definition on every route."""

import random
import re
from collections import Counter

import pytest
from reference import all_hits, found, mutate, random_text

from adrasteia import DataError, UsageError

pytestmark = pytest.mark.sanitize
P = "MKTAYIAKQRQISFVK"


@pytest.fixture(params=["auto", "indexed", "scan", "seeds"])
def route(request):
    return request.param


@pytest.fixture(scope="module")
def case():
    rng = random.Random(11)
    peptides = [random_text(rng, length) for length in (6, 7, 8, 9, 10, 12)]
    proteins = []
    for _ in range(70):
        chosen = rng.choices(peptides, k=rng.randint(0, 7))
        spacers = [random_text(rng, rng.randint(0, 14), "KRPAGM") for _ in chosen]
        parts = [
            s + mutate(rng, p, rng.randint(0, 2)) for s, p in zip(spacers, chosen, strict=True)
        ]
        proteins.append("M" + "".join(parts))
    return peptides, proteins, all_hits(peptides, [2] * 6, proteins)


def in_groups(hits, groups, least=None, within=10**6):
    rows = []
    for group in groups:
        own = [hit for hit in hits if hit[0] in group]
        kept = set()
        for anchor in own:
            inside = [
                h
                for h in own
                if h[1] == anchor[1] and anchor[2] <= h[2] and h[3] < anchor[2] + within
            ]
            if len({hit[0] for hit in inside}) >= (least or len(group)):
                kept.update(inside)
        rows += kept
    return sorted(rows)


@pytest.mark.parametrize(("least", "within"), [(None, None), (2, None), (2, 30), (None, 55)])
def test_groups_are_exact(make_database, case, route, least, within):
    peptides, proteins, hits = case
    database = make_database(proteins, shard_size=1000)
    options = {"route": route, "min_peptides": least, "within": within}
    groups = [peptides[:3], peptides[2:5]]
    expected = in_groups(hits, groups, least, within or 10**6)
    assert 0 < len(expected) < len(hits)
    assert found(database.match(["+".join(group) for group in groups], 2, **options)) == expected
    one = database.match(groups[0], 2, group=True, **options)
    assert found(one) == in_groups(hits, groups[:1], least, within or 10**6)


def test_an_ungrouped_peptide_stands_alone(make_database):
    database = make_database([P, "GGTAYIAKGG", "GGQISFVK"])
    hits = database.match(["TAYIAK+QISFVK", "QISFVK"])
    assert [(hit.protein, hit.peptide, hit.group) for hit in hits] == [
        ("p0", "TAYIAK", "TAYIAK+QISFVK"),
        ("p0", "QISFVK", "TAYIAK+QISFVK"),
        ("p0", "QISFVK", ""),
        ("p2", "QISFVK", ""),
    ]


def test_span_is_the_shortest_stretch_with_every_peptide(make_database, case):
    peptides, proteins, hits = case
    for row in make_database(proteins).match(peptides, 2, extra="span"):
        own = [hit for hit in hits if hit[1] == row.protein]
        assert row.span == min(
            right[3] - left[2] + 1
            for left in own
            for right in own
            if {h[0] for h in own if left[2] <= h[2] and h[3] <= right[3]} == {h[0] for h in own}
        )


@pytest.mark.parametrize("indels", [True, False])
def test_best_needs_no_k(make_database, route, indels):
    rng = random.Random(5)
    proteins = [random_text(rng, 60) for _ in range(6)]
    peptides = [mutate(rng, proteins[n][10:28], 2 * n, indels) for n in range(6)] + ["WWWWCCCC"]
    every = all_hits(peptides, [len(p) - 1 for p in peptides], proteins, indels=indels)
    fewest = {p: min(hit[4] for hit in every if hit[0] == p) for p in peptides}
    best = [hit for hit in every if hit[4] == fewest[hit[0]]]
    database = make_database(proteins, shard_size=100)
    options = {"indels": indels, "best": True, "route": route, "max_p": 1}
    assert found(database.match(peptides, **options)) == best
    assert found(database.match(peptides, 3, **options)) == [hit for hit in best if hit[4] <= 3]


def test_counts_are_those_of_the_rows(make_database, case, route):
    peptides, proteins, hits = case
    database = make_database(proteins, shard_size=1000)
    counts = database.count([*peptides, "WWWWWWWW"], 2, route=route, unmatched=True)
    expected = {**Counter((hit[0], hit[4]) for hit in hits), ("WWWWWWWW", None): 0}
    assert {(row.peptide, row.errors): row.hits for row in counts} == expected
    grouped = database.count(peptides[:3], 2, group=True, route=route)
    assert sum(grouped["hits"]) == len(in_groups(hits, [peptides[:3]]))


@pytest.mark.parametrize("semi", [False, True])
@pytest.mark.parametrize(("enzyme", "site"), [("trypsin", "(?<=[KR])(?!P)"), ("Lys-N", "(?=K)")])
def test_enzymes(make_database, route, enzyme, site, semi):
    rng = random.Random(2)
    proteins = ["M" + random_text(rng, 40, "KRPA") for _ in range(30)]
    peptides = ["AAKR", "KPAK", "KAAP", proteins[0][1:6]]
    expected = []
    for hit in all_hits(peptides, [1] * 4, proteins):
        protein = proteins[int(hit[1][1:])]
        cuts = {0, len(protein), *(match.start() for match in re.finditer(site, protein))}
        if (any if semi else all)([hit[2] - 1 in cuts | {1}, hit[3] in cuts]):
            expected.append(hit)
    hits = make_database(proteins).match(
        peptides, 1, enzyme=enzyme, semi=semi, route=route, max_p=1
    )
    assert found(hits) == expected
    assert expected
    assert hits.cut["--enzyme"] > 0


def test_taxa_and_decoys(make_database, route):
    headers = [
        "sp|P1|A_HUMAN a OS=Homo sapiens OX=9606",
        "rev_sp|P1|A_HUMAN a OX=9606",
        "b OX=1",
        "c",
    ]
    database = make_database([P] * 4, headers)
    hits = database.match(["TAYIAKQR"], taxa=9606, exclude_prefixes="rev_", route=route)
    assert hits["protein"] == ["sp|P1|A_HUMAN"]
    unknown = "--taxon (no taxon number in the header)"
    assert hits.cut == {"--exclude-prefix": 1, "--taxon": 1, unknown: 1}


def test_discontinuous_epitopes_mix_with_peptides(make_database, route):
    database = make_database([P, P.replace("Y", "W"), "G" + P, P[:9], P[:6] + "*" + P[7:]])
    hits = database.match(["K2, Y5, R10", "QISFVK"], [1, 0], route=route, by="peptide", max_p=1)
    rows = [(h.protein, h.start, h.end, h.matched, h.errors, h.edits) for h in hits]
    assert rows[:2] == [("p0", 2, 10, "K2, Y5, R10", 0, ""), ("p1", 2, 10, "K2, W5, R10", 1, "Y5W")]
    assert sorted(row[0] for row in rows[2:]) == ["p0", "p1", "p2", "p4"]


def test_a_repeated_peptide_is_reported_under_each_name_with_its_own_k(make_database):
    database = make_database([P, P.replace("Y", "W")])
    hits = database.match({"strict": "TAYIAKQR", "loose": "tayiakqr"}, [0, 1])
    assert [(h.query_id, h.protein) for h in hits] == [
        ("strict", "p0"),
        ("loose", "p0"),
        ("loose", "p1"),
    ]
    assert hits[0].protein_p_value == hits[0].p_value  # not squared
    assert len(database.match(["TAYIAKQR", "TAYIAKQR"])) == 1


@pytest.mark.parametrize("by", ["protein", "peptide"])
def test_row_order_and_unmatched_rows(make_database, by):
    database = make_database(["GGGG" + P[:10], P, P[:10], P[:10]])
    hits = database.match(["QISFVK", "WWWWWW", "TAYIAK"], by=by, unmatched=True)
    order = [("TAYIAK", "p1"), ("QISFVK", "p1"), *(("TAYIAK", f"p{n}") for n in (2, 3, 0))]
    order.append(("WWWWWW", None))
    if by == "peptide":
        order.sort(key=lambda row: "QWT".index(row[0][0]))
    assert [(hit.peptide, hit.protein) for hit in hits] == order
    assert [(hits[n].peptide, hits[n].protein) for n in range(6)] == order
    assert database.match(["WWWWWW"], by=by, unmatched=True)["start"] == [None]


def test_cut_offs_count_what_they_cut(make_database, case):
    peptides, proteins, _ = case
    database = make_database(proteins, shard_size=1000)
    every = list(database.match(peptides, 2))
    leaders = list(dict.fromkeys(hit.protein for hit in every))[:5]
    for flag, options, keeps in (
        ("--top", {"top": 5}, lambda hit: hit.protein in leaders),
        ("--max-e", {"max_e": 1e-4}, lambda hit: hit.e_value <= 1e-4),
        ("--max-p", {"max_p": 1e-50}, lambda hit: hit.protein_p_value <= 1e-50),
    ):
        hits, kept = database.match(peptides, 2, **options), [h for h in every if keeps(h)]
        assert [(h.protein, h.start, h.protein_p_value) for h in hits] == [
            (h.protein, h.start, h.protein_p_value) for h in kept
        ]
        assert hits.cut == {flag: len(every) - len(kept)}
        assert kept


def test_too_many_hits_are_refused(make_database):
    database = make_database([random_text(random.Random(1), 50_000), "WCWCHM" * 200])
    with pytest.raises(UsageError, match=r"about [\d,]+ hits by chance.*--max-hits"):
        database.match(["ALKEGS"], 4, max_hits=100)
    with pytest.raises(UsageError, match="over 100 hits"):
        database.match(["WCWCHM"], max_hits=100)
    assert sum(database.count(["WCWCHM"], max_hits=100)["hits"]) == 200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 8}, "less than the peptide's length"),
        ({"k": -1}, "whole number"),
        ({"k": 1.5}, "whole number"),
        ({"k": [1, 1]}, "2 values for 1"),
        ({"min_peptides": 2}, "no group has over 1"),
        ({"enzyme": "papain"}, "choose from trypsin"),
        ({"semi": True}, "needs --enzyme"),
        ({"top": 0}, "--top"),
        ({"by": "gene"}, "protein, peptide"),
        ({"max_p": float("nan")}, "--max-p"),
        ({"matrix": "PAM31"}, "PAM30"),
    ],
)
def test_bad_options_name_their_cause(make_database, options, message):
    with pytest.raises(UsageError, match=message):
        make_database([P]).match(["TAYIAKQR"], **options)


def test_no_peptides_is_an_error(make_database):
    with pytest.raises(DataError, match="no peptides"):
        make_database([P]).match([])
