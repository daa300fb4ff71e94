"""Telling bracketed modifications from bracketed residues."""

import re

from adrasteia.errors import DataError

MARK = "\0"  # stands where a modification was

_CLOSERS = {"[": "]", "(": ")", "{": "}", "<": ">"}
_BRACKET = re.compile(r"[][(){}<>]")
_UNNESTED = re.compile(r"\[[^][]*\]")
_CAPITALS = re.compile(r"[A-Z]+")
_CHOICE = re.compile(r"IL|LI|[A-Z]([/|][A-Z])+")
# Modifications whose names are also strings of residues.
_CAPITAL_NAMES = {"AC", "CAM", "GG", "HNE", "ITRAQ", "LRGG", "NEM", "O", "OX", "PH", "TMT"}


def mark_modifications(text: str, remarks: set[str]) -> str:
    """Replace each bracketed modification by MARK, and unwrap ProForma's ranges of residues."""
    parts = []
    position = 0
    while opener := _BRACKET.search(text, position):
        start, stop = opener.start(), _end_of_bracket(text, opener.start())
        parts += [text[position:start], _meaning(text, start, stop, remarks)]
        position = stop
    return "".join([*parts, text[position:]])


def _end_of_bracket(text: str, start: int) -> int:
    opener = text[start]
    if opener not in _CLOSERS:
        raise DataError(f"{opener!r} closes no bracket")
    depth = squares = 0  # Inside square brackets, other brackets are mere text.
    for found in _BRACKET.finditer(text, start):
        bracket = found[0]
        if opener != "[":
            squares += (bracket == "[") - (bracket == "]")
        if not squares:
            depth += (bracket == opener) - (bracket == _CLOSERS[opener])
            if not depth:
                return found.end()
    raise DataError(f"{opener!r} is never closed")


def _meaning(text: str, start: int, stop: int, remarks: set[str]) -> str:
    inside, following = text[start + 1 : stop - 1], text[stop : stop + 1]
    if text[start] == "(" and (inside.startswith("?") or following == "["):
        residues = _UNNESTED.sub("", _UNNESTED.sub("", inside)).removeprefix("?")
        if residues.isalpha() and (residues.isupper() or text[:start].islower() or not start):
            if inside.startswith("?"):
                remarks.add("residues of unknown order, (?..), are searched in the order written")
            return residues
    if _CHOICE.fullmatch(inside):
        raise DataError("a choice of residues cannot be searched: write J for I or L, X for any")
    if not _CAPITALS.fullmatch(inside) or inside in _CAPITAL_NAMES or text[start] == "<":
        return MARK
    if following in (".", "-") or text[start - 1 : start] in (".", "-"):
        return MARK  # a flanking residue, [K].TAYIAKQR.[Q], or a terminal group
    if text[start] == "(":
        raise DataError(f"({inside[:20]}) could be residues or a modification")
    remarks.add("capitals in brackets are read as a modification, not as residues")
    return MARK
