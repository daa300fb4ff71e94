import math
import random
from collections import Counter

import numpy as np
import pytest
from reference import RESIDUES, mutate, random_text
from scipy import special, stats
from scoring_matrices import ScoringMatrix

from adrasteia import DataError
from adrasteia.scoring.matrices import load_matrix

pytestmark = pytest.mark.sanitize
SKEWED = RESIDUES + "AALLLEEGGKSSVVIDRT"


def log10_p(score, mean, variance):
    z = max(0, (score - mean) / math.sqrt(variance))
    return (math.log(2) + special.log_ndtr(-z)) / math.log(10)


@pytest.fixture
def noise(make_database):
    rng = random.Random(1)
    return make_database([random_text(rng, rng.randint(50, 750), SKEWED) for _ in range(2500)])


def test_the_normal_model_with_even_frequencies(make_database):
    background = make_database([RESIDUES])
    hits = make_database(["TAYIAKQRGGTAYIAKQW"]).match(["TAYIAKQR"], 1, background=background)
    assert hits["p_value"] == pytest.approx([6.336e-35, 9.476e-27], rel=1e-4, abs=0)
    assert hits["protein_p_value"] == [hits[0].p_value] * 2


@pytest.mark.parametrize("length", [3, 6, 9, 20, 60, 900])
def test_p_values_follow_the_formula_far_below_the_smallest_double(make_database, length):
    rng = random.Random(length)
    peptides = [random_text(rng, length) for _ in range(2)]
    database = make_database([random_text(rng, 200).join(mutate(rng, p, 1) for p in peptides)])
    hits = database.match(peptides, 1, extra=["log10_p_value", "log10_protein_p_value"])
    best = {}
    for hit in hits:
        f = np.array([database.frequencies[letter] for letter in hit.peptide])
        expected = log10_p(hit.score, f.sum(), (f * (1 - f)).sum())
        assert hit.log10_p_value == pytest.approx(expected, abs=1e-4)
        assert min(hit.p_value, hit.e_value, hit.protein_e_value) > 0
        best[hit.peptide] = min(expected, best.get(hit.peptide, 0))
    assert len(best) == 2
    assert hits[0].log10_protein_p_value == pytest.approx(sum(best.values()), abs=1e-4)


def test_proteins_with_the_same_evidence_tie_exactly(make_database):
    rng = random.Random(2)
    peptides = [random_text(rng, rng.randint(7, 12)) for _ in range(9)]
    proteins = ["".join(rng.sample(peptides, 9)) + "G" * (number % 2) for number in range(20)]
    ranked = list(dict.fromkeys(make_database(proteins).match(peptides)["protein"]))
    assert ranked == [f"p{number}" for number in (*range(0, 20, 2), *range(1, 20, 2))]


def test_substitution_e_values_are_exact(make_database):
    proteins = ["MKTAYIAKQRQISFVK", "TAYIAWWR", "TAY", "GGTLYIAKQRG"]
    database = make_database(proteins)
    places = sum(max(0, len(protein) - 7) for protein in proteins)
    wrong = stats.poisson_binom([1 - database.frequencies[letter] for letter in "TAYIAKQR"])
    hits = database.match(["TAYIAKQR"], 2, indels=False)
    assert hits["errors"] == [0, 1, 2]
    assert hits["e_value"] == pytest.approx(places * wrong.cdf([0, 1, 2]), rel=1e-6)


@pytest.mark.parametrize(
    ("length", "k", "options"),
    [
        (6, 1, {}),
        (7, 2, {}),
        (8, 3, {}),
        (7, 2, {"indels": False}),
        (7, 2, {"il": True}),
        (7, 2, {"matrix": "PAM30"}),
        (7, 2, {"matrix": "BLOSUM62", "indels": False}),
    ],
)
def test_chance_gives_about_the_hits_promised(noise, length, k, options):
    """Each peptide's E-value at a cut-off is its expected number of hits at least that good."""
    rng = random.Random(length)
    peptides = [random_text(rng, length - 1, SKEWED) + rng.choice("KRBJ") for _ in range(150)]
    hits = noise.match(peptides, k, max_p=1, **options)
    worst, counts = {}, Counter(hits["peptide"])
    for peptide, e_value in zip(hits["peptide"], hits["e_value"], strict=True):
        worst[peptide] = max(e_value, worst.get(peptide, 0))
    assert len(hits) > 300
    assert 0.75 < sum(counts.values()) / sum(worst.values()) < 1.3
    if "matrix" in options:  # E-values spread out, so about E hits a peptide should be below E
        assert 0.6 < sum(e <= 3 for e in hits["e_value"]) / (3 * len(peptides)) < 1.3


