"""Changing an index's folder so that, at every moment, it holds the old index or the new.

Shard files are named after their contents, so new ones never disturb old ones. Replacing the
manifest is the one step that switches between them. Only files with our own names are deleted.
"""

import fcntl
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from adrasteia.errors import DataError
from adrasteia.store.manifest import MANIFEST, SHARD_FILE, Manifest, read_manifest
from adrasteia.store.places import LOCK, PARTIAL_FILE, is_index


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the only process that changes an index. The folder exists for at least that long."""
    descriptor = None
    while descriptor is None:
        descriptor = _try_to_lock(folder)
    try:
        yield
    finally:
        with suppress(OSError):
            (folder / LOCK).unlink()
            folder.rmdir()  # fails unless it is empty
        os.close(descriptor)


def _try_to_lock(folder: Path) -> int | None:
    """The locked descriptor, or None if the last holder took the lock file away meanwhile."""
    if folder.is_symlink() and not folder.exists():
        raise DataError(f"{folder} is a link to nowhere; remove it or choose another --name")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        folder.mkdir()
    try:
        if not folder.is_dir() or (os.listdir(folder) and not is_index(folder)):
            folder.stat()
            raise DataError(f"{folder} exists and is not an index; choose another --name")
        descriptor = os.open(folder / LOCK, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
    except FileNotFoundError:
        return None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(descriptor), os.stat(folder / LOCK)):
            return descriptor
    except FileNotFoundError:
        pass
    except OSError as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            raise DataError(f"another process is building {folder}; wait for it to end") from None
        raise DataError(f"cannot lock {folder}: {error.strerror}") from None
    os.close(descriptor)
    return None


def write_whole(path: Path, parts: Iterable[bytes | memoryview], *, durable: bool) -> None:
    """Write a file that takes its name only when it is complete."""
    partial = path.with_name(f"{os.urandom(16).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            file.writelines(parts)
        if durable:
            flush(partial)
        os.replace(partial, path)
    except OSError as error:
        raise DataError(f"cannot write to {path.parent}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """Wait until a file, or a folder's list of files, would survive a power cut."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def commit(folder: Path, manifest: Manifest) -> None:
    """Switch to a new index, whose shards are all flushed, and delete what it does not use."""
    if missing := {entry.file for entry in manifest.shards} - shard_files(folder):
        raise DataError(f"{len(missing):,} shards vanished from {folder} while it was being built")
    flush(folder)
    write_whole(folder / MANIFEST, [manifest.encode()], durable=True)
    flush(folder)
    sweep(folder, {entry.file for entry in manifest.shards})


def shard_files(folder: Path) -> set[str]:
    return set(filter(SHARD_FILE.fullmatch, os.listdir(folder)))


def files_in_use(folder: Path) -> set[str]:
    """The shards of the present index. If its manifest cannot be read, any shard may be one."""
    try:
        return {entry.file for entry in read_manifest(folder).shards}
    except FileNotFoundError:
        return set()
    except DataError:
        return shard_files(folder)


def sweep(folder: Path, keep: Collection[str]) -> None:
    """Delete half-written files, and every shard but those named."""
    for name in os.listdir(folder):
        if PARTIAL_FILE.fullmatch(name) or (SHARD_FILE.fullmatch(name) and name not in keep):
            (folder / name).unlink(missing_ok=True)


def remove_index(folder: Path) -> None:
    """Delete an index, finished or not."""
    with locked(folder):
        (folder / MANIFEST).unlink(missing_ok=True)
        sweep(folder, ())
