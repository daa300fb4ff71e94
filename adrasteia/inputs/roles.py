"""What each column of a table is for."""

from dataclasses import dataclass, field

from adrasteia.inputs import columns
from adrasteia.inputs.collector import quote
from adrasteia.inputs.columns import Request
from adrasteia.inputs.layout import Layout


@dataclass
class Roles:
    peptide: int
    name: int | None
    errors: int | None
    group: int | None
    object_type: int | None  # IEDB also lists sugars, lipids and drugs
    unmodified: int | None = None  # stands in where FragPipe's `Modified Peptide` is blank
    carried: dict[str, int] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def columns(self) -> set[int]:
        """All that must be read."""
        optional = (self.name, self.errors, self.group, self.object_type, self.unmodified)
        return {self.peptide, *self.carried.values(), *(i for i in optional if i is not None)}


def assign_roles(layout: Layout, request: Request, source: str | None) -> Roles:
    names = layout.names
    peptide = layout.peptide or 0
    if request.column is not None:
        peptide = columns.require(names, request.column, source)

    def choose(wanted: str | None, known: tuple[str, ...]) -> int | None:
        if wanted is not None:
            return columns.require(names, wanted, source)
        return next((i for i in columns.find_known(names, known) if i != peptide), None)

    roles = Roles(
        peptide,
        choose(request.id_column, columns.ID_NAMES),
        choose(request.k_column, columns.K_NAMES),
        choose(request.group_column, columns.GROUP_NAMES),
        choose(None, ("epitopeobjecttype",)),
    )
    is_pair = not layout.header_rows and (len(names), peptide) == (2, 1)
    if is_pair and roles.name is None and 0 not in (roles.errors, roles.group):
        roles.name = 0
    if columns.simplified(names[peptide]) == "modifiedpeptide":
        roles.unmodified = choose(None, ("peptide", "peptidesequence"))

    used = {"peptides": peptide, "names": roles.name, "k": roles.errors, "groups": roles.group}
    labels = list(map(quote, names)) if layout.header_rows else names
    said = (f"{role} from column {labels[i]}" for role, i in used.items() if i is not None)
    roles.notices.append(", ".join(said))
    if request.column is None and names[peptide] and names.count(names[peptide]) > 1:
        roles.notices.append(f"of the columns called {labels[peptide]}, only {peptide + 1} is read")

    for index, title in enumerate(names if request.carry else []):
        if index not in used.values():
            title = title if title and layout.header_rows else f"column_{index + 1}"
            while title in roles.carried:
                title += f"_{index + 1}"
            roles.carried[title] = index
    return roles
