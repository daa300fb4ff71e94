"""The terminal table of a peptide search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import JustifyMethod, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from adrasteia._native.lines import format_log
from adrasteia.report import advice
from adrasteia.report.cells import Row
from adrasteia.report.drawing import draw_alignment, draw_map
from adrasteia.report.excerpt import Section, choose_sections
from adrasteia.report.rows import HitRows, Summary
from adrasteia.report.text import counted, printable

_GAP = 2
_INDENT = 3
_MATCH = "Match"
_FIGURES = ("Position", "Errors", "Score", "p-value", "E-value")
_UNMATCHED_NAMED = 10
_LONGEST_NAME = 32


@dataclass
class _Layout:
    widths: dict[str, int]  # by title
    residues: int  # on one line of an alignment
    flank: int

    def grid(self) -> Table:
        table = Table.grid(padding=(0, _GAP, 0, 0))
        for title, width in self.widths.items():
            justify: JustifyMethod = "right" if title in _FIGURES else "left"
            table.add_column(width=width, justify=justify, overflow="fold")
        return table


def hit_table(hits: HitRows, width: int) -> Iterator[RenderableType]:
    summary = hits.summary
    sections = choose_sections(hits)
    shown = [hit for section in sections for hit in section.shown]
    if shown:
        layout = _fit(shown, summary.by_peptide, width)
        titles = layout.grid()
        indent = {_MATCH: " " * (layout.flank + 1 if layout.flank else 0)}
        titles.add_row(*(Text(indent.get(title, "") + title, "bold") for title in layout.widths))
        rule = Text("─" * width, "dim")
        yield _indented(titles)
        yield rule
        for rank, section in enumerate(sections, 1):
            if summary.by_peptide:
                yield _peptide_heading(section)
            else:
                yield from _protein_heading(section, rank, width)
            yield from _section_rows(section, layout, summary.by_peptide)
            yield rule if section is sections[-1] else Text()
        yield from _legend(shown)
    yield from _closing(summary, len(shown))


def _indented(part: RenderableType) -> Padding:
    return Padding(part, (0, 0, 0, _INDENT), expand=False)


def _cells(hit: Row, by_peptide: bool) -> dict[str, str]:
    name = hit.protein if by_peptide else hit.query_id
    if name == hit.peptide and len(name) > _LONGEST_NAME and not hit.discontinuous:
        name = f"{name[:8]}..."  # the alignment beside it spells it out
    return {
        "Protein" if by_peptide else "Peptide": printable(name or ""),
        "Position": f"{hit.start}-{hit.end}",
        _MATCH: "",
        "Errors": str(hit.errors),
        "Edits": (hit.edits or "").replace(",", " "),
        "Score": f"{hit.score:g}",
        "p-value": format_log(hit.p_value),
        "E-value": format_log(hit.e_value),
        "Chance": advice.chance(hit.e_value),
        **({"Description": printable(hit.description or "")} if by_peptide else {}),
    }


def _fit(shown: Sequence[Row], by_peptide: bool, width: int) -> _Layout:
    """Share out the width: the alignment first, then some context, then further columns."""
    rows = [_cells(hit, by_peptide) for hit in shown]
    wanted = {
        title: max(len(title), *(cell_len(row[title]) for row in rows))
        for title in rows[0]
        if title == _MATCH or any(row[title] for row in rows)
    }
    name = next(iter(wanted))
    longest_name = min(wanted[name], width // 2)
    for title, most in ((name, width // 5), ("Edits", 24), ("Description", 40)):
        if title in wanted:
            wanted[title] = min(wanted[title], most)
    chosen = {name, "Position", "E-value", *(("Errors", "Chance") if width >= 70 else ())}
    chosen &= wanted.keys()
    room = width - _INDENT - sum(wanted[title] + _GAP for title in chosen)
    longest = max(len(_MATCH), *(len(hit.alignment) for hit in shown))
    widening = max(0, min(longest_name - wanted[name], room - longest))
    wanted[name] += widening
    room -= widening
    if longest > room:  # it wraps anyway: keep a little context, and lines of whole tens
        flank = 3 if room >= 28 else 0
        residues = room - 2 * (flank + 1) * bool(flank)
        residues = max(residues // 10 * 10 or residues, len(_MATCH))
    else:
        residues, flank = longest, max(0, min(5, (room - longest) // 2 - 1))
    room -= residues + 2 * (flank + 1) * bool(flank)
    for title in ("p-value", "Edits", "Description", "Score"):
        if title in wanted and wanted[title] + _GAP <= room:
            chosen.add(title)
            room -= wanted[title] + _GAP
    if flank:
        flank = min(10, flank + room // 2)
    wanted[_MATCH] = residues + 2 * (flank + 1) * bool(flank)
    widths = {title: size for title, size in wanted.items() if title in chosen | {_MATCH}}
    return _Layout(widths, residues, flank)


def _protein_heading(section: Section, rank: int, width: int) -> Iterator[RenderableType]:
    first = section.read[0]
    title = Text.assemble((printable(first.protein or ""), "bold cyan"))
    for part, style in ((first.description, ""), (first.organism, "italic"), (first.gene, "dim")):
        if part:
            title.append("  ").append(printable(part), style)
    numbered = Table.grid(Column(), Column(overflow="fold"), padding=(0, 1, 0, 0))
    numbered.add_row(Text(f"{rank}.", "bold"), title)
    yield numbered

    facts = counted(first.protein_length, "residue")
    peptides = len({hit.peptide for hit in section.read})
    if peptides > 1:
        least = "at least " if len(section.read) < section.size else ""
        facts = f"{least}{peptides:,} peptides span {first.span:,} of {facts}"
    evidence = Text(f"{facts}, E {format_log(first.protein_e_value)}")
    if width >= 100:
        evidence.append(f", p {format_log(first.protein_p_value)}")
    if verdict := advice.chance(first.protein_e_value):
        evidence.append(", ").append(f"{verdict} chance", "yellow")
    if len(section.read) == section.size:
        evidence = Text.assemble(draw_map(section.read, min(width // 5, 40)), " ", evidence)
    yield _indented(evidence)


def _peptide_heading(section: Section) -> Text:
    first = section.read[0]
    title = Text.assemble((printable(first.query_id or ""), "bold cyan"))
    if first.query_id != first.peptide:
        title.append(f"  {first.peptide}")
    return title.append(f"  {counted(section.size, 'hit')}", "dim")


def _section_rows(section: Section, layout: _Layout, by_peptide: bool) -> Iterator[RenderableType]:
    for hit in section.shown:
        cells = {title: Text(text) for title, text in _cells(hit, by_peptide).items()}
        cells[_MATCH] = draw_alignment(hit, layout.residues, layout.flank)
        cells["Chance"].stylize("yellow")
        grid = layout.grid()
        grid.add_row(*(cells[title] for title in layout.widths))
        yield _indented(grid)
    if more := section.size - len(section.shown):
        yield _indented(Text(f"and {counted(more, 'more hit')}", "dim"))


def _legend(shown: Sequence[Row]) -> Iterator[Text]:
    if any(hit.alignment.strip("=") for hit in shown):
        yield Text("Under a match: the peptide's residues where they differ; - is a gap.", "dim")
    if any(advice.chance(hit.e_value) for hit in shown):
        yield Text(
            f"E counts hits this good expected by chance: maybe above {advice.MAYBE_CHANCE:g}, "
            f"likely from {advice.LIKELY_CHANCE:g}.",
            "dim",
        )


def _closing(summary: Summary, shown: int) -> Iterator[Text]:
    if more := summary.hits - shown:
        which = "first" if summary.by_peptide else "best"
        yield Text(
            f"The {which} {shown} are shown. For {more:,} more, add -o hits.tsv or -o hits.html."
        )
    line = Text(advice.headline(summary), "bold")
    if summary.hits and len(summary.unmatched):
        names = advice.unmatched_names(summary, _UNMATCHED_NAMED)
        line = Text.assemble(line, "; ", (f"no hit for {names}", "yellow"))
    yield line
    if not summary.hits:
        yield Text(advice.next_step(summary))
