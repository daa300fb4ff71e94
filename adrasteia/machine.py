"""The CPU path and the cores in use."""

import os

from adrasteia._native import cpu
from adrasteia.errors import UsageError

PATHS = ("baseline", "avx2", "avx512")


def available_paths() -> tuple[str, ...]:
    return PATHS[: cpu.widest() + 1]


def cpu_path() -> int:
    """The position in PATHS of the widest path, or of the one that ADRASTEIA_SIMD names."""
    wanted = os.environ.get("ADRASTEIA_SIMD", "").strip().lower()
    if not wanted:
        return cpu.widest()
    if wanted not in available_paths():
        offered = ", ".join(available_paths())
        raise UsageError(f"ADRASTEIA_SIMD is {wanted!r}, but this processor offers {offered}")
    return PATHS.index(wanted)


def thread_count(threads: int | None = None) -> int:
    """The threads asked for, else the cores this process may use."""
    if threads is not None:
        if threads < 1:
            raise UsageError(f"threads must be at least 1, not {threads}")
        return threads
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
