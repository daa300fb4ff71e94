"""The FASTA files behind an index, and whether they have changed since."""

import os
import stat
from os import PathLike
from typing import NamedTuple, Self

from adrasteia.errors import DataError

STANDARD_INPUT = "-"


class Source(NamedTuple):
    """A file as it was just before it was read. A pipe has the path `-` and no figures."""

    path: str
    size: int
    modified_ns: int
    changed_ns: int  # st_ctime, which no program can set back

    @classmethod
    def of(cls, file: str | PathLike[str]) -> Self:
        if file != STANDARD_INPUT:
            try:
                status = os.stat(file)
            except OSError as error:
                raise DataError(f"cannot read {os.fspath(file)}: {error.strerror}") from None
            if stat.S_ISDIR(status.st_mode):
                raise DataError(f"{os.fspath(file)} is a folder, not a FASTA file")
            if stat.S_ISREG(status.st_mode):
                path = os.path.realpath(file)
                return cls(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        return cls(STANDARD_INPUT, 0, 0, 0)

    @property
    def is_file(self) -> bool:
        return self.path != STANDARD_INPUT

    def state(self) -> str:
        """One of `unchanged`, `changed` and `gone`, judging by size and time of modification."""
        if not self.is_file:
            return "gone"
        try:
            status = os.stat(self.path)
        except (OSError, ValueError):
            return "gone"
        same = (status.st_size, status.st_mtime_ns) == (self.size, self.modified_ns)
        return "unchanged" if same else "changed"
