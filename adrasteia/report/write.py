"""Choosing a format and writing a result in it."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO, Literal, cast

from adrasteia.errors import UsageError
from adrasteia.report.atomic import check_target, replacing
from adrasteia.report.extras import require
from adrasteia.report.rows import HitRows, Rows

FORMATS = ("table", "tsv", "csv", "jsonl", "parquet", "xlsx", "fasta", "html")

_BINARY = ("parquet", "xlsx")
_EXTENSIONS = {
    **{f".{name}": name for name in FORMATS},
    **{".ndjson": "jsonl", ".pq": "parquet", ".fa": "fasta", ".faa": "fasta", ".htm": "html"},
}
# Extensions that promise a format we do not write, with the nearest that we do.
_MISLEADING = {
    **{".json": ".jsonl", ".xls": ".xlsx", ".ods": ".xlsx", ".pdf": ".html", ".xml": ".jsonl"},
    **{".arrow": ".parquet", ".feather": ".parquet", ".zip": ".tsv.gz"},
}
_COMPRESSIONS: dict[str, Literal["gz", "bz2", "xz", "zst"]] = {
    ".gz": "gz",
    ".bz2": "bz2",
    ".xz": "xz",
    ".zst": "zst",
}


def choose_format(
    path: str | PathLike[str] | None, format: str | None, protect: Sequence[Path] = ()
) -> str:
    """The format that `write` would use. Raises what `write` would for a bad path or format."""
    name = _file_name(path)
    if format is not None:
        format = format.lower()
        if format not in FORMATS:
            raise UsageError(f"there is no format {format!r}: choose from {', '.join(FORMATS)}")
    if name is None:
        format = format or ("table" if sys.stdout.isatty() else "tsv")
        if format in _BINARY and sys.stdout.isatty():
            raise UsageError(f"{format} cannot be shown on a terminal: add -o hits.{format}")
    else:
        check_target(name, protect)
        extension, compression = _endings(name)
        if format is None and extension in _MISLEADING:
            raise UsageError(
                f"cannot write {extension} files: use {_MISLEADING[extension]}, or name a --format"
            )
        format = format or _EXTENSIONS.get(extension, "tsv")
        if format in _BINARY and compression:
            raise UsageError(f"{format} is compressed already: leave out {compression}")
    if format == "parquet":
        require("parquet", "Parquet output")
    return format


def write(
    rows: Rows,
    path: str | PathLike[str] | None,
    format: str | None = None,
    *,
    protect: Sequence[Path] = (),
    threads: int | None = None,
) -> None:
    """Write the rows to a file, or to standard output if the path is None or "-"."""
    format = choose_format(path, format, protect)
    hits = cast(HitRows, rows) if hasattr(rows, "protein_records") else None
    if hits is None and format in ("fasta", "html"):
        raise UsageError(f"{format} output is for the hits of a peptide search: try tsv")
    with open_output(path, protect) as file:
        if format == "table":
            from adrasteia.report.terminal import write_table

            write_table(rows, hits, file)
        elif format == "parquet":
            from adrasteia.report.frames import write_parquet

            write_parquet(rows, file, threads)
        elif format == "xlsx":
            from adrasteia.report.workbook import write_workbook

            write_workbook(rows, file)
        elif format == "fasta" and hits is not None:
            from adrasteia.report.fasta import write_fasta

            write_fasta(hits, file)
        elif format == "html" and hits is not None:
            from adrasteia.report.page import write_page

            write_page(hits, file)
        else:
            from adrasteia.report.delimited import write_lines

            write_lines(rows, file, format, threads)


@contextmanager
def open_output(
    path: str | PathLike[str] | None, protect: Sequence[Path] = ()
) -> Iterator[BinaryIO]:
    """Standard output, or a file that is replaced whole and compressed as its name says."""
    name = _file_name(path)
    if name is None:
        sys.stdout.flush()
        if not hasattr(sys.stdout, "buffer"):  # a notebook, or redirect_stdout
            from io import BytesIO

            yield (held := BytesIO())
            sys.stdout.write(held.getvalue().decode())
            return
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with replacing(name, protect) as file:
        if compression := _endings(name)[1]:
            from xopen import xopen

            with xopen(file, "wb", format=_COMPRESSIONS[compression], threads=0) as compressed:
                yield compressed
        else:
            yield file


def _file_name(path: str | PathLike[str] | None) -> str | None:
    return None if path is None or os.fspath(path) == "-" else os.path.expanduser(path)


def _endings(name: str) -> tuple[str, str]:
    """A file's extension and the ending that asks for compression, such as (".csv", ".gz")."""
    stem, last = os.path.splitext(name.lower())
    return (os.path.splitext(stem)[1], last) if last in _COMPRESSIONS else (last, "")
