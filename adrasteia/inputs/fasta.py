"""Protein databases in FASTA, read a batch at a time."""

from collections.abc import Iterator, Sequence
from contextlib import closing

import numpy as np

from adrasteia import limits
from adrasteia._native.fasta import Parser
from adrasteia.errors import DataError
from adrasteia.inputs.encoding import decode, to_utf8
from adrasteia.inputs.recognise import are_nucleotides, foreign_format
from adrasteia.inputs.records import Proteins
from adrasteia.inputs.streams import Progress, Source, read_chunks, source_name
from adrasteia.strings import Strings

_ENOUGH_TO_JUDGE = 100_000  # residues; a shorter file is judged at its end
# How the invisible characters that the parser passes over begin.
_UNFINISHED = (b"\xe2\x80", b"\xef\xbb", b"\xc2", b"\xe2", b"\xef")
_ALIGNMENT_HINT = "; if this is an alignment, remove its gaps"
_HINTS = {
    "-": _ALIGNMENT_HINT,
    ".": _ALIGNMENT_HINT + ", and write a stop as '*'",
    ">": "; a header must start its own line",
    "\0": "; the file seems to be damaged",
}


def read_proteins(
    sources: Sequence[Source], batch_residues: int, progress: Progress | None = None
) -> Iterator[Proteins]:
    """The records of FASTA files ("-" is standard input), as one series of batches.

    A batch ends with the first record that brings it to `batch_residues`, and is never empty.
    `progress` gets increments of the bytes consumed, as they are stored.
    """
    parser = Parser(batch_residues, limits.MAX_PROTEIN_LENGTH, limits.MAX_HEADER_BYTES)
    held = None  # waits for a further residue, so that it can count empty records at the very end
    for source in sources:
        name = source_name(source)
        with closing(read_chunks(source, progress)) as chunks:
            for full in _feed(parser, to_utf8(chunks, name), name):
                if held and parser.size:
                    yield held
                    held = None
                if full:
                    held = _take(parser)
    last = _take(parser)
    if held:
        held.empty += last.empty
        yield held
    elif len(last.headers):
        yield last


def _feed(parser: Parser, chunks: Iterator[bytes], name: str) -> Iterator[bool]:
    """Parse one file, saying after each step whether the batch is full."""
    parser.start_file()
    for number, chunk in enumerate(chunks):
        if number == 0 and (kind := foreign_format(chunk)):
            raise DataError(f"{name} seems to be {kind}, not protein FASTA")
        position = 0
        while position < len(chunk):
            status, position = parser.feed(chunk, position)
            _check(parser, status, name, chunk, position)
            yield status == "full"
        if parser.file_counts.sum() >= _ENOUGH_TO_JUDGE:
            _refuse_nucleotides(parser, name)
    status = parser.end_file()
    _check(parser, status, name, b"", 0)
    if not parser.header_line:
        raise DataError(f"{name} is empty: it holds no FASTA records")
    if not parser.file_counts.any():
        raise DataError(f"{name} holds FASTA headers but no sequences")
    _refuse_nucleotides(parser, name)
    yield status == "full"


def _refuse_nucleotides(parser: Parser, name: str) -> None:
    if are_nucleotides(parser.file_counts):
        raise DataError(f"{name} seems to hold nucleotides, not proteins: translate it first")


def _check(parser: Parser, status: str, name: str, chunk: bytes, position: int) -> None:
    if status in ("more", "full"):
        return
    _refuse_nucleotides(parser, name)
    line = parser.line
    if status == "no header":
        cause = "this is not FASTA, which starts with a '>' header line"
        if b"\t" in chunk[:200] or b"," in chunk[:200]:
            cause += "; it seems to be a table"
    elif status == "long header":
        cause = f"the header is longer than the limit of {limits.MAX_HEADER_BYTES:,} bytes"
    elif status == "long protein":
        line = parser.header_line
        cause = f"the protein is longer than the limit of {limits.MAX_PROTEIN_LENGTH:,} residues"
    else:
        character = _character_at(chunk, position)
        cause = f"{character!r} is not a residue{_HINTS.get(character, '')}"
    raise DataError(f"{name}, line {line}: {cause}")


def _character_at(chunk: bytes, position: int) -> str:
    """The character that the parser was in the middle of, or else at, when it stopped."""
    begun = next((len(start) for start in _UNFINISHED if chunk.endswith(start, 0, position)), 0)
    rest = chunk[position - begun : position + 4]
    character = rest.decode(errors="replace")[:1]
    return decode(rest[:1]) or "\ufffd" if character in ("", "\ufffd") else character


def _take(parser: Parser) -> Proteins:
    residues, starts, header_data, header_offsets, counts, empty = parser.take()
    return Proteins(residues, starts, _as_utf8(Strings(header_data, header_offsets)), counts, empty)


def _as_utf8(headers: Strings) -> Strings:
    if headers.data.max(initial=0) < 0x80:
        return headers
    data, offsets = headers.data, headers.offsets
    filled = np.flatnonzero(headers.lengths())
    suspects = filled[np.maximum.reduceat(data, offsets[filled]) >= 0x80]
    repaired = Strings.of(decode(data[offsets[i] : offsets[i + 1]].tobytes()) for i in suspects)
    order = np.arange(len(headers))
    order[suspects] = len(headers) + np.arange(len(suspects))
    return Strings.concatenate([headers, repaired]).take(order)
