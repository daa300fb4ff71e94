"""Writing a file so that it is replaced whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from adrasteia.errors import DataError, UsageError

_MOST_LINKS = 40


def check_target(path: str | PathLike[str], protect: Sequence[Path] = ()) -> None:
    """Refuse a path that cannot be written, or that is a protected file or in such a folder."""
    name = os.fspath(path)
    if not name:
        raise UsageError("the output file's name is empty")
    status = _status(name)
    if name.endswith(os.sep) or (status and stat.S_ISDIR(status.st_mode)):
        raise DataError(f"cannot write {name}: it is a folder")
    if status and not stat.S_ISREG(status.st_mode):
        return
    folder = os.path.dirname(os.path.realpath(name))
    for source in protect:
        if _same(name, source) or (status and _same(folder, source)):
            raise UsageError(f"will not overwrite {name}: it is an input of this search")
    if _descriptor(name) is not None:
        return
    if not os.path.isdir(folder):
        raise DataError(f"cannot write {name}: there is no folder {folder}")
    if not os.access(folder, os.W_OK | os.X_OK) or (status and not os.access(name, os.W_OK)):
        raise DataError(f"cannot write {name}: {os.strerror(errno.EACCES).lower()}")


@contextmanager
def replacing(path: str | PathLike[str], protect: Sequence[Path] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends without an error.

    A symbolic link is followed. Devices, FIFOs and open descriptors are written directly.
    """
    check_target(path, protect)
    name = os.fspath(path)
    status, descriptor = _status(name), _descriptor(name)
    if descriptor is not None or (status and not stat.S_ISREG(status.st_mode)):
        with _naming(name), open(name if descriptor is None else os.dup(descriptor), "wb") as file:
            yield file
        return

    target = os.path.realpath(name)
    partial = os.path.join(os.path.dirname(target), f".adrasteia-{os.urandom(6).hex()}.part")
    try:
        with _naming(name, partial):
            with open(partial, "xb") as file:
                if status:
                    with suppress(OSError):  # some file systems keep no modes
                        os.chmod(partial, stat.S_IMODE(status.st_mode))
                yield file
            os.replace(partial, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(partial)
        raise


@contextmanager
def _naming(name: str, partial: str | None = None) -> Iterator[None]:
    """Make errors of writing name the file that the user asked for."""
    try:
        yield
    except OSError as error:
        if error.errno and error.filename in (None, partial):
            raise OSError(error.errno, error.strerror, name) from error
        raise


def _status(name: str) -> os.stat_result | None:
    try:
        return os.stat(name)
    except (FileNotFoundError, NotADirectoryError):
        return None


def _same(name: str, source: Path) -> bool:
    try:
        return os.path.samefile(name, source)
    except OSError:
        return False


def _descriptor(name: str) -> int | None:
    """The open descriptor behind a name such as /dev/stdout, whose file the shell owns."""
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None
