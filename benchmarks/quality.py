"""How often three damaged fragments name their protein, beside FASTS and blastp-short."""

import random
import shutil
from collections import Counter
from collections.abc import Callable, Iterator

import datasets
import numpy as np
from harness import Setting, duration, print_table, run, start, timed
from peers import blast_database, blastp_short

import adrasteia

Case = tuple[int, list[str], list[str]]  # the source, its fragments, and the same with edits


def make_cases(proteins: list[str], count: int) -> Iterator[Case]:
    rng = random.Random(1)
    while count:
        source = rng.randrange(len(proteins))
        parts = [datasets.fragment(rng, proteins[source], rng.randint(7, 12)) for _ in range(3)]
        if whole := None not in parts and [str(part) for part in parts]:
            yield source, whole, [datasets.mutate(rng, part, rng.randint(0, 2)) for part in whole]
            count -= 1


def first_by_fasts(setting: Setting, peptides: list[str]) -> str | None:
    query = setting.work / "fasts.query"
    query.write_text(">query\n" + ",\n".join(peptides) + "\n")
    options = "-q", "-m", "8", "-b", "1", "-E", "1000", "-T", setting.threads
    lines = run("fasts36", *options, query, setting.fasta).splitlines()
    return lines[0].split("\t")[1] if lines else None


def first_by_blast(setting: Setting, peptides: list[str]) -> str | None:
    """BLAST has no groups, so proteins are ranked by the sum of each peptide's best bit score."""
    best: dict[tuple[int, str], float] = {}
    for number, protein, bits in blastp_short(setting, peptides):
        best[number, protein] = max(bits, best.get((number, protein), 0))
    totals: Counter[str] = Counter()
    for (_, protein), bits in best.items():
        totals[protein] += bits  # type: ignore[assignment]
    return totals.most_common(1)[0][0] if totals else None


def main() -> None:
    setting = start(
        __doc__,
        lambda parser: parser.add_argument("--cases", type=int, default=300),
        datasets.uniprot_sample,
    )
    if not (shutil.which("fasts36") and shutil.which("blastp")):
        raise SystemExit("This needs FASTS and NCBI BLAST+: install fasta3 and ncbi-blast+.")
    database: adrasteia.Database = setting.database()
    blast_database(setting)
    proteins = datasets.proteins_of(database)
    names = [h.split()[0] for h in database.store.headers(np.arange(len(proteins))).tolist()]
    by_name = dict(zip(names, proteins, strict=True))
    cases = list(make_cases(proteins, setting.options.cases))
    twins = [sum(all(part in p for part in whole) for p in proteins) for _, whole, _ in cases]

    def score(tool: str, first: Callable[[list[str]], str | None]) -> list[str]:
        time, firsts = timed(lambda: [first(peptides) for *_, peptides in cases], 0, 0)
        pairs = list(zip(firsts, cases, strict=True))
        exact = [name == names[source] for name, (source, _, _) in pairs]
        alike = [
            all(p in by_name.get(name or "", "") for p in whole) for name, (_, whole, _) in pairs
        ]
        unique = [right for right, count in zip(exact, twins, strict=True) if count == 1]
        return [
            tool,
            *(f"{np.mean(x):.1%}" for x in (exact, alike, unique)),
            duration(time / len(cases)),
        ]

    def ours(**options: object) -> Callable[[list[str]], str | None]:
        return lambda p: next((hit.protein for hit in database.match(p, 2, top=1, **options)), None)

    tools = {
        "Adrasteia, -k 2": ours(),
        "Adrasteia, -k 2 --group": ours(group=True),
        "FASTS": lambda peptides: first_by_fasts(setting, peptides),
        "blastp-short": lambda peptides: first_by_blast(setting, peptides),
    }
    header = [
        "Tool",
        "Source first",
        "Source or a twin first",
        "Source first, when it has no twin",
        "Time a case",
    ]
    print_table(header, (score(*tool) for tool in tools.items()))
    print(
        f"A twin holds all three fragments as they were cut. "
        f"{sum(n > 1 for n in twins)} of {len(cases)} cases have one,"
    )
    print(
        f"so no tool can expect the source itself first in over {np.mean(1 / np.array(twins)):.1%}."
    )


if __name__ == "__main__":
    main()
