"""What every search result can do: be iterated, indexed, written and turned into a data frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from operator import index
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from adrasteia.report import frames
from adrasteia.report.batches import spans
from adrasteia.report.cells import read_tuples, to_list
from adrasteia.report.rows import Batch
from adrasteia.report.write import write

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

_ROWS_AT_ONCE = 4096


class Row:
    """One row. A cell is `row.name` or `row["name"]`, None if empty; `dict(row)` gives them all."""

    __slots__ = ("_cells", "_places")

    def __init__(self, places: dict[str, int], cells: tuple[Any, ...]) -> None:
        self._places = places
        self._cells = cells

    def __getattr__(self, name: str) -> Any:
        if name in Row.__slots__ or name not in self._places:
            raise AttributeError(f"there is no column {name!r}")
        return self._cells[self._places[name]]

    def __getitem__(self, name: str) -> Any:
        return self._cells[self._places[name]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def keys(self) -> Iterable[str]:
        return self._places.keys()

    def __dir__(self) -> list[str]:
        return [*self._places, "keys"]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Row):
            return NotImplemented
        return self._cells == other._cells and self._places == other._places

    def __hash__(self) -> int:
        return hash(self._cells)

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{name}={self[name]!r}' for name in self)})"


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
            yield from self._read_rows(start, stop)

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
                return self._read_rows(wanted.start, wanted.stop)
            return [self[row] for row in wanted]
        if not -len(self) <= index(key) < len(self):
            raise IndexError(f"there is no row {key} among {len(self):,}")
        row = index(key) % len(self)
        return self._read_rows(row, row + 1)[0]

    def _read_rows(self, start: int, stop: int) -> list[Row]:
        places = {name: place for place, name in enumerate(self.columns)}
        return [Row(places, cells) for cells in read_tuples(self, start, stop, self.columns)]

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
