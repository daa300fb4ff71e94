"""Peptides from arguments and from files, in whatever form they come."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from adrasteia.inputs.collector import Collector, quote
from adrasteia.inputs.records import PeptideList
from adrasteia.limits import MAX_PEPTIDE_LENGTH
from adrasteia.strings import Strings


def parse_peptides(
    items: Iterable[str] | Mapping[str, str],
    *,
    skip_invalid: bool = False,
    max_length: int = MAX_PEPTIDE_LENGTH,
) -> PeptideList:
    """Read peptides, discontinuous epitopes and groups. A mapping goes from name to peptide."""
    collector = Collector(None, max_length, skip_invalid)
    names = None
    if isinstance(items, Mapping):
        names, items = [str(name) for name in items], items.values()
    written = [items] if isinstance(items, str) else list(items)
    numbers: range | list[int] = range(1, len(written) + 1)
    try:
        texts = Strings.of(written)
    except TypeError:  # None, or the NaN of a data frame
        texts = None
    if texts is None or (names is None and _has_separators(texts.data.tobytes())):
        found = list(_separate(written, collector, split=names is None))
        numbers, texts = [number for number, _ in found], Strings.of(text for _, text in found)
        names = names and [names[number - 1] for number in numbers]
    collector.add(PeptideList(texts, texts if names is None else Strings.of(names)), numbers)
    return collector.finish()


def _has_separators(data: bytes) -> bool:
    return b"," in data or b";" in data or b"\t" in data


def _separate(
    items: Iterable[object], collector: Collector, split: bool
) -> Iterator[tuple[int, str]]:
    """Cut `PEPA,PEPB` apart, and rejoin the `R377, Q408` that a shell has cut apart."""
    from adrasteia.inputs.lists import split_items
    from adrasteia.inputs.sites import are_sites

    waiting, number = "", 0
    for number, item in enumerate(items, 1):
        if not isinstance(item, str):
            collector.reject(number, f"{quote(str(item))} is {type(item).__name__}, not text")
        elif not split:
            yield number, item
        elif item.endswith(",") and are_sites(item):
            waiting += item + " "
        else:
            yield from ((number, text) for text in list(split_items(waiting + item)) or [item])
            waiting = ""
    if waiting:
        yield number, waiting.rstrip(", ")


def read_peptides(
    source: str | os.PathLike[str],
    *,
    column: str | None = None,
    id_column: str | None = None,
    k_column: str | None = None,
    group_column: str | None = None,
    sheet: str | None = None,
    carry: bool = False,
    skip_invalid: bool = False,
    max_length: int = MAX_PEPTIDE_LENGTH,
) -> PeptideList:
    """Read a list, FASTA or a table; "-" is standard input. The content decides, not the name.

    Columns and the sheet are given by name or by number from 1. `carry` keeps the other columns.
    """
    from adrasteia.inputs.columns import Request
    from adrasteia.inputs.files import read_file
    from adrasteia.inputs.streams import source_name

    collector = Collector(source_name(source), max_length, skip_invalid)
    read_file(source, sheet, Request(column, id_column, k_column, group_column, carry), collector)
    entries = collector.finish()
    entries.files = [Path("/dev/stdin" if source == "-" else source).absolute()]
    return entries
