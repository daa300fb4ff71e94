"""Seeded protein families, and plain references for the BLASTP tests."""

import os
import random
import shutil
from functools import cache

import numpy as np
import pytest

from adrasteia.alphabet import STANDARD, code
from adrasteia.blast import scores as scoring
from adrasteia.blast.engine import blastp
from adrasteia.blast.options import MAX_QUERY_LENGTH, BlastOptions
from adrasteia.inputs.peptides import parse_peptides
from adrasteia.store.catalog import open_store

WEIGHTS = [8, 1, 5, 7, 4, 7, 2, 6, 6, 10, 2, 4, 5, 4, 6, 7, 5, 7, 1, 3]
MATRICES = ["BLOSUM45", "BLOSUM62", "BLOSUM80", "PAM30", "PAM70"]
score_matrix = cache(scoring.score_matrix)


def need_ncbi():
    if shutil.which("blastp") is None or shutil.which("makeblastdb") is None:
        if os.environ.get("CI") == "true":
            pytest.fail("NCBI BLAST+ must be installed in CI")
        pytest.skip("NCBI BLAST+ is not installed")


def residues(rng, length):
    return "".join(rng.choices(STANDARD, WEIGHTS, k=length))


def relative(rng, sequence, distance):
    """A copy with substitutions, short and long gaps, and odd letters."""
    parts, place = [], 0
    while place < len(sequence):
        draw = rng.random()
        gap = rng.choice([1, 1, 2, 3, 6, 20, 45])
        if draw < distance / 40:
            place += gap
        elif draw < distance / 20:
            parts.append(residues(rng, gap))
        else:
            other = rng.choice("BZXUJ*") if rng.random() < 0.02 else residues(rng, 1)
            parts.append(other if draw < distance else sequence[place])
            place += 1
    return "".join(parts) or "M"


def families(seed, lengths=(1, 2, 9, 31, 63, 64, 65, 130, 400), size=10):
    """Queries, and proteins that hold their relatives, alone, repeated or among noise."""
    rng = random.Random(seed)
    queries = [residues(rng, length) for length in lengths]
    queries.append(residues(rng, 30) + "QP" * 25 + "X" + residues(rng, 30))
    proteins = [residues(rng, rng.choice([1, 2, 3, 50, 300])) for _ in range(40)]
    for query in queries:
        for member in range(size):
            copies = [relative(rng, query, 0.7 * member / size) for _ in range(1 + member % 4 // 3)]
            flanks = [residues(rng, rng.choice([0, 0, 1, 80])) for _ in range(3)]
            proteins.append(flanks[0] + flanks[1].join(copies) + flanks[2])
    rng.shuffle(proteins)
    return queries, proteins


def write_fasta(path, sequences):
    path.write_text("".join(f">p{number}\n{text}\n" for number, text in enumerate(sequences)))
    return path


def store_of(folder, proteins):
    return open_store(write_fasta(folder / "proteins.fasta", proteins))


def search(store, queries, threads=None, cluster=None, **options):
    named = {f"q{number}": text for number, text in enumerate(queries)}
    listed = parse_peptides(named, max_length=MAX_QUERY_LENGTH)
    return blastp(store, listed, BlastOptions(**options), threads=threads, cluster=cluster)


def best_scores(hits):
    best = {}
    for row in hits:
        best.setdefault((int(row.query_id[1:]), int(row.protein[1:])), row.score)
    return best


def codes(text):
    return np.array([code(letter) for letter in text])


def word_hits(query, protein, size, threshold, matrix="BLOSUM62"):
    """Whether the words that start at each query and protein position are a hit."""
    rows, columns = len(query) - size + 1, len(protein) - size + 1
    if min(rows, columns) < 1:
        return np.zeros((0, 0), bool)

    def over_words(cells):
        return sum(cells[i : i + rows, i : i + columns].astype(np.int8) for i in range(size))

    ours, theirs = codes(query)[:, None], codes(protein)[None, :]
    standard = np.isin(theirs, codes(STANDARD)) & (ours > 0)
    close = over_words(score_matrix(matrix)[ours, theirs]) >= threshold
    own = over_words((ours == theirs) & (ours != code("X"))) == size
    return own | (close & (over_words(standard) == size))


def check_alignment(row, query, protein, options):
    """Every figure of a row follows from its two aligned strings."""
    top, bottom = row.aligned_query, row.aligned_protein
    assert top.upper().replace("-", "") == query[row.query_start - 1 : row.query_end]
    assert bottom.replace("-", "") == protein[row.start - 1 : row.end]
    matrix, (gap_open, gap_extend) = score_matrix(options.matrix_name), options.gap_costs
    pairs = [(a, b) for a, b in zip(top, bottom, strict=True) if "-" not in (a, b)]
    scores = [matrix[code("X" if a.islower() else a), code(b)] for a, b in pairs]
    same = [a.upper() == b for a, b in pairs]
    opens = sum(len(line.replace("-", " ").join("..").split()) - 1 for line in (top, bottom))
    gaps = len(top) - len(pairs)
    assert row.score == sum(scores) - opens * gap_open - gaps * gap_extend
    assert (row.length, row.gaps, row.gap_opens) == (len(top), gaps, opens)
    assert (row.identities, row.mismatches) == (sum(same), len(pairs) - sum(same))
    assert row.positives == sum(a or b > 0 for a, b in zip(same, scores, strict=True))
    assert (row.query_length, row.protein_length) == (len(query), len(protein))


def check_alignments(hits, queries, proteins):
    assert len(hits)
    for row in hits:
        query, protein = queries[int(row.query_id[1:])], proteins[int(row.protein[1:])]
        check_alignment(row, query, protein, hits.options)
