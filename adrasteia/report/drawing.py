"""Small pictures in text: a hit in its context, and where hits fall on a protein."""

from collections.abc import Sequence

from rich.text import Text

from adrasteia.report.cells import Row

_STYLES = {"=": "bold", "~": "bold cyan", "X": "bold red", "I": "bold red", "D": "bold red"}


def draw_alignment(hit: Row, width: int, flank: int) -> Text:
    """The protein's residues between lower-case flanks; below, the peptide's where they differ.

        mk TAYIAKQR qisfv
           G·······

    An alignment of more than `width` columns is wrapped.
    """
    before = after = ""
    if flank and not hit.discontinuous:
        before, after = (hit.context_before or "")[-flank:], (hit.context_after or "")[:flank]
    margin = flank + 1 if flank else 0
    lines = []
    for at in range(0, len(hit.alignment), width):
        part = slice(at, at + width)
        kinds = hit.alignment[part]
        upper = Text.assemble((f"{'' if at else before.lower()} ".rjust(margin)[:margin], "dim"))
        lower = Text(" " * margin)
        for kind, found, asked in zip(
            kinds, hit.aligned_protein[part], hit.aligned_peptide[part], strict=True
        ):
            upper.append(found, _STYLES[kind])
            lower.append(*(("·", "dim") if kind == "=" else (asked, _STYLES[kind])))
        if after and at + width >= len(hit.alignment):
            upper.append(f" {after.lower()}", "dim")
        lines += [upper, lower] if kinds.strip("=") else [upper]
    return Text("\n").join(lines)


def draw_map(hits: Sequence[Row], width: int) -> Text:
    """The protein as a line of `width` cells, with a mark on each cell that a hit touches."""
    length = hits[0].protein_length
    covered: set[int] = set()
    for hit in hits:
        covered.update(range((hit.start - 1) * width // length, -(-hit.end * width // length)))
    cells = [("■", "green") if cell in covered else ("─", "dim") for cell in range(width)]
    return Text.assemble(("├", "dim"), *cells, ("┤", "dim"))
