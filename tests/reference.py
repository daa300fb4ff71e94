"""The definition of a hit, written out as plainly as possible, and random cases to hold it to."""

from functools import cache

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"
MEANS = {"B": "BDN", "Z": "ZEQ", "J": "JIL", "X": RESIDUES + "BJOUXZ"}


@cache
def relation(letter, residue, il):
    """ "same", "unsure" (a match only by spending an ambiguous letter) or "differs"."""
    matched = set(MEANS.get(letter, letter))
    if il and matched & set("IL"):
        matched |= set("IL")
    if residue in matched:
        return "same"
    return "unsure" if matched & set(MEANS.get(residue, "")) else "differs"


def distances_from(peptide, text, k, il=False, ambiguous=0):
    """The edit distance from the whole peptide to each non-empty prefix of the text.

    It stops when a whole column is over k, since no later column can then hold less.
    """
    layers = [list(range(len(peptide) + 1))] * (ambiguous + 1)
    for residue in text:
        old, layers = layers, []
        for spent, column in enumerate(old):
            new = [column[0] + 1]
            for j, letter in enumerate(peptide):
                kind = relation(letter, residue, il)
                cost = min(column[j + 1] + 1, new[j] + 1, column[j] + (kind != "same"))
                new.append(min(cost, old[spent - 1][j]) if spent and kind == "unsure" else cost)
            layers.append(new)
        if min(layers[-1]) > k:
            return
        yield layers[-1][-1]


def mismatches(peptide, stretch, il=False, ambiguous=0):
    kinds = [relation(*pair, il) for pair in zip(peptide, stretch, strict=True)]
    return kinds.count("differs") + max(0, kinds.count("unsure") - ambiguous)


def hits_in(peptide, protein, k, indels=True, il=False, ambiguous=0):
    """Sorted (start, end, errors), 1-based and inclusive."""
    size, ranks = len(peptide), {}
    for start in range(len(protein)):
        text = protein[start : start + size + k].partition("*")[0]
        if indels:  # a stretch with over k errors can neither be a hit nor outrank one
            for length, errors in enumerate(distances_from(peptide, text, k, il, ambiguous), 1):
                if errors <= k:
                    ranks[start + 1, start + length] = (errors, abs(length - size), length)
        elif len(text) >= size and (errors := mismatches(peptide, text[:size], il, ambiguous)) <= k:
            ranks[start + 1, start + size] = (errors, 0, size)
    by_start, by_end = {}, {}
    for (start, end), rank in ranks.items():
        by_start[start] = min(rank, by_start.get(start, rank))
        by_end[end] = min(rank, by_end.get(end, rank))
    return sorted(
        (start, end, rank[0])
        for (start, end), rank in ranks.items()
        if rank == by_start[start] == by_end[end]
    )


def all_hits(peptides, ks, proteins, **rules):
    """A sorted list of (peptide, protein's name, start, end, errors)."""
    return sorted(
        (peptide, f"p{number}", *hit)
        for peptide, k in zip(peptides, ks, strict=True)
        for number, protein in enumerate(proteins)
        for hit in hits_in(peptide, protein, k, **rules)
    )


def found(hits):
    return sorted(
        zip(*(hits[name] for name in ("peptide", "protein", "start", "end", "errors")), strict=True)
    )


def random_text(rng, length, letters=RESIDUES):
    return "".join(rng.choices(letters, k=length))


def mutate(rng, text, edits, indels=True, letters=RESIDUES):
    residues = list(text)
    for _ in range(edits):
        at, kind = rng.randrange(len(residues)), rng.choice("SID" if indels else "S")
        if kind == "D" and len(residues) > 1:
            del residues[at]
        else:
            residues[at : at + (kind == "S")] = rng.choice(letters)
    return "".join(residues)


def write_fasta(path, proteins, headers=None):
    headers = headers or [f"p{number}" for number in range(len(proteins))]
    path.write_text("".join(f">{h}\n{p}\n" for h, p in zip(headers, proteins, strict=True)))
    return path
