"""What every search result can do: be iterated, indexed, written and turned into a data frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from operator import index
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from adrasteia.report import frames
from adrasteia.report.batches import spans
from adrasteia.report.cells import Row, read_rows, to_list
from adrasteia.report.rows import Batch
from adrasteia.report.write import write

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

__all__ = ["Result", "Row"]

_ROWS_AT_ONCE = 4096


class Result(ABC):
    """A table of results, held as columns."""

    protect: Sequence[Path] = ()  # the inputs, which `write` will not overwrite

    @property
    @abstractmethod
    def columns(self) -> Sequence[str]:
        """The names of the columns, in order."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        """Rows start to stop, which may be none. Several threads may call this at once."""

    def __iter__(self) -> Iterator[Row]:
        for start, stop in spans(len(self), _ROWS_AT_ONCE):
            yield from read_rows(self, start, stop, self.columns)

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> list[Row]: ...
    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    def __getitem__(self, key: int | slice | str) -> Row | list[Any]:
        """A row by its number, a list of rows by a slice, or a column's cells by its name."""
        if isinstance(key, str):
            if key not in self.columns:
                raise KeyError(key)
            return to_list(self.batch(0, len(self), [key])[key])
        if isinstance(key, slice):
            wanted = range(len(self))[key]
            if wanted and wanted.step == 1:
                return read_rows(self, wanted.start, wanted.stop, self.columns)
            return [self[row] for row in wanted]
        if not -len(self) <= index(key) < len(self):
            raise IndexError(f"there is no row {key} among {len(self):,}")
        row = index(key) % len(self)
        return read_rows(self, row, row + 1, self.columns)[0]

    def write(self, path: str | PathLike[str] | None, format: str | None = None) -> None:
        """Write a file, in the format of its extension unless one is named.

        With no path, write to standard output.
        """
        write(self, path, format, protect=self.protect)

    def to_arrow(self) -> "pyarrow.Table":
        return frames.to_arrow(self)

    def to_pandas(self) -> "pandas.DataFrame":
        return frames.to_pandas(self)

    def to_polars(self) -> "polars.DataFrame":
        return frames.to_polars(self)
