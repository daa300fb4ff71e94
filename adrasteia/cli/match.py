"""`adrasteia match`."""

from pathlib import Path
from typing import Annotated, Any

from adrasteia.cli.common import (
    Cluster,
    Databases,
    Output,
    Threads,
    comma_items,
    notice,
    open_databases,
    whole_numbers,
)
from adrasteia.cli.flags import Flag
from adrasteia.cli.progress import late_progress_bar
from adrasteia.cli.queries import PANEL, ColumnName, QueryFile, SkipInvalid, read_queries
from adrasteia.errors import UsageError
from adrasteia.limits import DEFAULT_MAX_HITS
from adrasteia.pipeline.options import DEFAULT_MAX_P, EXTRA_COLUMNS
from adrasteia.report.advice import headline, next_step, unmatched_names
from adrasteia.report.text import counted
from adrasteia.report.write import FORMATS, choose_format, write
from adrasteia.search.enzymes import ENZYMES

EXAMPLES = """
adrasteia match -k 2 YLLDLHSYL GLCTLVAML
adrasteia match -k 2 PEPT1 PEPT2 --group
adrasteia match -d sprot -q peptides.tsv -k 1 --no-indels -o hits.xlsx
adrasteia match -d small.fasta.gz --best --il TAYLAKQR
"""
_INPUT, _SEARCH, _SCORES, _ROWS, _SPEED = PANEL, "Search", "Scores", "Output", "Speed"


