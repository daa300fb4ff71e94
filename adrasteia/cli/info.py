"""adrasteia info"""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

from adrasteia import alphabet, machine
from adrasteia.cli.common import notice
from adrasteia.cli.flags import Flag
from adrasteia.errors import DataError
from adrasteia.report.text import printable
from adrasteia.store.catalog import built_last, open_store
from adrasteia.store.manifest import MANIFEST, VERSION
from adrasteia.store.opening import map_index, require_manifest
from adrasteia.store.places import index_root, list_indexes
from adrasteia.store.space import format_bytes
from adrasteia.store.store import Store

EXAMPLES = """
adrasteia info
adrasteia info sprot
"""
_FREQUENCIES_TO_A_LINE = 5


def info(
    name: Annotated[
        str | None,
        Flag("", "NAME", "An index name or path, a FASTA file or 'example'."),
    ] = None,
) -> None:
    """List the indexes, or show one database in detail; and the CPU path in use."""
    path = machine.PATHS[machine.cpu_path()]
    lines = list(_overview() if name is None else _details(open_store(name)))
    offered = ", ".join(machine.available_paths())
    lines += [
        "",
        f"CPU path: {path} (this processor has {offered}); {machine.thread_count()} cores",
    ]
    print("\n".join(map(printable, lines)))


def _overview() -> Iterator[str]:
    folders = list_indexes()
    if not folders:
        yield f"No indexes in {index_root().absolute()} yet."
        yield "Build one with `adrasteia index FASTA`, or try `adrasteia info example`."
        return
    latest = built_last() if any((folder / MANIFEST).exists() for folder in folders) else None
    yield f"Indexes in {index_root().absolute()}"
    yield ""
    rows = [["Name", "Proteins", "Residues", "Size", "Built", ""]]
    yield from _align(rows + [_row(folder, folder == latest) for folder in folders], "<>>><<")


def _row(folder: Path, is_latest: bool) -> list[str]:
    if not (folder / MANIFEST).exists():
        return [folder.name, "", "", "", "", "unfinished"]
    try:
        manifest, _ = map_index(folder)
    except (DataError, OSError) as error:
        notice(str(error))
        return [folder.name, "", "", "", "", "unusable"]
    notes = ["default"] if is_latest else []
    if manifest.changed_sources():
        notes.append("source changed")
    figures = [f"{manifest.census.proteins:,}", f"{manifest.census.residues:,}"]
    size, built = format_bytes(manifest.size), _date(manifest.built_ns)
    return [folder.name, *figures, size, built, ", ".join(notes)]


def _details(store: Store) -> Iterator[str]:
    for message in store.notices:
        notice(message)
    rows = [
        ["Name", store.name],
        ["Proteins", f"{store.proteins:,}"],
        ["Residues", f"{store.residues:,}"],
    ]
    if store.census.empty:
        rows.append(["Empty records", f"{store.census.empty:,}, left out"])
    if store.paths:
        rows += _index_rows(store.paths[0])
    else:
        rows += [["File", f"{file} (no index)"] for file in store.files]
    yield from _align(rows, "<<")
    yield ""
    yield "Background frequencies"
    shares = {
        letter: store.counts[alphabet.code(letter)] / max(1, store.residues)
        for letter in alphabet.STANDARD + "BJOUXZ"
    }
    cells = [
        f"{letter} {share:.5f}" if share == 0 or share >= 1e-3 else f"{letter} {share:.1e}"
        for letter, share in shares.items()
        if share or letter in alphabet.STANDARD
    ]
    for start in range(0, len(cells), _FREQUENCIES_TO_A_LINE):
        yield "  " + "    ".join(cells[start : start + _FREQUENCIES_TO_A_LINE])


def _index_rows(folder: Path) -> list[list[str]]:
    manifest = require_manifest(folder)
    scheme = manifest.scheme
    headers = sum(entry.shape.header_bytes for entry in manifest.shards)
    density = (manifest.size - headers) / max(1, manifest.census.residues)
    return [
        ["Folder", str(folder)],
        ["Built", f"{_date(manifest.built_ns)}, in format {VERSION}"],
        *(
            ["Source", f"{source.path} ({source.state()})" if source.is_file else "a pipe"]
            for source in manifest.sources
        ),
        ["Size", f"{format_bytes(manifest.size)}; {density:.2f} bytes a residue, headers apart"],
        ["Shards", f"{len(manifest.shards):,}"],
        ["Width", f"{scheme.width} bits"],
        ["Pieces", ",".join(map(str, scheme.pieces))],
        ["Bits per piece", str(scheme.bits_per_piece)],
        ["Block", f"{scheme.block} residues, with an overlap of {scheme.overlap}"],
    ]


def _date(nanoseconds: int) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(nanoseconds // 10**9))


def _align(rows: Sequence[Sequence[str]], sides: str) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, sides, widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()
