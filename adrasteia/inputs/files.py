"""Handing a peptide file to the reader that suits its first bytes."""

import os
from collections.abc import Iterable
from contextlib import closing
from itertools import chain

from adrasteia import limits
from adrasteia.errors import DataError, UsageError
from adrasteia.inputs.collector import Collector
from adrasteia.inputs.columns import Request
from adrasteia.inputs.encoding import to_utf8
from adrasteia.inputs.lines import read_blocks
from adrasteia.inputs.recognise import OFFICE, PARQUET, ZIP, foreign_format
from adrasteia.inputs.streams import Source, read_chunks, source_name
from adrasteia.inputs.text_files import read_text


def read_file(source: Source, sheet: str | None, request: Request, collector: Collector) -> None:
    name = source_name(source)
    with closing(read_chunks(source)) as stream:
        first = next(stream, b"")
        chunks = chain([first], stream)
        if first.startswith((ZIP, OFFICE)):
            from adrasteia.inputs.workbooks import read_workbook

            read_workbook(_whole(chunks, name), sheet, request, collector)
        elif sheet is not None:
            raise UsageError(f"{name} is not a spreadsheet, so it has no sheets to choose from")
        elif first.startswith(PARQUET):
            from adrasteia.inputs.parquet import read_parquet

            read_parquet(name if _is_parquet(source) else _whole(chunks, name), request, collector)
        else:
            text = to_utf8(chunks, name)
            start = next(text, b"")
            if kind := foreign_format(start):
                raise DataError(f"{name} seems to be {kind}, not a list of peptides")
            read_text(read_blocks(chain([start], text), collector), request, collector)


def _is_parquet(source: Source) -> bool:
    """Whether the file can be read where it lies: it is no pipe, and is not compressed whole."""
    if source == "-" or not os.path.isfile(source):
        return False
    with open(source, "rb") as file:
        return file.read(len(PARQUET)) == PARQUET


def _whole(chunks: Iterable[bytes], name: str) -> bytes:
    parts, size = [], 0
    for chunk in chunks:
        parts.append(chunk)
        size += len(chunk)
        if size > limits.MAX_PACKED_TABLE_BYTES:
            limit = f"{limits.MAX_PACKED_TABLE_BYTES:,} bytes"
            raise DataError(f"{name} must be held in memory, but passes the limit of {limit}")
    return b"".join(parts)
