"""Databases, and the searches they offer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from adrasteia.alphabet import LETTERS
from adrasteia.inputs.peptides import parse_peptides, read_peptides
from adrasteia.inputs.records import PeptideList
from adrasteia.limits import MAX_PEPTIDE_LENGTH
from adrasteia.scoring.levels import frequencies_of
from adrasteia.store.catalog import open_store
from adrasteia.store.scheme import Scheme
from adrasteia.store.store import Store

if TYPE_CHECKING:  # each engine is loaded when it is used, so that a command starts sooner
    from adrasteia.blast.hits import BlastHits
    from adrasteia.pipeline.counts import Counts
    from adrasteia.pipeline.hits import Hits
    from adrasteia.pipeline.options import Options

Place: TypeAlias = str | PathLike[str]
Queries: TypeAlias = Iterable[str] | Mapping[str, str] | PathLike[str] | PeptideList


class Database:
    """Proteins to search. Get one from `open_database` or `build_index`."""

    def __init__(self, store: Store) -> None:
        self.store = store  # internal, like every name that docs/python.md does not list

    def __repr__(self) -> str:
        return f"<Database {self.name}: {self.proteins:,} proteins, {self.residues:,} residues>"

    @property
    def name(self) -> str:
        return self.store.name

    @property
    def proteins(self) -> int:
        return self.store.proteins

    @property
    def residues(self) -> int:
        return self.store.residues

    @property
    def frequencies(self) -> dict[str, float]:
        """The share of each residue letter that occurs."""
        shares = frequencies_of(self.store).tolist()
        return {letter: share for letter, share in zip(LETTERS, shares, strict=True) if share}

    @property
    def notices(self) -> list[str]:
        """What the command would say on opening it, such as that its source has changed."""
        return list(self.store.notices)

    def match(
        self,
        peptides: Queries,
        k: int | Sequence[int] | None = None,
        indels: bool = True,
        group: bool = False,
        *,
        progress: Callable[[float], None] | None = None,
        **options: Any,
    ) -> "Hits":
        """Find every hit of each peptide with at most k errors (by default none).

        The options are those of `adrasteia match`; docs/reference.md gives their keywords.
        """
        from adrasteia.pipeline import engine

        settings = _options(options, k=k, indels=indels, group=group)
        return engine.match(self.store, _listed(peptides), settings, progress)

    def count(
        self,
        peptides: Queries,
        k: int | Sequence[int] | None = None,
        indels: bool = True,
        group: bool = False,
        *,
        progress: Callable[[float], None] | None = None,
        **options: Any,
    ) -> "Counts":
        """Count the hits that `match` would give, by peptide and errors, without holding them."""
        from adrasteia.pipeline import engine

        settings = _options(options, k=k, indels=indels, group=group)
        return engine.count(self.store, _listed(peptides), settings, progress)

    def blastp(
        self,
        sequences: Queries,
        *,
        threads: int | None = None,
        cluster: str | None = None,
        progress: Callable[[float], None] | None = None,
        **options: Any,
    ) -> "BlastHits":
        """Search with BLASTP. docs/blastp.md lists the options."""
        from adrasteia.blast.engine import blastp
        from adrasteia.blast.options import MAX_QUERY_LENGTH, BlastOptions

        listed, settings = _listed(sequences, MAX_QUERY_LENGTH), BlastOptions(**options)
        self.store.expect_reads(scattered=False)
        found = blastp(
            self.store, listed, settings, threads=threads, cluster=cluster, progress=progress
        )
        found.protect = [*self.store.files, *listed.files]
        return found


def open_database(*databases: Place) -> Database:
    """Open indexes by name or path, FASTA files or "example", as one database.

    With no argument, open the index built last.
    """
    stores = [open_store(database) for database in databases or (None,)]
    return Database(stores[0] if len(stores) == 1 else Store.combine(stores))


def build_index(
    fasta: Place | Sequence[Place],
    name: str | None = None,
    *,
    width: int | None = None,
    pieces: Sequence[int] | None = None,
    bits_per_piece: int | None = None,
    block: int | None = None,
    overlap: int | None = None,
    shard_size: int | None = None,
    append: bool = False,
    threads: int | None = None,
    cluster: str | None = None,
) -> Database:
    """Index FASTA files as one database, and open it. The options are `adrasteia index`'s."""
    from adrasteia.store.build import build

    sizes = None if pieces is None else tuple(pieces)
    scheme = Scheme.given(
        width=width, pieces=sizes, bits_per_piece=bits_per_piece, block=block, overlap=overlap
    )
    return Database(
        build(
            fasta,
            name,
            scheme=scheme,
            shard_size=shard_size,
            threads=threads,
            append=append,
            cluster=cluster,
        )
    )


def _listed(peptides: Queries, max_length: int = MAX_PEPTIDE_LENGTH) -> PeptideList:
    if isinstance(peptides, PeptideList):
        return peptides
    if isinstance(peptides, PathLike):
        return read_peptides(peptides, max_length=max_length)
    return parse_peptides(peptides, max_length=max_length)


def _options(options: dict[str, Any], **named: Any) -> "Options":
    from adrasteia.pipeline.options import Options

    for name in options:
        if name not in Options._fields:
            raise TypeError(f"there is no option {name!r}")
    for name in "taxa", "exclude_prefixes", "extra":  # one value may stand for a list of it
        if name in options:
            value = options[name]
            is_many = isinstance(value, Iterable) and not isinstance(value, str)
            options[name] = tuple(value) if is_many else () if value is None else (value,)
    if (background := options.get("background")) is not None:
        is_open = isinstance(background, Database)
        options["background"] = background.store if is_open else open_store(background)
    return Options(**named, **options)
