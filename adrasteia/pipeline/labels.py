"""The columns that say which query a row belongs to."""

from collections.abc import Collection

import numpy as np

from adrasteia.arrays import Integers
from adrasteia.report.rows import Batch, Column
from adrasteia.search.queries import Peptides, Queries
from adrasteia.strings import Strings

_BLANK = Strings.of([""])


def carried_columns(queries: Queries, taken: Collection[str]) -> dict[str, Strings]:
    """The input table's other columns. A name that is taken gets the prefix `input_`."""
    carried: dict[str, Strings] = {}
    for name, values in queries.carried.items():
        unique = name
        while (
            unique in taken or unique in carried or (unique != name and unique in queries.carried)
        ):
            unique = f"input_{unique}"
        carried[unique] = values
    return carried


def query_columns(
    peptides: Peptides, queries: Queries, carried: dict[str, Strings], query: Integers
) -> Batch:
    def column(values: Strings, rows: Integers) -> Column:
        # Writers look over all of a column's values, so give them no more than the batch needs.
        return Column(values, rows) if len(values) <= len(rows) else Column(values.take(rows))

    made = {name: column(values, query) for name, values in carried.items()}
    made["peptide"] = made["query_id"] = column(
        peptides.text, queries.peptide.take(query) if len(queries.by_peptide) else query
    )
    if queries.names is not peptides.text:
        made["query_id"] = column(queries.names, query)
    if queries.groups is None:
        made["group"] = Column(_BLANK, np.zeros(len(query), np.int64))
    else:
        made["group"] = column(queries.groups, query)
    return made
