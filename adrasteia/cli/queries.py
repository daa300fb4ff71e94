"""How the searching commands take their peptides."""

from typing import Annotated, Any

from adrasteia.cli.common import notice
from adrasteia.cli.flags import Flag
from adrasteia.errors import UsageError
from adrasteia.inputs.peptides import parse_peptides, read_peptides
from adrasteia.inputs.records import PeptideList
from adrasteia.limits import MAX_PEPTIDE_LENGTH

PANEL = "Queries"
QueryFile = Annotated[
    str | None, Flag("--queries -q", "FILE", "A list, FASTA or table; - is standard input.", PANEL)
]
ColumnName = Annotated[
    str | None, Flag("--column", "NAME", "The table's sequence column, if it is not found.", PANEL)
]
SkipInvalid = Annotated[
    bool, Flag("--skip-invalid", None, "Count unreadable queries and go on.", PANEL)
]


def read_queries(
    arguments: list[str] | None,
    file: str | None,
    databases: list[str] | None,
    skip_invalid: bool,
    max_length: int = MAX_PEPTIDE_LENGTH,
    **table: Any,
) -> PeptideList:
    """`table` holds the options of `read_peptides` that make sense only for a file."""
    if bool(arguments) == (file is not None):
        raise UsageError("give the queries either as arguments or in a file with -q")
    if file == "-" and "-" in (databases or ()):
        raise UsageError("the queries and the database cannot both come from standard input")
    if file is not None:
        listed = read_peptides(file, skip_invalid=skip_invalid, max_length=max_length, **table)
    elif given := [name for name, value in table.items() if value]:
        raise UsageError(f"--{given[0].replace('_', '-')} needs a table, given with -q")
    else:
        listed = parse_peptides(arguments or [], skip_invalid=skip_invalid, max_length=max_length)
    for message in listed.notices:
        notice(message)
    return listed
