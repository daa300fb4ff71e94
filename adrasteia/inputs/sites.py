"""Discontinuous epitopes: residues at given positions, written `R377, Q408, Q432`."""

import re

from adrasteia import limits
from adrasteia.errors import DataError
from adrasteia.inputs.three_letter import ONE_LETTER

_NAME = "|".join(name.title() for name in ONE_LETTER)
_SITE = re.compile(rf"({_NAME}|[A-Za-z])([0-9]+)")
_CHAIN = re.compile(r"(?:^|(?<=[\s,;]))\w[\w ]{0,20}:")
_SEPARATORS = re.compile(r"[\s,;]+")


def are_sites(text: str) -> bool:
    return bool(_sites(text))


def read_sites(text: str) -> str | None:
    """The epitope with its sites in rising order, or None if the text is no list of sites."""
    sites = _sites(text)
    if not sites:
        return None
    if ":" in text and len(_CHAIN.findall(text)) > 1:
        raise DataError("its sites lie on several chains: give each chain's sites on their own")
    residues: dict[int, str] = {}
    for name, digits in sites:
        if len(digits) > 18 or not 1 <= int(digits) <= limits.MAX_PROTEIN_LENGTH:
            raise DataError(f"positions run from 1 to {limits.MAX_PROTEIN_LENGTH:,}")
        residue = ONE_LETTER.get(name.upper(), name.upper())
        if residues.setdefault(int(digits), residue) != residue:
            raise DataError(f"it has two residues at position {int(digits)}")
    return ", ".join(f"{residues[position]}{position}" for position in sorted(residues))


def _sites(text: str) -> list[tuple[str, str]]:
    if not text.rstrip(" ,;")[-1:].isdigit():
        return []
    sites = []
    for word in filter(None, _SEPARATORS.split(_CHAIN.sub("", text) if ":" in text else text)):
        site = _SITE.fullmatch(word)
        if not site:
            return []
        sites.append((site[1], site[2]))
    # Alone, `p1` is a name and not a proline.
    return [] if len(sites) == 1 and sites[0][0].islower() else sites
