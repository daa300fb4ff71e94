"""Substitution matrices, by name or from a file in NCBI's layout."""

import os
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from adrasteia.alphabet import CODES, LETTERS, STANDARD, code
from adrasteia.errors import DataError, UsageError

Scores: TypeAlias = np.ndarray[Any, np.dtype[np.int32]]

# NCBI BLAST's defaults. A gap of n residues costs open + n * extend.
_GAP_COSTS = {
    "PAM30": (9, 1),
    "PAM70": (10, 1),
    "PAM250": (14, 2),
    "BLOSUM45": (14, 2),
    "BLOSUM50": (13, 2),
    "BLOSUM80": (10, 1),
    "BLOSUM90": (10, 1),
}
_USUAL_GAP_COSTS = (11, 1)
_LARGEST_SCORE = 127
_LARGEST_FILE = 1 << 20


class Matrix(NamedTuple):
    name: str
    scores: Scores  # by the query's code, then the protein's
    gap_open: int
    gap_extend: int


def load_matrix(name: str | os.PathLike[str]) -> Matrix:
    from scoring_matrices import ScoringMatrix

    name = os.fspath(name)
    known = {n for n in ScoringMatrix.BUILTIN_MATRICES if n.startswith(("PAM", "BLOSUM"))}
    if name.upper() == "BLOSUM80":  # the library's is in third bits; the gap costs are for halves
        name = name.upper()
        letters, rows = _read(os.path.join(os.path.dirname(__file__), "blosum80.txt"))
    elif name.upper() in known:
        name = name.upper()
        source = ScoringMatrix.from_name(name)
        letters = source.alphabet
        rows = {a: [source[a, b] for b in letters] for a in letters}
    elif os.path.exists(name):
        letters, rows = _read(name)
    else:
        raise UsageError(
            f"{name!r} is neither a matrix file nor a known matrix, such as PAM30, PAM70, "
            "BLOSUM45, BLOSUM62 or BLOSUM80"
        )
    return Matrix(name, _by_code(name, letters, rows), *_GAP_COSTS.get(name, _USUAL_GAP_COSTS))


def _read(path: str) -> tuple[str, dict[str, list[float]]]:
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        text = file.read(_LARGEST_FILE)
    letters = ""
    rows: dict[str, list[float]] = {}
    for number, line in enumerate(text.upper().splitlines(), 1):
        cells = line.partition("#")[0].split()
        if not cells:
            continue
        where = f"{path}, line {number}"
        if not letters:
            letters = "".join(cells)
            if len(set(letters)) != len(cells) or len(letters) != len(cells):
                raise DataError(f"{where}: a matrix starts with a row of distinct residue letters")
            continue
        labelled = cells[0] in tuple(letters)
        letter = cells.pop(0) if labelled else letters[len(rows) : len(rows) + 1]
        if len(cells) != len(letters) or not letter or letter in rows:
            raise DataError(f"{where}: expected one row of {len(letters)} scores for each letter")
        try:
            rows[letter] = [float(cell) for cell in cells]
        except ValueError:
            raise DataError(f"{where}: a score is not a number") from None
    return letters, rows


def _by_code(name: str, letters: str, rows: dict[str, list[float]]) -> Scores:
    """Fill in the letters a matrix lacks: U as C, O as K, the others as X or its lowest score."""
    missing = [letter for letter in dict.fromkeys(STANDARD + letters) if letter not in rows]
    if missing:
        raise DataError(f"the matrix {name} has no row for {', '.join(missing)}")
    given = np.array([rows[letter] for letter in letters])
    if not np.all((given == np.round(given)) & (np.abs(given) <= _LARGEST_SCORE)):
        raise DataError(f"the scores of {name} must be whole numbers within ±{_LARGEST_SCORE}")
    padded = np.pad(given, (0, 1), constant_values=given.min()).astype(np.int32)
    stand_ins = {"U": "UC", "O": "OK", "J": "JX", "*": "*", "-": "*", "?": "*"}
    places = [
        next((letters.index(x) for x in stand_ins.get(letter, letter + "X") if x in letters), -1)
        for letter in LETTERS[:CODES]
    ]
    scores = padded[np.ix_(places, places)]
    for letter, pair in {"J": "IL", "B": "DN", "Z": "EQ"}.items():
        if letter not in letters:  # the mean of the two residues it may be, rounded down
            first, second = map(code, pair)
            scores[code(letter), :] = (scores[first, :] + scores[second, :]) // 2
            scores[:, code(letter)] = (scores[:, first] + scores[:, second]) // 2
    return np.ascontiguousarray(scores)
