"""`adrasteia blastp`."""

from typing import Annotated

from adrasteia.blast.options import MAX_QUERY_LENGTH, BlastOptions
from adrasteia.blast.systems import SYSTEMS
from adrasteia.cli.common import Cluster, Databases, Output, Threads, notice, open_databases
from adrasteia.cli.flags import Flag
from adrasteia.cli.progress import late_progress_bar
from adrasteia.cli.queries import ColumnName, QueryFile, SkipInvalid, read_queries
from adrasteia.report.text import counted

EXAMPLES = """
adrasteia blastp -d sprot -q long.fasta
adrasteia blastp -q long.fasta --evalue 1e-5 --format blast6 -o hits.txt
adrasteia blastp --task blastp-short --evalue 1000 YLLDLHSYLQK
adrasteia blastp -q long.fasta --exhaustive --matrix BLOSUM45
"""
_UNMATCHED_NAMED = 5


def blastp(
    sequences: Annotated[list[str] | None, Flag("", "SEQUENCE", "Protein sequences.")] = None,
    db: Databases = None,
    queries: QueryFile = None,
    column: ColumnName = None,
    skip_invalid: SkipInvalid = False,
    task: Annotated[
        str, Flag("--task", "NAME", "blastp, or blastp-short for under 30 residues.")
    ] = BlastOptions.task,
    evalue: Annotated[
        float, Flag("--evalue", "E", "Cut alignments with a higher E-value.")
    ] = BlastOptions.evalue,
    max_targets: Annotated[
        int, Flag("--max-targets", "N", "Keep each query's best N proteins.")
    ] = BlastOptions.max_targets,
    matrix: Annotated[
        str | None, Flag("--matrix", "NAME", f"{', '.join(SYSTEMS)}. Default: the task's.")
    ] = None,
    gap_open: Annotated[int | None, Flag("--gap-open", "N", "Default: the matrix's.")] = None,
    gap_extend: Annotated[int | None, Flag("--gap-extend", "N", "Default: the matrix's.")] = None,
    word_size: Annotated[
        int | None, Flag("--word-size", "W", "Residues in a seed, 2 to 5.")
    ] = None,
    threshold: Annotated[
        int | None, Flag("--threshold", "T", "A seed's least score. Lower finds more, slowly.")
    ] = None,
    mask: Annotated[bool, Flag("--mask", None, "Mask the query's low-complexity parts.")] = False,
    exhaustive: Annotated[
        bool, Flag("--exhaustive", None, "Smith-Waterman: each protein's optimal alignment.")
    ] = False,
    format: Annotated[
        str | None, Flag("--format", "NAME", "table, tsv, blast6, csv, jsonl, parquet, xlsx.")
    ] = None,
    output: Output = None,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:
    """Search with BLASTP, for long queries and distant relatives."""
    from adrasteia.blast import engine
    from adrasteia.blast.hits import choose_blast_format

    options = BlastOptions(
        task=task,
        evalue=evalue,
        max_targets=max_targets,
        matrix=matrix,
        gap_open=gap_open,
        gap_extend=gap_extend,
        word_size=word_size,
        threshold=threshold,
        mask=mask,
        exhaustive=exhaustive,
    )
    listed = read_queries(sequences, queries, db, skip_invalid, MAX_QUERY_LENGTH, column=column)
    if listed.groups is not None:
        notice("BLASTP searches each sequence by itself; `adrasteia compare` takes groups.")
    store = open_databases(db).store
    format = choose_blast_format(output, format, [*store.files, *listed.files])
    with late_progress_bar("Searching") as progress:
        hits = engine.blastp(
            store, listed, options, threads=threads, cluster=cluster, progress=progress
        )
    hits.write(output, format)
    if hits.cut:
        notice(f"--max-targets cut {counted(hits.cut, 'protein')}.")
    if unmatched := hits.unmatched:
        names = ", ".join(name[:40] for name in unmatched[:_UNMATCHED_NAMED])
        more = len(unmatched) - _UNMATCHED_NAMED
        notice(f"No hits for {names}" + (f" and {more:,} more." if more > 0 else "."))
    if not len(hits):
        notice(options.next_step(int(listed.sequences.lengths().max(initial=0))))
