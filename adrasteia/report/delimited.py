"""TSV, CSV and JSON Lines: a line for each row."""

from contextlib import closing
from typing import BinaryIO

import numpy as np

from adrasteia._native import lines
from adrasteia.arrays import Bytes, Flags, Floats, Integers
from adrasteia.report.batches import map_batches
from adrasteia.report.rows import Column, Logs, Rows
from adrasteia.strings import Strings


def write_lines(rows: Rows, file: BinaryIO, format: str, threads: int | None = None) -> None:
    names = list(rows.columns)
    dialect = lines.DIALECTS[format]
    keys = [_json_key(name) if format == "jsonl" else b"" for name in names]
    spare: list[Bytes] = []  # written buffers are used again, since fresh pages are slow

    def format_columns(columns: list[Column], count: int) -> tuple[Bytes, int]:
        fields = [_field(column, key) for column, key in zip(columns, keys, strict=True)]
        try:
            buffer = spare.pop()
        except IndexError:
            buffer = np.empty(4096, np.uint8)
        return lines.format_lines(fields, count, dialect, buffer)

    def format_batch(start: int, stop: int) -> tuple[Bytes, int]:
        batch = rows.batch(start, stop, names)
        return format_columns([batch[name] for name in names], stop - start)

    if format != "jsonl":
        titles = Strings.of(names)
        header = [Column(Strings(titles.data, titles.offsets[i:])) for i in range(len(names))]
        buffer, used = format_columns(header, 1)
        file.write(buffer[:used].data)
    with closing(map_batches(format_batch, len(rows), threads)) as batches:
        for buffer, used in batches:
            file.write(buffer[:used].data)
            spare.append(buffer)


def _json_key(name: str) -> bytes:
    import json

    return json.dumps(name).encode() + b":"


def _field(
    column: Column, key: bytes
) -> "tuple[int, Integers | Floats, Bytes | None, Integers | None, Flags | None, bytes]":
    values = column.values
    if isinstance(values, Strings):
        return lines.TEXT, values.offsets, values.data, column.take, column.missing, key
    if isinstance(values, Logs):
        return lines.LOG, values.values, None, column.take, column.missing, key
    kind = lines.FLOAT if values.dtype.kind == "f" else lines.INTEGER
    return kind, values, None, column.take, column.missing, key
