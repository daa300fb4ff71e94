"""The optional libraries, and how to get them."""

from importlib.util import find_spec

from adrasteia.errors import DataError

_MODULES = {
    "parquet": ["pyarrow"],
    "pandas": ["pandas", "pyarrow"],
    "polars": ["polars", "pyarrow"],
}


class MissingExtraError(DataError, ImportError):
    """An optional library is not installed."""


def require(extra: str, purpose: str) -> None:
    absent = [name for name in _MODULES[extra] if find_spec(name) is None]
    if absent:
        raise MissingExtraError(
            f"{purpose} needs {' and '.join(absent)}: "
            f'run `pip install ".[{extra}]"` in your clone of Adrasteia'
        )
