"""The bytes of a file or of standard input, decompressed according to their content."""

import io
import os
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from typing import Any, BinaryIO, Literal, TypeAlias

from adrasteia.errors import DataError
from adrasteia.inputs.recognise import ZIP

Source: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[int], None]
_Format: TypeAlias = Literal["gz", "bz2", "xz", "zst"]

CHUNK_BYTES = 1 << 20
_MAX_LAYERS = 3  # browsers sometimes compress a download a second time
_FORMAT_NAMES = {"gz": "gzip", "bz2": "bzip2", "xz": "xz", "zst": "zstd"}
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")


def source_name(source: Source) -> str:
    return "standard input" if source == "-" else os.fspath(source)


def read_chunks(source: Source, progress: Progress | None = None) -> Generator[bytes, None, None]:
    """The content, CHUNK_BYTES at a time. `progress` gets increments of the bytes as stored."""
    name = source_name(source)
    with ExitStack() as stack:
        file = sys.stdin.buffer if source == "-" else stack.enter_context(_open(name))
        stored = _Counted(file)
        chunks: Iterator[bytes] = iter(stored.read, b"")
        first = next(chunks, b"")
        layers = 0
        if first.startswith(ZIP) and file.seekable() and (member := _unzip(stored, name)):
            chunks = stack.enter_context(closing(member))
            first = next(chunks, b"")
        while format := _compression(first):
            layers += 1
            if layers > _MAX_LAYERS:
                raise DataError(f"{name} is compressed more than {_MAX_LAYERS} times over")
            chunks = stack.enter_context(closing(_decompress(first, chunks, format, name)))
            first = next(chunks, b"")
        if layers and file.seekable():  # A thread waiting on a pipe could not be interrupted.
            chunks = stack.enter_context(closing(_read_ahead(chunks)))
        reported = 0
        for chunk in chain([first], chunks, [b""]):
            if progress and (consumed := stored.consumed) > reported:
                progress(consumed - reported)
                reported = consumed
            if chunk:
                yield chunk


def _open(name: str) -> BinaryIO:
    try:
        return open(name, "rb")
    except FileNotFoundError:
        raise DataError(f"{name}: no such file") from None
    except IsADirectoryError:
        raise DataError(f"{name} is a folder, not a file") from None
    except OSError as error:
        raise DataError(f"{name} cannot be read: {error.strerror}") from None


class _Counted:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.consumed = 0
        self.ended = False

    def read(self) -> bytes:
        chunk = b"" if self.ended else self.file.read(CHUNK_BYTES)
        self.ended = len(chunk) < CHUNK_BYTES  # A terminal would wait for a second Ctrl-D.
        self.consumed += len(chunk)
        return chunk


class _ChunkFile(io.RawIOBase):
    """Chunks as a file, which remembers its last few bytes."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks = chunks
        self.rest = memoryview(b"")
        self.tail = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self.rest:
            chunk = next(self.chunks, b"")
            self.rest = memoryview(chunk)
            self.tail = (self.tail + chunk[-len(_BGZF_END) :])[-len(_BGZF_END) :]
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def _compression(start: bytes) -> _Format | None:
    if start.startswith(b"\x1f\x8b"):
        return "gz"
    if start.startswith(b"BZh") and start[3:4].isdigit():
        return "bz2"
    if start.startswith(b"\xfd7zXZ"):
        return "xz"
    if start.startswith(b"\x28\xb5\x2f\xfd") or start[1:4] == b"\x2a\x4d\x18":  # or pzstd's frame
        return "zst"
    return None


def _decompress(
    first: bytes, rest: Iterator[bytes], format: _Format, name: str
) -> Generator[bytes, None, None]:
    from xopen import xopen

    stored = _ChunkFile(chain([first], rest))
    with _unpacking(name, _FORMAT_NAMES[format]):
        with xopen(io.BufferedReader(stored), "rb", threads=0, format=format) as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
        if first[:4] == _BGZF_END[:4] and first[12:14] == b"BC" and stored.tail != _BGZF_END:
            raise EOFError  # BGZF that is cut between two blocks is still sound gzip.


def _unzip(stored: _Counted, name: str) -> Generator[bytes, None, None] | None:
    """The content of an archive that holds just one file, as IEDB's downloads do."""
    import zipfile

    position = stored.file.tell()
    try:
        archive = zipfile.ZipFile(stored.file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise DataError(f"{name} is a truncated or damaged zip archive or spreadsheet") from None
    members = [path for path in archive.namelist() if not path.endswith("/")]
    members = [path for path in members if not path.startswith("__MACOSX/")]
    stored.file.seek(position)

    def content() -> Generator[bytes, None, None]:
        with _unpacking(name, "zip"), archive.open(members[0]) as file:
            while chunk := file.read(CHUNK_BYTES):
                stored.consumed = max(stored.consumed, stored.file.tell())
                yield chunk
        stored.consumed = stored.file.seek(0, os.SEEK_END)

    return content() if len(members) == 1 else None


@contextmanager
def _unpacking(name: str, format: str) -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise DataError(f"{name} is truncated: its {format} data ends early") from None
    except (DataError, MemoryError):
        raise
    except Exception as error:  # Each library that xopen may choose has errors of its own.
        raise DataError(f"{name} has damaged {format} data: {error}") from None


def _read_ahead(chunks: Iterator[bytes]) -> Generator[bytes, None, None]:
    """Make each chunk in a second thread while the caller works on the one before."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1, "decompress") as pool:
        coming = pool.submit(next, chunks, b"")
        while chunk := coming.result():
            coming = pool.submit(next, chunks, b"")
            yield chunk
