"""`adrasteia match`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from adrasteia.cli.common import Cluster, Databases, Output, Threads, notice, open_databases
from adrasteia.cli.progress import late_progress_bar
from adrasteia.errors import UsageError
from adrasteia.inputs.peptides import parse_peptides, read_peptides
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
_INPUT, _SEARCH, _SCORES, _ROWS, _SPEED = "Peptides", "Search", "Scores", "Output", "Speed"


def _option(panel: str, flags: str, metavar: str | None, help: str) -> Any:
    return Option(*flags.split(), metavar=metavar, help=help, rich_help_panel=panel)


# fmt: off
def match(
    peptides: Annotated[list[str] | None, Argument(
        metavar="PEPTIDE...", help="Peptides in any usual notation. PEPA+PEPB is a group.")] = None,
    db: Databases = None,
    output: Output = None,
    queries: Annotated[str | None, _option(
        _INPUT, "--queries -q", "FILE", "A list, FASTA or table; - is standard input.")] = None,
    column: Annotated[str | None, _option(
        _INPUT, "--column", "NAME", "The table's peptide column, if it is not found.")] = None,
    id_column: Annotated[str | None, _option(
        _INPUT, "--id-column", "NAME", "The column that names each peptide.")] = None,
    k_column: Annotated[str | None, _option(
        _INPUT, "--k-column", "NAME", "The column of each peptide's k.")] = None,
    group_column: Annotated[str | None, _option(
        _INPUT, "--group-column", "NAME", "The column of each peptide's group.")] = None,
    sheet: Annotated[str | None, _option(
        _INPUT, "--sheet", "NAME", "The workbook's sheet.")] = None,
    skip_invalid: Annotated[bool, _option(
        _INPUT, "--skip-invalid", None, "Count unreadable peptides and go on.")] = False,
    k: Annotated[str | None, _option(
        _SEARCH, "--errors -k", "N", "Errors allowed, or one for each: 5,2,3. Default 0.")] = None,
    no_indels: Annotated[bool, _option(
        _SEARCH, "--no-indels", None, "Substitutions only.")] = False,
    best: Annotated[bool, _option(
        _SEARCH, "--best", None, "Only each peptide's fewest-error hits; needs no -k.")] = False,
    group: Annotated[bool, _option(
        _SEARCH, "--group", None, "Only proteins that hold every peptide.")] = False,
    min_peptides: Annotated[int | None, _option(
        _SEARCH, "--min-peptides", "N", "Proteins need only N of a group.")] = None,
    within: Annotated[int | None, _option(
        _SEARCH, "--within", "N", "A group must lie inside N residues.")] = None,
    il: Annotated[bool, _option(
        _SEARCH, "--il", None, "I equals L.")] = False,
    ambiguous: Annotated[int, _option(
        _SEARCH, "--ambiguous", "N", "Up to N of a protein's B, Z, J, X match at no cost.")] = 0,
    enzyme: Annotated[str | None, _option(
        _SEARCH, "--enzyme", "NAME", f"Both ends must fit: {', '.join(ENZYMES)}.")] = None,
    semi: Annotated[bool, _option(
        _SEARCH, "--semi", None, "One end that fits the enzyme is enough.")] = False,
    taxon: Annotated[list[str] | None, _option(
        _SEARCH, "--taxon", "N,...", "Only proteins with these taxon numbers.")] = None,
    exclude_prefix: Annotated[list[str] | None, _option(
        _SEARCH, "--exclude-prefix", "TEXT", "Leave out decoys, such as rev_. Repeatable.")] = None,
    matrix: Annotated[str | None, _option(
        _SCORES, "--matrix", "NAME", "Score with PAM30, BLOSUM62, ... or a matrix file.")] = None,
    gap_open: Annotated[int | None, _option(
        _SCORES, "--gap-open", "N", "Default: the usual cost for the matrix.")] = None,
    gap_extend: Annotated[int | None, _option(
        _SCORES, "--gap-extend", "N", "Default: the usual cost for the matrix.")] = None,
    background: Annotated[str | None, _option(
        _SCORES, "--background", "DB", "Use another database's residue frequencies.")] = None,
    max_p: Annotated[float, _option(
        _SCORES, "--max-p", "P", "Cut proteins with a higher p-value.")] = DEFAULT_MAX_P,
    max_e: Annotated[float | None, _option(
        _SCORES, "--max-e", "E", "Cut hits with a higher E-value.")] = None,
    top: Annotated[int | None, _option(
        _SCORES, "--top", "N", "Keep the best N proteins.")] = None,
    format: Annotated[str | None, _option(
        _ROWS, "--format", "NAME", f"{', '.join(FORMATS)}.")] = None,
    by: Annotated[str, _option(
        _ROWS, "--by", "protein|peptide", "The order of rows.")] = "protein",
    unmatched: Annotated[bool, _option(
        _ROWS, "--unmatched", None, "Add a row for each peptide with no hit.")] = False,
    count: Annotated[bool, _option(
        _ROWS, "--count", None, "Only counts, by peptide and errors.")] = False,
    carry: Annotated[bool, _option(
        _ROWS, "--carry", None, "Copy the input table's other columns to the hits.")] = False,
    extra: Annotated[list[str] | None, _option(
        _ROWS, "--extra", "NAME,...", f"More columns: {', '.join(EXTRA_COLUMNS)}.")] = None,
    max_hits: Annotated[int, _option(
        _ROWS, "--max-hits", "N", "Refuse a search with more hits.")] = DEFAULT_MAX_HITS,
    direct: Annotated[bool, _option(
        _SPEED, "--direct", None, "Do not use the index's filter.")] = False,
    indexed: Annotated[bool, _option(
        _SPEED, "--indexed", None, "Use the index's filter for every peptide.")] = False,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:
    # fmt: on
    """Find peptides in a database, with up to k errors each."""
    if direct and indexed:
        raise UsageError("--direct and --indexed cannot go together")
    if count and format in ("fasta", "html"):
        raise UsageError(f"--count gives a table, which cannot be written as {format}")
    if bool(peptides) == (queries is not None):
        raise UsageError("give peptides either as arguments or in a file with -q")
    if queries == "-" and "-" in (db or ()):
        raise UsageError("the peptides and the database cannot both come from standard input")
    errors = None if k is None else _numbers("-k", [k])
    taxa = _numbers("--taxon", taxon or [])
    table: dict[str, Any] = {
        "column": column,
        "id_column": id_column,
        "k_column": k_column,
        "group_column": group_column,
        "sheet": sheet,
        "carry": carry,
    }
    if queries is not None:
        listed = read_peptides(queries, skip_invalid=skip_invalid, **table)
    elif any(table.values()):
        raise UsageError("--carry, --sheet and the column options need a table, given with -q")
    else:
        listed = parse_peptides(peptides or [], skip_invalid=skip_invalid)
    for message in listed.notices:
        notice(message)
    said = len(listed.notices)

    database = open_databases(db)
    inputs = [*database.store.files, *listed.files, *(Path(x) for x in (matrix, background) if x)]
    format = choose_format(output, format, inputs)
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
        "extra": _items(extra or []),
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


def _items(values: list[str]) -> list[str]:
    return [item.strip() for value in values for item in value.split(",")]


def _numbers(flag: str, values: list[str]) -> list[int]:
    items = _items(values)
    if not all(item.isascii() and item.isdigit() and len(item) < 18 for item in items):
        raise UsageError(f"{flag} takes whole numbers from 0, not {','.join(values)!r}")
    return [int(item) for item in items]
