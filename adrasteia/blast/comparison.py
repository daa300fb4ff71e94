"""The proteins that peptide search and BLASTP found, side by side."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from adrasteia._native.lines import format_log
from adrasteia.blast.evidence import Evidence, Side
from adrasteia.inputs.headers import parse_headers
from adrasteia.report.cells import Row, read_rows
from adrasteia.report.rows import Batch, Column, Logs
from adrasteia.report.text import counted
from adrasteia.store.store import Store
from adrasteia.strings import Strings

if TYPE_CHECKING:
    from rich.console import RenderableType

FINDERS = ("both", "match", "blastp")
PROTEINS_LISTED = 15  # for each finder, on a terminal

_NONE = Evidence(0, 0, 0, 0)


class Comparison:
    """A row for each protein: those that both found, then match alone, then BLASTP alone."""

    columns = (
        *("protein", "found_by", "match_rank", "blastp_rank", "match_peptides", "match_errors"),
        *("match_e_value", "blastp_peptides", "blastp_bit_score", "blastp_e_value", "description"),
    )

    def __init__(self, store: Store, match: Side, blast: Side) -> None:
        self._store, self._match, self._blast = store, match, blast
        finders = {protein: int(protein not in blast.proteins) for protein in match.proteins}
        finders |= {protein: 2 for protein in blast.proteins if protein not in match.proteins}
        self._proteins = sorted(finders, key=finders.__getitem__)
        self._finders = sorted(finders.values())
        self._sizes = Counter(FINDERS[finder] for finder in self._finders)

    def __len__(self) -> int:
        return len(self._proteins)

    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        proteins = self._proteins[start:stop]
        fields = parse_headers(self._store.headers(np.array(proteins, np.int64)))
        made = {
            "protein": Column(fields.protein),
            "found_by": Column(Strings.of(FINDERS), np.array(self._finders[start:stop], np.int64)),
            "description": Column(fields.description),
        }
        for name, side in (("match", self._match), ("blastp", self._blast)):
            table = np.array([side.proteins.get(protein, _NONE) for protein in proteins], float)
            rank, peptides, total, log_e = np.ascontiguousarray(table.reshape(-1, 4).T)
            missing = rank == 0
            made[f"{name}_rank"] = Column(rank.astype(np.int64), None, missing)
            made[f"{name}_peptides"] = Column(peptides.astype(np.int64), None, missing)
            made[f"{name}_e_value"] = Column(Logs(log_e), None, missing)
            if side is self._match:
                made["match_errors"] = Column(total.astype(np.int64), None, missing)
            else:
                made["blastp_bit_score"] = Column(total, None, missing)
        return {name: made[name] for name in columns}

    def summary(self) -> list[str]:
        lines = []
        for side, finder in ((self._match, "match"), (self._blast, "blastp")):
            line = (
                f"{side.title}: {counted(len(side.proteins), 'protein')} in {side.seconds:.3f} s, "
                f"{self._sizes[finder]:,} found by it alone"
            )
            if side.preparation_seconds:
                line += f" (after {side.preparation_seconds:.1f} s to make its database)"
            lines.append(line)
        return [*lines, f"Both: {counted(self._sizes['both'], 'protein')}"]

    def draw(self, width: int) -> "Iterator[RenderableType]":
        from rich.text import Text

        from adrasteia.blast.table import protein_table

        titles = ["both", "match alone", f"{self._blast.title} alone"]
        figures = ["match\nrank", "BLASTP\nrank", "match\nerrors", "BLASTP\nbits"]
        figures += ["match\nE-value", "BLASTP\nE-value"] * (width >= 100)
        start = 0
        for finder, title in zip(FINDERS, titles, strict=True):
            if size := self._sizes[finder]:
                stop = start + min(size, PROTEINS_LISTED)
                rows = read_rows(self, start, stop, self.columns, logs=True)
                cells = [[r.protein, *_figures(r)[: len(figures)], r.description] for r in rows]
                yield Text(f"Found by {title}: {size:,}", "bold")
                yield protein_table(figures, cells, width)
                if more := size - len(rows):
                    yield Text(f"For {counted(more, 'more protein')}, add -o both.tsv.", "dim")
                yield Text()
                start += size
        yield from map(Text, self.summary())


def _figures(row: Row) -> list[str]:
    counts = [row.match_rank, row.blastp_rank, row.match_errors]
    return [
        *("-" if count is None else f"{count:,}" for count in counts),
        "-" if row.blastp_bit_score is None else f"{row.blastp_bit_score:.1f}",
        *("-" if e is None else format_log(e) for e in (row.match_e_value, row.blastp_e_value)),
    ]
