"""What to say about a search: what it found, and what to try next."""

import math

from adrasteia.report.rows import Summary
from adrasteia.report.text import counted, printable

_LONG_PEPTIDE = 60  # past this, BLASTP suits better than edit distance
MAYBE_CHANCE = 0.05  # E-values above this may be chance
LIKELY_CHANCE = 1.0


def chance(log_e_value: float) -> str:
    """Whether this is chance: "likely", "maybe" or ""."""
    if log_e_value >= math.log(LIKELY_CHANCE):
        return "likely"
    return "maybe" if log_e_value > math.log(MAYBE_CHANCE) else ""


def headline(summary: Summary) -> str:
    """Such as "3 hits in 2 proteins for 2 of 3 peptides (sprot, up to 2 edits, 0.01 s)"."""
    peptides = counted(summary.queries, "peptide")
    if summary.hits and len(summary.unmatched):
        peptides = f"{summary.queries - len(summary.unmatched):,} of {peptides}"
    found = "No hits"
    if summary.hits:
        found = f"{counted(summary.hits, 'hit')} in {counted(summary.proteins, 'protein')}"
    seconds = f"{summary.seconds:.2f} s" if summary.seconds >= 0.01 else "under 0.01 s"
    return (
        f"{found} for {peptides} ({printable(summary.database)}, {_tolerance(summary)}, {seconds})"
    )


def _tolerance(summary: Summary) -> str:
    errors = counted(summary.max_errors, "edit" if summary.indels else "substitution")
    return (f"up to {errors}" if summary.max_errors else "exact") + (", I = L" * summary.il)


def unmatched_names(summary: Summary, most: int) -> str:
    """The first peptides that have no hit, and how many more there are."""
    count = len(summary.unmatched)
    names = ", ".join(printable(summary.unmatched[i]) for i in range(min(count, most)))
    return names + (f" and {count - most:,} more" if count > most else "")


def next_step(summary: Summary) -> str:
    """One sentence on what to try after a search with no hits."""
    if cut_by := [option for option, count in summary.cut.items() if count]:
        cut = counted(sum(summary.cut.values()), "hit")
        advice = "try --max-p 1" if cut_by == ["--max-p"] else "loosen that"
        return f"{' and '.join(cut_by)} cut all that was found ({cut}): {advice}."
    if summary.shortest_peptide > _LONG_PEPTIDE:
        return "For sequences this long, try `adrasteia blastp`, which finds distant relatives."
    steps = []
    if summary.grouped:
        steps.append("the peptides ungrouped to see which of them hit")
    if summary.max_errors + 1 <= summary.shortest_peptide // 3:
        errors = summary.max_errors + 1
        steps.append(f"-k {errors} to allow {counted(errors, 'error')}")
    if summary.max_errors and not summary.indels:
        steps.append("leaving out --no-indels")
    if not summary.il and not summary.max_errors:
        steps.append("--il if I and L may be confused")
    if not summary.grouped:
        steps.append("--best for the closest matches")
    if summary.database == "example":
        steps.append("a full database, as the example is only a sample")
    return f"Try {', or '.join(steps)}."
