"""adrasteia verify"""

from typing import Annotated

from adrasteia.cli.common import Threads
from adrasteia.cli.flags import Flag
from adrasteia.cli.progress import progress_bar
from adrasteia.report.text import printable

EXAMPLES = """
adrasteia verify sprot
adrasteia verify /mnt/copied/trembl
"""


def verify(
    name: Annotated[
        str | None,
        Flag("", "NAME", "An index name or path. Default: the last built."),
    ] = None,
    threads: Threads = None,
) -> None:
    """Check every byte of an index against its checksums."""
    from adrasteia.store.catalog import built_last
    from adrasteia.store.opening import require_manifest
    from adrasteia.store.places import require_index
    from adrasteia.store.space import format_bytes
    from adrasteia.store.verify import verify_index

    folder = built_last() if name is None else require_index(name)
    with progress_bar("Verifying", require_manifest(folder).size) as progress:
        manifest = verify_index(folder, threads, progress)
    print(printable(f"{folder} is sound: all checksums match ({format_bytes(manifest.size)})."))