def match(
    peptides: Annotated[list[str] | None, Flag(
        "", "PEPTIDE", "Peptides in any usual notation. PEPA+PEPB is a group.")] = None,
    db: Databases = None,
    output: Output = None,
    queries: QueryFile = None,
    column: ColumnName = None,
    id_column: Annotated[str | None, Flag(
        "--id-column", "NAME", "The column that names each peptide.", _INPUT)] = None,
    k_column: Annotated[str | None, Flag(
        "--k-column", "NAME", "The column of each peptide's k.", _INPUT)] = None,
    group_column: Annotated[str | None, Flag(
        "--group-column", "NAME", "The column of each peptide's group.", _INPUT)] = None,
    sheet: Annotated[str | None, Flag(
        "--sheet", "NAME", "The workbook's sheet.", _INPUT)] = None,
    skip_invalid: SkipInvalid = False,
    k: Annotated[str | None, Flag(
        "--errors -k", "N", "Errors allowed, or one for each: 5,2,3. Default 0.", _SEARCH)] = None,
    no_indels: Annotated[bool, Flag(
        "--no-indels", None, "Substitutions only.", _SEARCH)] = False,
    best: Annotated[bool, Flag(
        "--best", None, "Only each peptide's fewest-error hits; needs no -k.", _SEARCH)] = False,
    group: Annotated[bool, Flag(
        "--group", None, "Only proteins that hold every peptide.", _SEARCH)] = False,
    min_peptides: Annotated[int | None, Flag(
        "--min-peptides", "N", "Proteins need only N of a group.", _SEARCH)] = None,
    within: Annotated[int | None, Flag(
        "--within", "N", "A group must lie inside N residues.", _SEARCH)] = None,
    il: Annotated[bool, Flag(
        "--il", None, "I equals L.", _SEARCH)] = False,
    ambiguous: Annotated[int, Flag(
        "--ambiguous", "N", "Up to N of a protein's B, Z, J, X match at no cost.", _SEARCH)] = 0,
    enzyme: Annotated[str | None, Flag(
        "--enzyme", "NAME", f"Both ends must fit: {', '.join(ENZYMES)}.", _SEARCH)] = None,
    semi: Annotated[bool, Flag(
        "--semi", None, "One end that fits the enzyme is enough.", _SEARCH)] = False,
    taxon: Annotated[list[str] | None, Flag(
        "--taxon", "N,...", "Only proteins with these taxon numbers.", _SEARCH)] = None,
    exclude_prefix: Annotated[list[str] | None, Flag(
        "--exclude-prefix", "TEXT", "Leave out decoys, such as rev_. Repeatable.", _SEARCH)] = None,
    matrix: Annotated[str | None, Flag(
        "--matrix", "NAME", "Score with PAM30, BLOSUM62, ... or a matrix file.", _SCORES)] = None,
    gap_open: Annotated[int | None, Flag(
        "--gap-open", "N", "Default: the usual cost for the matrix.", _SCORES)] = None,
    gap_extend: Annotated[int | None, Flag(
        "--gap-extend", "N", "Default: the usual cost for the matrix.", _SCORES)] = None,
    background: Annotated[str | None, Flag(
        "--background", "DB", "Use another database's residue frequencies.", _SCORES)] = None,
    max_p: Annotated[float, Flag(
        "--max-p", "P", "Cut proteins with a higher p-value.", _SCORES)] = DEFAULT_MAX_P,
    max_e: Annotated[float | None, Flag(
        "--max-e", "E", "Cut hits with a higher E-value.", _SCORES)] = None,
    top: Annotated[int | None, Flag(
        "--top", "N", "Keep the best N proteins.", _SCORES)] = None,
    format: Annotated[str | None, Flag(
        "--format", "NAME", f"{', '.join(FORMATS)}.", _ROWS)] = None,
    by: Annotated[str, Flag(
        "--by", "protein|peptide", "The order of rows.", _ROWS)] = "protein",
    unmatched: Annotated[bool, Flag(
        "--unmatched", None, "Add a row for each peptide with no hit.", _ROWS)] = False,
    count: Annotated[bool, Flag(
        "--count", None, "Only counts, by peptide and errors.", _ROWS)] = False,
    carry: Annotated[bool, Flag(
        "--carry", None, "Copy the input table's other columns to the hits.", _ROWS)] = False,
    extra: Annotated[list[str] | None, Flag(
        "--extra", "NAME,...", f"More columns: {', '.join(EXTRA_COLUMNS)}.", _ROWS)] = None,
    max_hits: Annotated[int, Flag(
        "--max-hits", "N", "Refuse a search with more hits.", _ROWS)] = DEFAULT_MAX_HITS,
    direct: Annotated[bool, Flag(
        "--direct", None, "Do not use the index's filter.", _SPEED)] = False,
    indexed: Annotated[bool, Flag(
        "--indexed", None, "Use the index's filter for every peptide.", _SPEED)] = False,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:  # fmt: skip
    """Find peptides in a database, with up to k errors each."""
    if direct and indexed:
        raise UsageError("--direct and --indexed cannot go together")
    errors = None if k is None else whole_numbers("-k", [k])
    taxa = whole_numbers("--taxon", taxon or [])
    table: dict[str, Any] = {
        "column": column,
        "id_column": id_column,
        "k_column": k_column,
        "group_column": group_column,
        "sheet": sheet,
        "carry": carry,
    }
    listed = read_queries(peptides, queries, db, skip_invalid, **table)
    said = len(listed.notices)

    database = open_databases(db)
    inputs = [*database.store.files, *listed.files, *(Path(x) for x in (matrix, background) if x)]
    format = choose_format(output, format, inputs)
    if count and format in ("fasta", "html"):
        raise UsageError(f"--count gives a table, which cannot be written as {format}")
    options: dict[str, Any] = {
        "best": best,
        "min_peptides": min_peptides,
        "within": within,
        "il": il,
        "ambiguous": ambiguous,
        "enzyme": enzyme,
        "semi": semi,
        "taxa": taxa,
        "exclude_prefixes": exclude_prefix,
        "matrix": matrix,
        "gap_open": gap_open,
        "gap_extend": gap_extend,
        "background": background,
        "max_p": max_p,
        "max_e": max_e,
        "top": top,
        "by": by,
        "unmatched": unmatched,
        "extra": comma_items(extra or []),
        "max_hits": max_hits,
        "route": "direct" if direct else "indexed" if indexed else "auto",
        "threads": threads,
        "cluster": cluster,
    }
    with late_progress_bar("Searching") as progress:
        search = database.count if count else database.match
        result = search(listed, errors, not no_indels, group, progress=progress, **options)
    write(result, output, format, protect=inputs, threads=threads)

    for message in result.notices[said:]:
        notice(message)
    for flag, number in result.cut.items():
        notice(f"{flag} cut {counted(number, 'hit')}.")
    summary = getattr(result, "summary", None)
    if summary is not None and (format != "table" or output is not None):
        notice(headline(summary) + ".")
        if not summary.hits:
            notice(next_step(summary))
        elif len(summary.unmatched):
            notice(f"No hits for {unmatched_names(summary, 5)}.")
