"""From what a user calls a database to the open database."""

import os
from os import PathLike
from pathlib import Path

from adrasteia.errors import DataError
from adrasteia.store.manifest import MANIFEST, Manifest, read_manifest
from adrasteia.store.opening import as_store, map_index, open_index
from adrasteia.store.places import default_name, find_index, index_root, list_indexes, what_there_is
from adrasteia.store.scheme import Scheme
from adrasteia.store.sources import STANDARD_INPUT, Source
from adrasteia.store.store import Store

EXAMPLE = "example"
EXAMPLE_FASTA = Path(__file__).parent.parent / "data" / "example.fasta.gz"


def open_store(db: str | PathLike[str] | None = None) -> Store:
    """Open an index by name or path, a FASTA file or `example`; by default the index built last."""
    if db is None:
        return _open_latest()
    folder = find_index(db)
    if folder and not (os.path.isfile(db) and _was_built_from(folder, db)):
        store = open_index(folder)
        if db == EXAMPLE:
            store.notices.append(f"Using your index {folder}, not the bundled example.")
        return store
    if db == EXAMPLE and not os.path.isfile(db):
        return _read(EXAMPLE_FASTA, Scheme())
    if os.path.isdir(db):
        raise DataError(f"{os.fspath(db)} is a folder, but not an index")
    if db != STANDARD_INPUT and not os.path.exists(db):
        raise DataError(f"{os.fspath(db)!r} is neither a file nor an index; {what_there_is()}")
    return _open_fasta(db)


def built_last() -> Path:
    """The folder of the newest index, even if it is damaged: no older one may stand in for it."""
    times = {}
    for folder in list_indexes():
        if manifest := _manifest_if_sound(folder):
            times[folder] = manifest.built_ns
        elif os.path.exists(folder / MANIFEST):
            times[folder] = (folder / MANIFEST).stat().st_mtime_ns
    if not times:
        raise DataError(
            f"there is no index in {index_root()} yet: build one with `adrasteia index FASTA`, "
            "or search a file with `-d FASTA`, or try `-d example`"
        )
    return max(times, key=times.__getitem__)


def _open_latest() -> Store:
    folder = built_last()
    store = open_index(folder)
    store.notices.insert(0, f"Using {store.name}, the index built last.")
    return store


def _open_fasta(file: str | PathLike[str]) -> Store:
    """A FASTA file, through an index of it alone if there is a current one."""
    source = Source.of(file)
    passed_over = []
    for folder in list_indexes() if source.is_file else []:
        listed = _manifest_if_sound(folder)
        if listed is None or [known.path for known in listed.sources] != [source.path]:
            continue
        try:
            manifest, contents = map_index(folder)
        except DataError:
            passed_over.append(f"Its index {folder.name} is damaged.")
            continue
        if manifest.sources == [source]:
            return as_store(folder, manifest, contents)
        passed_over.append(f"It has changed since the index {folder.name} was built.")
    store = _read(file, None)
    store.notices += [f"Reading {os.fspath(file)} directly. {why}" for why in passed_over[:1]]
    return store


def _read(file: str | PathLike[str], scheme: Scheme | None) -> Store:
    from adrasteia.store.direct import read_directly

    return read_directly(file, default_name(file), scheme)


def _was_built_from(folder: Path, file: str | PathLike[str]) -> bool:
    manifest = _manifest_if_sound(folder)
    return manifest is not None and os.path.realpath(file) in (s.path for s in manifest.sources)


def _manifest_if_sound(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except (DataError, OSError):
        return None
