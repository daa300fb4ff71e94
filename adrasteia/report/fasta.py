"""The proteins that have a hit, as FASTA."""

from typing import BinaryIO

import numpy as np

from adrasteia.arrays import NO_INTEGERS, Integers
from adrasteia.report.batches import BATCH_ROWS, spans
from adrasteia.report.cells import gather
from adrasteia.report.rows import HitRows
from adrasteia.report.text import printable

_LINE = 60
_PROTEINS_AT_ONCE = 2048


def write_fasta(hits: HitRows, file: BinaryIO) -> None:
    """Each protein once, in the order of its first row."""
    proteins = _distinct_proteins(hits)
    for start, stop in spans(len(proteins), _PROTEINS_AT_ONCE):
        headers, sequences = hits.protein_records(proteins[start:stop])
        lines = []
        for header, sequence in zip(headers.tolist(), sequences.tolist(), strict=True):
            # NCBI joins the titles of identical proteins with Ctrl-A, which its tools expect back.
            lines.append(">" + "\x01".join(map(printable, header.split("\x01"))))
            lines += [sequence[at : at + _LINE] for at in range(0, len(sequence), _LINE)]
        file.write("\n".join([*lines, ""]).encode())


def _distinct_proteins(hits: HitRows) -> Integers:
    parts = [NO_INTEGERS]
    for start, stop in spans(len(hits), BATCH_ROWS):
        column = hits.batch(start, stop, ["protein_index"])["protein_index"]
        proteins = np.asarray(gather(column), np.int64)
        parts.append(_firsts(proteins if column.missing is None else proteins[~column.missing]))
    return _firsts(np.concatenate(parts))


def _firsts(numbers: Integers) -> Integers:
    return numbers[np.sort(np.unique(numbers, return_index=True)[1])]
