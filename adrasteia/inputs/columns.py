"""What the columns of a table are called, and which ones the user asked for."""

from dataclasses import dataclass

from adrasteia.errors import UsageError
from adrasteia.inputs.collector import quote

# Names as `simplified` leaves them, best first: plain sequences, then modified ones.
PEPTIDE_NAMES = (
    *("strippedsequence", "pepstrippedsequence", "strippedpeptide", "plainpeptide"),
    *("peptidesequence", "peptide", "basesequence", "sequence", "peptides", "sequences"),
    *("pepseq", "peptideseq", "epitopename", "epitopedescription", "epitopesequence"),
    *("linearsequence", "epitope", "epitopes", "aminoacidsequence", "aasequence", "aaseq", "seq"),
    *("modifiedsequence", "egmodifiedsequence", "modifiedpeptide", "egmodifiedpeptide"),
    *("peptidemodifiedsequence", "modifiedpeptidesequence", "annotatedsequence", "fullsequence"),
    *("fullpeptidename", "peptidoform", "proforma", "precursorid", "egprecursorid", "pep"),
    *("query", "queries", "ligand", "ligands", "neoepitope", "neoepitopes", "motif"),
)
ID_NAMES = ("queryid", "peptideid", "id", "peptidename", "name", "identifier")
K_NAMES = ("k", "maxerrors")
GROUP_NAMES = ("group",)


@dataclass(frozen=True)
class Request:
    """Columns are given by name, or by number from 1."""

    column: str | None = None
    id_column: str | None = None
    k_column: str | None = None
    group_column: str | None = None
    carry: bool = False

    def named(self) -> list[str]:
        wanted = (self.column, self.id_column, self.k_column, self.group_column)
        return [name for name in wanted if name is not None]


def simplified(name: str) -> str:
    """A name less its case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name[:200])).casefold()


def find_known(names: list[str], known: tuple[str, ...]) -> list[int]:
    """The columns that have one of the `known` names, best first."""
    ranked = (
        (known.index(simple), index)
        for index, simple in enumerate(map(simplified, names))
        if simple in known
    )
    return [index for _, index in sorted(ranked)]


def find_named(names: list[str], wanted: str) -> list[int]:
    """The columns called `wanted`: exactly, or else but for case and punctuation."""
    exact = [index for index, name in enumerate(names) if name.strip() == wanted.strip()]
    if exact or not simplified(wanted):
        return exact
    return find_known(names, (simplified(wanted),)) or [
        index  # IEDB's `Name`, under `Epitope`
        for index, name in enumerate(names)
        if name.casefold() == f"epitope - {wanted}".casefold()
    ]


def column_number(wanted: str | None) -> int | None:
    return int(wanted) if wanted and wanted.isdecimal() and len(wanted) < 9 else None


def require(names: list[str], wanted: str, source: str | None) -> int:
    found = find_named(names, wanted)
    if len(found) > 1:
        numbers = " or ".join(str(index + 1) for index in found[:5])
        raise UsageError(
            f"{source} has several columns {quote(wanted)}: give its number, {numbers}"
        )
    if found:
        return found[0]
    if (number := column_number(wanted)) and number <= len(names):
        return number - 1
    raise UsageError(f"{source} has no column {quote(wanted)}; it has {listing(names)}")


def listing(names: list[str]) -> str:
    return ", ".join(map(quote, names[:30])) + ", ..." * (len(names) > 30)
