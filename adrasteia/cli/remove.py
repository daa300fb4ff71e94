"""adrasteia remove"""

from typing import Annotated

from adrasteia.cli.common import notice
from adrasteia.cli.flags import Flag

EXAMPLES = """
adrasteia remove sprot
"""


def remove(
    names: Annotated[list[str], Flag("", "NAME", "Index names or paths.")],
) -> None:
    """Delete indexes, finished or not. FASTA files, and all other files, are left alone."""
    from adrasteia.store.folder import remove_index
    from adrasteia.store.places import require_index

    for folder in {folder.resolve(): folder for folder in map(require_index, names)}.values():
        remove_index(folder)
        kept = ", but kept the folder: it is a link or holds other files" if folder.exists() else ""
        notice(f"Removed the index {folder}{kept}.")
