"""`adrasteia compare`."""

import time
from typing import Annotated

from adrasteia.blast.options import BlastOptions
from adrasteia.cli.common import Databases, Output, Threads, notice, open_databases, whole_numbers
from adrasteia.cli.flags import Flag
from adrasteia.cli.queries import ColumnName, QueryFile, SkipInvalid, read_queries
from adrasteia.errors import UsageError
from adrasteia.report.write import choose_format, open_output, write

EXAMPLES = """
adrasteia compare -d sprot -k 3 QSAQAWAWMGTLQQT
adrasteia compare -k 2 PEPT1 PEPT2 --group
adrasteia compare -k 2 YLLDLHSYL --ncbi -o both.tsv
"""


def compare(
    peptides: Annotated[
        list[str] | None, Flag("", "PEPTIDE", "Peptides. PEPA+PEPB is a group.")
    ] = None,
    db: Databases = None,
    queries: QueryFile = None,
    column: ColumnName = None,
    skip_invalid: SkipInvalid = False,
    k: Annotated[
        str | None,
        Flag("--errors -k", "N", "Errors that match allows, or 5,2,3. Default 0."),
    ] = None,
    no_indels: Annotated[bool, Flag("--no-indels", None, "match: substitutions only.")] = False,
    group: Annotated[bool, Flag("--group", None, "Only proteins that hold every peptide.")] = False,
    evalue: Annotated[
        float | None,
        Flag("--evalue", "E", "BLASTP's cut-off. Default: 1000 under 30 residues, else 10."),
    ] = None,
    ncbi: Annotated[bool, Flag("--ncbi", None, "Use an installed NCBI blastp.")] = False,
    format: Annotated[
        str | None, Flag("--format", "NAME", "table, tsv, csv, jsonl, parquet, xlsx.")
    ] = None,
    output: Output = None,
    threads: Threads = None,
) -> None:
    """Run peptides through both match and BLASTP, and show what each finds."""
    from adrasteia.blast.comparison import Comparison
    from adrasteia.blast.engine import distinct_sequences
    from adrasteia.blast.evidence import blast_side, match_side
    from adrasteia.blast.ncbi import require_ncbi

    errors = None if k is None else whole_numbers("-k", [k])
    if evalue is not None:
        BlastOptions(evalue=evalue)
    if ncbi:
        require_ncbi()
    listed = read_queries(peptides, queries, db, skip_invalid, column=column)
    distinct_sequences(listed)  # refuses what BLASTP cannot search, before any work
    database = open_databases(db)
    store = database.store
    inputs = [*store.files, *listed.files]
    format = choose_format(output, format, inputs)
    if format in ("fasta", "html"):
        raise UsageError(f"a comparison is a table, which cannot be written as {format}")

    began = time.perf_counter()
    hits = database.match(listed, errors, not no_indels, group, max_p=None, threads=threads)
    matched = match_side(hits, time.perf_counter() - began)
    blasted = blast_side(store, listed, group=group, evalue=evalue, use_ncbi=ncbi, threads=threads)
    comparison = Comparison(store, matched, blasted)
    if format == "table":
        from adrasteia.report.screen import write_drawing

        with open_output(output, inputs) as file:
            write_drawing(comparison.draw, file)
    else:
        write(comparison, output, format, protect=inputs, threads=threads)
    if format != "table" or output is not None:
        for line in comparison.summary():
            notice(line)
