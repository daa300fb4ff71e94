"""Where indexes live, and what they are called."""

import os
import re
from os import PathLike
from pathlib import Path

from adrasteia.errors import DataError, UsageError
from adrasteia.store.manifest import FORMAT, MANIFEST, SHARD_FILE
from adrasteia.store.sources import STANDARD_INPUT

LOCK = "adrasteia.lock"  # there from the start of a build until its end
PARTIAL_FILE = re.compile(r"[0-9a-f]{32}\.partial")
MAX_NAME_BYTES = 255


def index_root() -> Path:
    return Path(os.path.expanduser(os.environ.get("ADRASTEIA_INDEXES") or "indexes"))


def default_name(source: str | PathLike[str]) -> str:
    """A file's name less its extensions. The dots of a version number stay."""
    if source == STANDARD_INPUT:
        return "stdin"
    name = Path(source).name
    name = re.sub(r"(?i)(?<=.)\.(gz|bgz|bgzf|bz2|xz|lzma|zst|zstd)$", "", name)
    return re.sub(r"(?<=.)\.[A-Za-z]+$", "", name).lstrip(".")


def is_name(name: str) -> bool:
    return (
        name.isprintable()
        and 0 < len(name.encode()) <= MAX_NAME_BYTES
        and "/" not in name
        and not name.startswith(".")
        and name != STANDARD_INPUT
    )


def folder_for(name: str) -> Path:
    if not is_name(name):
        raise UsageError(
            f"{name!r} cannot name an index: give --name a plain file name, with no slash or "
            "leading dot (ADRASTEIA_INDEXES sets the folder)"
        )
    return index_root() / name


def is_index(folder: Path) -> bool:
    """Whether a folder is the work of `adrasteia index`, be it whole, damaged or unfinished."""
    try:
        if os.path.isfile(folder / MANIFEST):
            with open(folder / MANIFEST, "rb") as manifest:
                if f'"{FORMAT}"'.encode() in manifest.read(256):
                    return True
        return any(name == LOCK or SHARD_FILE.fullmatch(name) for name in os.listdir(folder))
    except OSError:
        return False


def list_indexes() -> list[Path]:
    root = index_root()
    return sorted(filter(is_index, root.iterdir())) if root.is_dir() else []


def find_index(wanted: str | PathLike[str]) -> Path | None:
    """The folder of the index that has this name, else this path."""
    if isinstance(wanted, str) and is_name(wanted) and is_index(index_root() / wanted):
        return index_root() / wanted
    return Path(wanted) if os.fspath(wanted) and is_index(Path(wanted)) else None


def require_index(wanted: str | PathLike[str]) -> Path:
    if folder := find_index(wanted):
        return folder
    if os.path.exists(wanted):
        raise DataError(f"{os.fspath(wanted)} is not an index")
    raise DataError(f"there is no index {os.fspath(wanted)!r}; {what_there_is()}")


def what_there_is() -> str:
    names = [folder.name for folder in list_indexes()]
    if not names:
        return f"{index_root()} has no indexes yet (build one with `adrasteia index FASTA`)"
    return f"{index_root()} has {', '.join(names[:10])}{', ...' if names[10:] else ''}"
