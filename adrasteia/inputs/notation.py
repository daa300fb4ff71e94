"""Peptides as people and search engines write them, reduced to their residues.

Modifications become a MARK; then the wrappings come off from the outside in: charge, MaxQuant's
underscores, flanking residues, terminal groups. What is left must be residues.
"""

import re
import unicodedata
from typing import NamedTuple

from adrasteia import limits
from adrasteia.errors import DataError
from adrasteia.inputs.brackets import MARK, mark_modifications
from adrasteia.inputs.sites import read_sites
from adrasteia.inputs.three_letter import read_three_letter

CHARGE_REMARK = "a final digit is read as the charge"
CASE_REMARK = "small letters among capitals are read as residues"

_MAX_CHARACTERS_A_RESIDUE = 32
_TYPOGRAPHY = {
    **dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-"),
    **dict.fromkeys([0x2018, 0x2019, 0x201C, 0x201D], '"'),
    **dict.fromkeys([0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF], ""),
}
_IEDB_MODIFICATION = r"[A-Za-z][\w-]{0,15} ?\([A-Z]\d+(?:, ?[A-Z]\d+)*\)"
_IEDB_SUFFIX = re.compile(
    rf"\+ ?{_IEDB_MODIFICATION}(?:[ +,;]{{1,3}}{_IEDB_MODIFICATION}){{0,20}}+"
)
_IEDB_NAMES = {"ACET", "AMID", "CITR", "DEAM", "GLYC", "MCM", "METH", "OTH", "OX", "PHOS", "SCM"}
_MASS_SHIFT = re.compile(r"[+-][0-9]+(?:\.[0-9]+)?")
_PLUS_CHARGE = re.compile(r"(?:\+{2,6}|[ _/]?[1-9]\+)$")
_CHARGE = re.compile(r"(?:/[0-9]{1,3}\0?|/\0\0?|[._][1-9])$")
_FLANKED = re.compile(r"([A-Za-z]{1,4}|[-*_\0]?)\.([^.]+)\.([A-Za-z]{1,4}|[-*_\0]?)")
_HALF_FLANKED = re.compile(r"[-A-Z*_\0]?\.([^.]+)|([^.]+)\.[-A-Z*_\0]?")
_BRACKET_FLANKED = re.compile(r"\([-A-Z]\)([^.]{2,})\([-A-Z]\)")
_PROFORMA_START = re.compile(r"(?:(?:\0(?:\^[0-9]+)?)++\?)*(?:\0++-)?")
_START_GROUP = re.compile(r"(?i)(?:H|H2N|NH2|NH3|Ac|Acetyl|Biotin|Boc|FITC|Fmoc|For|Myr|pyro) ?-")
_END_GROUP = re.compile(r"(?i)- ?(?:OH|COOH|NH2|CONH2|amide|acid|OMe|AMC|pNA|Biotin)$")
_DASHED = re.compile(r"[A-Za-z](?:-[A-Za-z])+")
_PREFIX_MODIFICATION = re.compile(r"(?<![a-z])(?:ph?(?=[STY])|ox(?=M)|ac(?=K)|cam(?=C))")
_SEQUEST_SYMBOL = re.compile(r"[*#@^~$%!&]")
_LIKELY_SYMBOL = re.compile(r"(?<=[CKMSTY])[*#@]")
_NOT_RESIDUE = re.compile(r"[^A-Za-z]")


class Reading(NamedTuple):
    sequences: list[str]  # several for a group, PEPA+PEPB
    names: list[str]  # each one as it was written
    remarks: set[str]  # each choice made between two readings


def read_notation(written: str, max_length: int) -> Reading:
    """Read a peptide, a discontinuous epitope or a group. DataError gives the cause alone."""
    too_long = f"it is longer than the limit of {max_length:,} residues"
    if len(written) > _MAX_CHARACTERS_A_RESIDUE * max_length + 1024:
        raise DataError(too_long)
    text = _tidy(written)
    remarks: set[str] = set()
    names = _split_group(text, remarks) if "+" in text else [text]
    sequences = []
    for name in names:
        suffix = _IEDB_SUFFIX.search(name)
        bare = name[: suffix.start()].strip() if suffix and suffix.end() == len(name) else name
        sites = read_sites(bare)
        if sites and "," not in sites:
            remarks.add("one letter and a number are read as a discontinuous epitope of one site")
        sequence = sites or _read_chain(bare, remarks)
        if (sites.count(",") + 1 if sites else len(sequence)) > max_length:
            raise DataError(too_long)
        sequences.append(sequence)
    return Reading(sequences, names if len(names) > 1 else [written.strip()], remarks)


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    if MARK in text:
        raise DataError(f"{MARK!r} is not a residue")
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1].strip()
    return text


