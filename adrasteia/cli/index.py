"""adrasteia index"""

import re
import time
from typing import Annotated

from adrasteia.cli.common import Cluster, Threads, notice
from adrasteia.cli.flags import Flag
from adrasteia.cli.progress import progress_bar
from adrasteia.errors import UsageError
from adrasteia.store.scheme import Scheme

EXAMPLES = """
adrasteia index uniprot_sprot.fasta.gz
adrasteia index human.fasta viruses.fasta --name screen
adrasteia index --append --name screen contaminants.fasta
zcat trembl.fasta.gz | adrasteia index - --name trembl
"""
_DEFAULT = Scheme()


def _tuning(name: str, help: str, default: object, metavar: str = "N") -> Flag:
    return Flag(name, metavar, f"{help} Default: {default}.", "Code words and shards")


def index(
    files: Annotated[list[str], Flag(
        "", "FASTA", "Protein FASTA, plain or compressed; - is standard input.")],
    name: Annotated[str | None, Flag(
        "--name", "NAME", "Default: the first file's name less its extensions.")] = None,
    append: Annotated[bool, Flag(
        "--append", None, "Add the files to the index called NAME.")] = False,
    threads: Threads = None,
    cluster: Cluster = None,
    width: Annotated[int | None, _tuning(
        "--width", "Bits in a code word.", _DEFAULT.width)] = None,
    pieces: Annotated[str | None, _tuning(
        "--pieces", "Piece sizes, 2 to 6.", ",".join(map(str, _DEFAULT.pieces)), "N,N")] = None,
    bits_per_piece: Annotated[int | None, _tuning(
        "--bits-per-piece", "Bits set for each piece.", _DEFAULT.bits_per_piece)] = None,
    block: Annotated[int | None, _tuning(
        "--block", "Residues to a code word.", _DEFAULT.block)] = None,
    overlap: Annotated[int | None, _tuning(
        "--overlap", "Residues a block shares with the one before.", _DEFAULT.overlap)] = None,
    shard_size: Annotated[int | None, _tuning(
        "--shard-size", "Residues in a shard.", "32 million")] = None,
) -> None:  # fmt: skip
    """Build an index of FASTA files, in $ADRASTEIA_INDEXES or else in ./indexes.

    An earlier index of that name stays usable meanwhile. To resume a build, run it again.
    """
    from adrasteia.store.build import build
    from adrasteia.store.opening import require_manifest
    from adrasteia.store.sources import Source
    from adrasteia.store.space import format_bytes

    sizes = None if pieces is None else _parse_pieces(pieces)
    scheme = Scheme.given(
        width=width, pieces=sizes, bits_per_piece=bits_per_piece, block=block, overlap=overlap
    )
    sources = [Source.of(file) for file in files]
    total = sum(s.size for s in sources) if all(s.is_file for s in sources) else None
    started = time.perf_counter()
    with progress_bar("Indexing", total) as progress:
        store = build(
            files,
            name,
            scheme=scheme,
            shard_size=shard_size,
            threads=threads,
            append=append,
            cluster=cluster,
            progress=progress,
        )
    for message in store.notices:
        notice(message)
    [folder] = store.paths
    notice(
        f"{'Extended' if append else 'Built'} {store.name} in "
        f"{time.perf_counter() - started:.1f} s: {store.proteins:,} proteins, "
        f"{store.residues:,} residues, {format_bytes(require_manifest(folder).size)} in {folder}"
    )


def _parse_pieces(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r" *[0-9]{1,9} *(, *[0-9]{1,9} *)*", text):
        raise UsageError(f"--pieces takes sizes with commas between, such as 2,3, not {text!r}")
    return tuple(sorted({int(size) for size in text.split(",")}))
