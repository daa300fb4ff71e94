import random
import re

import pytest
from reference import mutate, random_text, relation

pytestmark = pytest.mark.sanitize


def alignments(peptide, stretch, errors, spare, il):
    """Every alignment with at most so many errors, as columns: a deleted, b inserted, c paired."""
    if errors < 0:
        return
    if not peptide and not stretch:
        yield ""
    if peptide:
        yield from ("a" + x for x in alignments(peptide[1:], stretch, errors - 1, spare, il))
    if stretch:
        yield from ("b" + x for x in alignments(peptide, stretch[1:], errors - 1, spare, il))
    if peptide and stretch:
        kind = relation(peptide[0], stretch[0], il)
        spent = kind == "unsure" and spare > 0
        cost = kind != "same" and not spent
        rest = alignments(peptide[1:], stretch[1:], errors - cost, spare - spent, il)
        yield from ("c" + x for x in rest)


@pytest.mark.parametrize("seed", range(12))
def test_the_alignment_has_the_fewest_gaps_placed_leftmost(make_database, seed):
    rng = random.Random(seed)
    letters = ["AQ", "AILK", "ADNBX"][seed % 3]
    ambiguous, il = seed % 3 // 2 * (1 + seed % 2), seed % 2 == 1
    peptide = random_text(rng, 11, letters.rstrip("BX"))
    proteins = [mutate(rng, peptide, 4, letters=letters) for _ in range(60)]
    extra = ["aligned_peptide", "aligned_protein"]
    hits = make_database(proteins).match(
        [peptide], 4, il=il, ambiguous=ambiguous, max_p=1, extra=extra
    )
    assert len(hits) >= 60
    for hit in hits:
        best = min(
            alignments(peptide, hit.matched, hit.errors, ambiguous, il),
            key=lambda x: (len(x) - x.count("c"), len(re.findall("a+|b+", x)), x),
        )
        pairs = zip(hit.aligned_peptide, hit.aligned_protein, strict=True)
        assert "".join("a" if b == "-" else "b" if a == "-" else "c" for a, b in pairs) == best
        assert hit.aligned_peptide.replace("-", "") == peptide
        assert hit.aligned_protein.replace("-", "") == hit.matched
        assert len(re.findall("[^,]+", hit.edits)) == hit.errors


@pytest.mark.parametrize(
    ("peptide", "edits", "matched", "before", "after"),
    [
        ("TAYIAKQR", "", "TAYIAKQR", "K", "Q"),
        ("GAYIAKQR", "G1T", "TAYIAKQR", "K", "Q"),
        ("TAYAKQR", "3insI", "TAYIAKQR", "K", "Q"),
        ("TAYIWAKQR", "W5del", "TAYIAKQR", "K", "Q"),
        ("WMKTAYI", "W1del", "MKTAYI", "-", "A"),
        ("RQLSFWK", "L3I,W6V", "RQISFVK", "Q", "-"),
    ],
)
def test_edits_and_flanks(make_database, peptide, edits, matched, before, after):
    (hit,) = make_database(["MKTAYIAKQRQISFVK"]).match([peptide], 2)
    assert (hit.edits, hit.matched, hit.before, hit.after) == (edits, matched, before, after)
    assert hit.score == len(peptide) - hit.errors


def test_il_shows_both_spellings(make_database):
    (hit,) = make_database(["MKTAYIAKQRQISFVK"]).match(["TAYLAKQR"], il=True)
    assert (hit.peptide, hit.matched, hit.errors, hit.edits) == ("TAYLAKQR", "TAYIAKQR", 0, "")


def test_ambiguous_letters_of_the_protein_are_counted(make_database):
    database = make_database(["MABZAKR"])
    assert not database.match(["ADQAKR"], ambiguous=1)
    assert [(h.start, h.end, h.errors) for h in database.match(["ADQAKR"], ambiguous=2)] == [
        (2, 7, 0)
    ]
    assert database.match(["ADQAKR"], 1, ambiguous=1)["edits"] == ["Q3Z"]