def _split_group(text: str, remarks: set[str]) -> list[str]:
    """Cut at each `+` that is not in brackets, a mass shift, a charge or IEDB's modification."""
    charge = _PLUS_CHARGE.search(text, max(len(text) - 6, 0))
    names, start, depth = [], 0, 0
    for found in re.finditer(r"[][(){}+]", text[: charge.start()] if charge else text):
        at = found.start()
        depth += (found[0] in "[({") - (found[0] in "])}")
        if found[0] != "+" or depth or _MASS_SHIFT.match(text, at) or _IEDB_SUFFIX.match(text, at):
            continue
        names.append(text[start:at].strip())
        start = at + 1
    names.append(text[start:].strip())
    if len(names) > limits.MAX_WRITTEN_GROUP:
        raise DataError(f"a '+' joins at most {limits.MAX_WRITTEN_GROUP} peptides: use --group")
    if not all(names):
        raise DataError("a '+' needs a peptide on each side")
    if len(names) > 1 and " + " in text and names[-1] in _IEDB_NAMES:
        raise DataError(f"{names[-1]} could be a modification or a second peptide")
    if len(names) > 1 and "/" in names[0]:
        remarks.add("ProForma's chimeric peptides are read as a group, which one protein must hold")
    return names


def _read_chain(text: str, remarks: set[str]) -> str:
    if flanked := _BRACKET_FLANKED.fullmatch(text):
        remarks.add("a bracketed letter at each end is read as a flanking residue")
        text = flanked[1]
    text = _MASS_SHIFT.sub(MARK, mark_modifications(text, remarks))
    if "//" in text:
        raise DataError("it has cross-linked chains: give them one by one, or as a group with '+'")
    if text.startswith("_") and text[-2:-1] == "_" and text[-1] in "123456789":
        text = text[:-1]
    text = text[:-6] + _CHARGE.sub("", _PLUS_CHARGE.sub("", text[-6:]))
    underscored = len(text) > 1 and text[0] == text[-1] == "_" and text[1] != "."
    if underscored:
        text = text[1:-1]
    if spelled := read_three_letter(_without_groups(text, set()).replace(MARK, ""), remarks):
        return spelled
    core = _without_flanks(text)
    return _residues(_without_groups(core, remarks), remarks, underscored, flanked=core != text)


def _without_flanks(text: str) -> str:
    if "." not in text:
        return text
    if (found := _FLANKED.fullmatch(text)) and len(found[2]) >= max(len(found[1]), len(found[3])):
        return found[2]
    found = _HALF_FLANKED.fullmatch(text)
    return found[1] or found[2] if found else text


def _without_groups(text: str, remarks: set[str]) -> str:
    """Take off what ProForma, and what chemists, put at the ends."""
    if "-" not in text and "?" not in text:
        return text
    text = _PROFORMA_START.sub("", text, count=1)
    if text.endswith(MARK):
        text = text.rstrip(MARK).removesuffix("-") + MARK
    end = _END_GROUP.search(text)
    if end:
        text = text[: end.start()]
    start = _START_GROUP.match(text)
    if start and (end or not _DASHED.fullmatch(text)):
        if not end and start[0].upper() in ("H-", "AC-"):
            remarks.add("the letters before a first '-' are read as an end group, not as residues")
        text = text[start.end() :]
    return text.strip()


def _residues(text: str, remarks: set[str], underscored: bool, flanked: bool) -> str:
    if text.upper() != text and text.lower() != text:
        text = _without_small_letters(text, remarks, underscored)
    text = text.replace(MARK, "").rstrip("*")
    if not (text.isascii() and text.isalpha()):
        text = _without_symbols(text, remarks, flanked)
    return text.upper()


def _without_small_letters(text: str, remarks: set[str], underscored: bool) -> str:
    """Drop the small letters that mark modifications: n[43], c[17], pS, oxM."""
    text = text.removeprefix("n" + MARK).removesuffix("c" + MARK)
    text, prefixes = _PREFIX_MODIFICATION.subn("", text)
    if prefixes and not underscored:
        remarks.add("the small letters in pS, pT, pY, oxM and the like are read as modifications")
    if text.upper() != text:
        remarks.add(CASE_REMARK)
    return text


def _without_symbols(text: str, remarks: set[str], flanked: bool) -> str:
    if text[-1:] in tuple("123456789") and text[-2:-1].isalpha() and len(text) > 2:
        remarks.add(CHARGE_REMARK)
        text = text[:-1]
    text, symbols = (_SEQUEST_SYMBOL if flanked else _LIKELY_SYMBOL).subn("", text)
    if symbols and not flanked:
        remarks.add("a *, # or @ inside a peptide is read as a modification, not as a stop")
    words = text.split()
    if len(words) > 1:
        remarks.add("text with spaces inside is read as one peptide")
    text = "".join(words)
    if _DASHED.fullmatch(text):
        text = text.replace("-", "")
    if stray := _NOT_RESIDUE.search(text):
        if stray[0] == "*":
            raise DataError("it has a stop (*) inside, which no hit can cross")
        raise DataError(f"{stray[0]!r} is not a residue, and fits no notation")
    if not text:
        raise DataError("it has no residues")
    return text
