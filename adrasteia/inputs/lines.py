"""Text in blocks of whole lines: UTF-8, each line ending in LF."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from adrasteia import limits
from adrasteia.errors import DataError
from adrasteia.inputs.collector import Collector
from adrasteia.inputs.encoding import decode


class Block(NamedTuple):
    first_line: int
    data: bytes

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.data.decode().split("\n")[:-1], self.first_line)

    def from_line(self, line: int) -> "Block":
        if line <= self.first_line:
            return self
        return Block(line, self.data.split(b"\n", line - self.first_line)[-1])


def read_blocks(chunks: Iterable[bytes], collector: Collector) -> Iterator[Block]:
    warned = False
    for block in regroup(_with_plain_line_ends(chunks), b"\n", "line", collector):
        try:
            if not block.data.isascii():
                block.data.decode()
        except UnicodeDecodeError as error:
            if not warned:
                line = block.first_line + block.data.count(b"\n", 0, error.start)
                collector.notice(f"bytes that are not UTF-8 are read as Windows-1252 (line {line})")
                warned = True
            block = Block(block.first_line, decode(block.data).encode())
        yield block


def regroup(
    chunks: Iterable[bytes], boundary: bytes, unit: str, collector: Collector, line: int = 1
) -> Iterator[Block]:
    """Cut text after the LF that begins a `boundary`. A `unit` lies between two of those."""
    waiting: list[bytes] = []
    size = 0
    for chunk in chunks:
        cut = chunk.rfind(boundary) + 1
        continues = not (waiting and (waiting[-1][-1:] + chunk[:1]) == boundary)
        reach = continues * (chunk.find(boundary) if cut else len(chunk))
        if size + reach > limits.MAX_PEPTIDE_LINE_BYTES:
            limit = f"{limits.MAX_PEPTIDE_LINE_BYTES:,} bytes"
            raise DataError(
                f"{collector.place(line)}: the {unit} is longer than the limit of {limit}"
            )
        if cut or not continues:
            data = b"".join([*waiting, memoryview(chunk)[:cut]])
            yield Block(line, data)
            line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
            waiting, size = [], 0
        waiting.append(chunk[cut:])
        size += len(chunk) - cut
    if size:
        yield Block(line, b"".join(waiting).removesuffix(b"\n") + b"\n")


def _with_plain_line_ends(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield chunk.removesuffix(b"\x1a")  # DOS ends a file with Ctrl-Z.
