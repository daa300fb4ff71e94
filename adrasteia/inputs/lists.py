"""Peptides with no table around them: one a line, between commas, or in FASTA."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice

from adrasteia._native import lists as native
from adrasteia.errors import DataError
from adrasteia.inputs.collector import Collector
from adrasteia.inputs.lines import Block, regroup
from adrasteia.inputs.records import PeptideList
from adrasteia.strings import Strings

BATCH_ENTRIES = 1 << 16

# A separator inside brackets, quotes or ProForma's <[TMT]@K,N-term> separates nothing.
_ITEM = r'(?:[^,;\t[("@]++|\[[^][]*+\]|\([^()]*+\)|"[^"]*+"|@[\w,:-]*+>|[^,;\t])++'


def split_items(line: str) -> Iterator[str]:
    """The peptides between commas, semicolons or tabs. A run of sites stays one epitope."""
    if "," not in line and ";" not in line and "\t" not in line:
        yield line.strip()
        return
    from adrasteia.inputs.sites import are_sites

    items = (found for found in re.finditer(_ITEM, line) if not found[0].isspace())
    for sites, run in groupby(items, lambda found: are_sites(found[0].partition("+")[0])):
        if sites:
            first = next(run)
            stop = max((found.end() for found in run), default=first.end())
            yield line[first.start() : stop].strip()
        else:
            yield from (found[0].strip() for found in run)


def add_items(items: Iterable[tuple[int, str]], collector: Collector) -> None:
    """Add peptides that have no names, each with the number of its line."""
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH_ENTRIES)):
        texts = Strings.of([text for _, text in batch])
        collector.add(PeptideList(texts, texts), [number for number, _ in batch])


def read_list(blocks: Iterable[Block], collector: Collector, header: str | None = None) -> None:
    """Read every item of every line, but for comments and repeats of the `header`."""
    repeat = None if header is None or header.isupper() else header
    for block in blocks:
        has_repeat = repeat is not None and repeat.encode() in block.data
        if not has_repeat and (plain := native.split_list(block.data, block.first_line)):
            texts = Strings(plain[0], plain[1])
            collector.add(PeptideList(texts, texts), plain[2])
        else:
            add_items(_items(block, collector, repeat), collector)


def _items(block: Block, collector: Collector, header: str | None) -> Iterator[tuple[int, str]]:
    for number, line in block.numbered_lines():
        line = line.strip().lstrip("\ufeff")
        if line == header:
            collector.tally("left out {} repeating the header", number)
        elif not line.startswith("#"):
            for item in split_items(line):
                if len(item) > 1 and item[0] == item[-1] == '"':
                    item = item[1:-1].strip()
                if item:
                    yield number, item


def read_fasta(blocks: Iterator[Block], collector: Collector) -> None:
    """Read records, each named by the first word of its header."""
    head = next(blocks)
    chunks = (block.data for block in chain([head], blocks))
    for block in regroup(chunks, b"\n>", "record", collector, head.first_line):
        if plain := native.split_fasta(block.data, block.first_line):
            collector.add(PeptideList(Strings(*plain[0]), Strings(*plain[1])), plain[2])
            continue
        numbers, names, texts = [], [], []
        for number, name, lines in _records(block, collector):
            if not lines:
                collector.tally("left out {} with no sequence", number)
                continue
            numbers.append(number)
            names.append(name)
            texts.append("".join(lines))
        collector.add(PeptideList(Strings.of(texts), Strings.of(names)), numbers)


def _records(block: Block, collector: Collector) -> list[tuple[int, str, list[str]]]:
    records: list[tuple[int, str, list[str]]] = []
    for number, line in block.numbered_lines():
        line = line.strip().lstrip("\ufeff")
        if line.startswith(">"):
            words = line[1:].replace("\x01", " ").split(maxsplit=1)
            records.append((number, words[0] if words else "", []))
        elif line and line[0] not in "#;":
            if not records:
                raise DataError(f"{collector.place(number)}: FASTA must start with a '>' header")
            records[-1][2].append(line)
    return records
