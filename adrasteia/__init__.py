"""Fast, lossless search for short peptides in protein databases."""

from importlib import import_module
from typing import TYPE_CHECKING

from adrasteia.errors import AdrasteiaError, DataError, UsageError

if TYPE_CHECKING:
    from adrasteia.database import Database, build_index, open_database
    from adrasteia.inputs.peptides import read_peptides
    from adrasteia.pipeline.hits import Hits

__version__ = "0.1.0"
__all__ = [
    "AdrasteiaError",
    "DataError",
    "Database",
    "Hits",
    "UsageError",
    "build_index",
    "open_database",
    "read_peptides",
]

# These load on first use, so that `adrasteia --version` need not import NumPy.
_HOMES = {
    "Database": "database",
    "Hits": "pipeline.hits",
    "build_index": "database",
    "open_database": "database",
    "read_peptides": "inputs.peptides",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'adrasteia' has no attribute {name!r}")
    return getattr(import_module(f"adrasteia.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
