"""Options and helpers that several commands share."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from adrasteia.cli.flags import Flag
from adrasteia.errors import UsageError
from adrasteia.report.text import printable

if TYPE_CHECKING:
    from adrasteia.database import Database

Databases = Annotated[
    list[str] | None,
    Flag(
        "--db -d",
        "DB",
        "An index name or path, a FASTA file, or 'example'. Repeat it to search several. "
        "Default: the index built last.",
    ),
]
Threads = Annotated[int | None, Flag("--threads", "N", "Default: the cores this process may use.")]
Cluster = Annotated[
    str | None, Flag("--cluster", "local|ADDRESS", "Start a Dask cluster, or join a scheduler.")
]
Output = Annotated[
    Path | None, Flag("--output -o", "FILE", "Write to this file, in the format of its extension.")
]


def notice(message: str) -> None:
    print(printable(message), file=sys.stderr)


def open_databases(names: list[str] | None) -> "Database":
    from adrasteia.database import open_database

    database = open_database(*names or ())
    for message in database.notices:
        notice(message)
    return database


def comma_items(values: list[str]) -> list[str]:
    return [item.strip() for value in values for item in value.split(",")]


def whole_numbers(flag: str, values: list[str]) -> list[int]:
    items = comma_items(values)
    if not all(item.isascii() and item.isdigit() and len(item) < 18 for item in items):
        raise UsageError(f"{flag} takes whole numbers from 0, not {','.join(values)!r}")
    return [int(item) for item in items]