def test_ambiguous_letters_raise_the_e_value_as_they_raise_the_hits(make_database):
    rng = random.Random(3)
    database = make_database([random_text(rng, 100_000, RESIDUES + "X")])
    peptides = [random_text(rng, 4) for _ in range(200)]
    hits = database.match(peptides, ambiguous=4, max_p=1)
    promised = dict(zip(hits["peptide"], hits["e_value"], strict=True))
    assert len(hits) == pytest.approx(sum(promised.values()), rel=0.25)


def test_random_peptides_seldom_give_a_significant_protein(noise):
    rng = random.Random(4)
    lowest = []
    for _ in range(200):
        peptides = [random_text(rng, rng.randint(6, 9), SKEWED) for _ in range(3)]
        lowest.append(min(noise.match(peptides, 2)["protein_e_value"], default=math.inf))
    assert sum(e <= 0.05 for e in lowest) <= 20
    assert sum(e <= 5 for e in lowest) >= 40  # nor are the figures uselessly high


def test_what_counts_as_evidence_for_a_protein(make_database):
    rng = random.Random(5)
    core = random_text(rng, 40)
    database = make_database([core, core + random_text(rng, 4000)])

    def e_value(peptides, protein="p0"):
        return next(h.protein_e_value for h in database.match(peptides) if h.protein == protein)

    first, absent = core[:10], "WWWWCCCCHH"
    assert e_value([first], "p1") == pytest.approx(e_value([first]) * 4031 / 31)
    assert e_value([first, first]) == e_value([first])
    assert e_value([first, absent]) > e_value([first])
    assert e_value([first, core[2:9]]) == e_value([first, absent])
    assert e_value([first, core[20:30]]) < e_value([first, core[5:15]]) < e_value([first])


@pytest.mark.parametrize(("name", "gap_open"), [("PAM30", 9), ("PAM70", 10), ("BLOSUM62", 11)])
def test_matrix_scores_and_their_normal_model(make_database, name, gap_open):
    rng, matrix = random.Random(6), ScoringMatrix.from_name(name)
    peptide = random_text(rng, 14)
    database = make_database([mutate(rng, peptide, 4) for _ in range(80)])
    extra = ["aligned_peptide", "aligned_protein", "log10_p_value"]
    hits = database.match([peptide], 4, matrix=name, extra=extra, max_p=1)
    f = np.array(list(database.frequencies.values()))
    rows = np.array([[matrix[a, b] for b in database.frequencies] for a in peptide])
    mean, variance = (rows @ f).sum(), (rows**2 @ f - (rows @ f) ** 2).sum()
    for hit in hits:
        score, previous = 0, None
        for pair in zip(hit.aligned_peptide, hit.aligned_protein, strict=True):
            gap = pair.index("-") if "-" in pair else None
            score += matrix[pair] if gap is None else -1 - gap_open * (gap != previous)
            previous = gap
        assert hit.score == score
        assert hit.log10_p_value == pytest.approx(log10_p(score, mean, variance), abs=1e-4)
    assert len(hits) >= 80
    firsts = list({hit.protein: None for hit in hits})
    best = [max(hit.score for hit in hits if hit.protein == protein) for protein in firsts]
    assert best == sorted(best, reverse=True)


def test_a_matrix_file(tmp_path):
    pam, path = ScoringMatrix.from_name("PAM30"), tmp_path / "mine.txt"
    rows = [f"{a} " + " ".join(str(int(pam[a, b])) for b in pam.alphabet) for a in pam.alphabet]
    path.write_text("\n".join(["# a comment", " ".join(pam.alphabet), *rows]))
    assert (load_matrix(path).scores == load_matrix("pam30").scores).all()
    for broken, message in ((rows[1:], "no row for A"), ([rows[0][:-4], *rows[1:]], "line 2")):
        path.write_text("\n".join([" ".join(pam.alphabet), *broken]))
        with pytest.raises(DataError, match=message):
            load_matrix(path)
