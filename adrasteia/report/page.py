"""The HTML report: one file that holds its data, style and script, and may load nothing."""

import json
import math
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template
from typing import Any, BinaryIO

import numpy as np

from adrasteia._native.lines import format_log
from adrasteia.report import advice
from adrasteia.report.cells import drawn_columns, to_list
from adrasteia.report.rows import Column, HitRows, Logs, Summary
from adrasteia.report.text import counted, printable

MAX_HITS = 50_000
MAX_RESIDUES = 2_000_000  # of whole protein sequences
MAX_UNMATCHED = 2000


def write_page(hits: HitRows, file: BinaryIO) -> None:
    summary = hits.summary
    rows = _first_hits(hits)
    proteins = dict(zip(rows["protein_index"], rows["protein_length"], strict=True))
    sequences = _sequences(hits, proteins)
    data = {
        "names": list(hits.columns),
        "count": len(rows["protein_index"]),
        "columns": [[name, *_distinct(cells)] for name, cells in rows.items()],
        "sequences": sequences,
        "chance": [advice.MAYBE_CHANCE, advice.LIKELY_CHANCE],
    }
    notes = _notes(summary, len(rows["protein_index"]), len(proteins), len(sequences))
    style, script = _asset("report.css"), _asset("report.js")
    page = Template(_asset("report.html")).substitute(
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "img-src data:; base-uri 'none'; form-action 'none'",
        style=style,
        script=script,
        database=escape(printable(summary.database)),
        headline=escape(advice.headline(summary)),
        size=f"{counted(summary.database_proteins, 'protein')}, "
        f"{counted(summary.database_residues, 'residue')}",
        notes="".join(f"<li>{escape(note)}</li>" for note in notes),
        unmatched_count=counted(len(summary.unmatched), "peptide"),
        unmatched=escape(advice.unmatched_names(summary, MAX_UNMATCHED)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
    file.write(page.encode())


def _first_hits(hits: HitRows) -> dict[str, list[Any]]:
    """The cells of the first MAX_HITS rows that are hits, by column."""
    names = drawn_columns(hits)
    rows: dict[str, list[Any]] = {name: [] for name in names}
    start, wanted = 0, min(MAX_HITS, hits.summary.hits)
    while (room := wanted - len(rows["start"])) and start < len(hits):
        stop = min(start + MAX_HITS, len(hits))
        batch = hits.batch(start, stop, names)
        kept = [row for row, cell in enumerate(to_list(batch["start"])) if cell is not None][:room]
        for name in names:
            cells = _cells(batch[name])
            rows[name] += [cells[row] for row in kept]
        start = stop
    return rows


def _cells(column: Column) -> list[Any]:
    """Logarithms are given as printed, since many lie beyond the numbers of JavaScript."""
    cells = to_list(column, logs=True)
    if isinstance(column.values, Logs):
        return [None if cell is None else format_log(cell) for cell in cells]
    return [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in cells]


def _distinct(cells: list[Any]) -> tuple[list[Any], list[int]]:
    """The distinct values, and each row's place among them."""
    places: dict[Any, int] = {}
    rows = [places.setdefault(cell, len(places)) for cell in cells]
    return [printable(cell) if isinstance(cell, str) else cell for cell in places], rows


def _sequences(hits: HitRows, lengths: dict[int, int]) -> dict[int, str]:
    chosen, room = [], MAX_RESIDUES
    for protein, length in lengths.items():
        room -= length
        if room < 0:
            break
        chosen.append(protein)
    _, sequences = hits.protein_records(np.array(chosen, np.int64))
    return dict(zip(chosen, sequences.tolist(), strict=True))


def _notes(summary: Summary, hits: int, proteins: int, sequences: int) -> list[str]:
    if not summary.hits:
        return [advice.next_step(summary)]
    notes = [f"{option} cut {counted(n, 'hit')}." for option, n in summary.cut.items() if n]
    if hits < summary.hits:
        notes.append(
            f"This page holds the first {hits:,} hits, in {counted(proteins, 'protein')}. "
            f"It leaves out {counted(summary.hits - hits, 'hit')}: -o hits.tsv writes them all."
        )
    if sequences < proteins:
        notes.append(
            f"Whole sequences are left out after the first {counted(sequences, 'protein')}: "
            "-o proteins.fasta writes them all."
        )
    return notes


def _asset(name: str) -> str:
    return files("adrasteia.report").joinpath("assets", name).read_text("utf-8")


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
