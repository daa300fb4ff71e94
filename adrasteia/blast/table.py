"""BLASTP results on a terminal: for each query a table of proteins, then the best alignments."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from adrasteia._native.lines import format_log
from adrasteia.report.cells import Row, gather, read_rows
from adrasteia.report.rows import Rows
from adrasteia.report.text import counted, printable

MOST_QUERIES = 20
PROTEINS_LISTED = (25, 10)  # for a lone query, and for one of several
ALIGNMENTS_DRAWN = (5, 1)
_MAP_WIDTH = 20


def protein_table(figures: Sequence[str], cells: Sequence[Sequence[str]], width: int) -> Table:
    """Rows of a protein's name, figures and description. The last takes the room that is left."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    longest = max(len("Protein"), *(len(row[0]) for row in cells))
    table.add_column("Protein", style="cyan", overflow="fold", width=min(longest, width // 3))
    for title in figures:
        table.add_column(title, justify="right", no_wrap=True)
    described = any(row[-1] for row in cells)
    if described:
        table.add_column("Description", overflow="fold")
    for row in cells:
        table.add_row(*(Text(printable(cell)) for cell in (row if described else row[:-1])))
    return table


def draw_hits(hits: Rows, summary: str, width: int) -> Iterator[RenderableType]:
    queries = gather(hits.batch(0, len(hits), ["query_index"])["query_index"])
    starts = np.flatnonzero(np.diff(np.asarray(queries), prepend=-1)).tolist()
    several = len(starts) > 1
    for start, stop in list(zip(starts, [*starts[1:], len(hits)], strict=False))[:MOST_QUERIES]:
        yield from _draw_query(hits, start, stop, several, width)
    if len(starts) > MOST_QUERIES:
        yield Text(f"For the hits of {len(starts) - MOST_QUERIES:,} more queries, add -o hits.tsv.")
    yield Text.assemble((counted(len(hits), "alignment"), "bold"), f" ({printable(summary)})")


def _draw_query(
    hits: Rows, start: int, stop: int, several: bool, width: int
) -> Iterator[RenderableType]:
    numbers = np.asarray(gather(hits.batch(start, stop, ["protein_index"])["protein_index"]))
    firsts = [*np.flatnonzero(np.diff(numbers, prepend=-1)).tolist(), len(numbers)]
    proteins = len(firsts) - 1
    listed = min(proteins, PROTEINS_LISTED[several])
    names = [*hits.columns, "midline", "protein_index"]
    rows = read_rows(hits, start, start + firsts[listed], names, logs=True)
    groups = [list(group) for _, group in groupby(rows, lambda row: row.protein_index)]
    yield Text.assemble(
        (printable(rows[0].query_id), "bold"),
        f"  {counted(rows[0].query_length, 'residue')}, {counted(proteins, 'protein')}",
    )
    figures = ["Bits", "E-value", "Identity", "Cover", "On the query"]
    kept = 5 if width >= 120 else 4 if width >= 90 else 3 if width >= 70 else 2
    cells = [
        [group[0].protein, *_figures(group)[:kept], _description(group[0])] for group in groups
    ]
    yield protein_table(figures[:kept], cells, width)
    if proteins > listed:
        yield Text(f"For {counted(proteins - listed, 'more protein')}, add -o hits.tsv.", "dim")
    yield Text()
    for row in rows[: ALIGNMENTS_DRAWN[several]]:
        yield from _draw_alignment(row, width)


def _description(row: Row) -> str:
    return " ".join(filter(None, [row.description, row.organism and f"[{row.organism}]"]))


def _figures(group: list[Row]) -> list[str]:
    """Those of a protein's best alignment, and how much of the query all of them cover."""
    best = group[0]
    covered = np.zeros(best.query_length, bool)
    for row in group:
        covered[row.query_start - 1 : row.query_end] = True
    places = (2 * np.arange(_MAP_WIDTH) + 1) * len(covered) // (2 * _MAP_WIDTH)
    return [
        f"{best.bit_score:.1f}",
        format_log(best.e_value),
        _percent(best.identities, best.length),
        _percent(int(covered.sum()), len(covered)),
        "".join("■" if inside else "·" for inside in covered[places]),
    ]


def _percent(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{100 * part // whole}%"


def _draw_alignment(row: Row, width: int) -> Iterator[RenderableType]:
    yield Text.assemble((printable(row.protein), "bold cyan"), " ", printable(_description(row)))
    yield Text(
        f"{row.bit_score:.1f} bits, E {format_log(row.e_value)}, {row.identities}/{row.length} "
        f"identical, {row.positives} positive, {row.gaps} in gaps",
        "dim",
    )
    digits = len(str(max(row.query_end, row.end)))
    step = min((width - 2 * digits - 11) // 10 * 10, 120)
    places = {"Query": row.query_start, "Protein": row.start}
    for first in range(0, row.length, step):
        middle = row.midline[first : first + step]
        lines = []
        for label, whole in (("Query", row.aligned_query), ("Protein", row.aligned_protein)):
            letters = whole[first : first + step]
            begin = places[label]
            places[label] += len(letters) - letters.count("-")
            left, right = f"{label:<8}{begin:>{digits}} ", f" {places[label] - 1}"
            lines.append(Text.assemble((left, "dim"), letters, (right, "dim")))
        yield Text("\n").join([lines[0], Text(" " * (digits + 9) + middle, "green"), lines[1]])
        yield Text()
