"""The experiments of chapter 4 of Hampson (2006), as plots."""

import random
import shutil
from collections.abc import Sequence
from typing import Any

import datasets
from harness import Setting, duration, new_figure, print_table, save_figure, start, timed
from peers import blast_database, blastp_short

import adrasteia

CASES = ((9, 1), (15, 2), (15, 3), (15, 4), (25, 1))  # length and edits, for comparing schemes
SCHEMES: dict[str, dict[str, dict[str, Any]]] = {
    "Code word width (bits)": {str(w): {"width": w} for w in (512, 1024, 2048, 3584, 8192)},
    "Piece sizes": {
        ",".join(map(str, pieces)): {"pieces": pieces}
        for pieces in ((3,), (2, 3), (2, 3, 4), (2, 3, 4, 5, 6))
    },
    "Block, at the same index size": {
        str(block): {"block": block, "width": 14 * block} for block in (96, 128, 256, 512)
    },
    "Bits for each piece": {str(bits): {"bits_per_piece": bits} for bits in (1, 2, 3)},
}


def milliseconds(
    setting: Setting,
    database: adrasteia.Database,
    batches: Sequence[Sequence[str]],
    k: int,
    **options: Any,
) -> float:
    """The mean time of one search, over several batches."""

    def work() -> None:
        for batch in batches:
            database.match(batch, k, threads=setting.threads, **options)

    return 1000 * timed(work, 3, budget=1)[0] / len(batches)


def singles(database: adrasteia.Database, length: int, count: int = 12) -> list[list[str]]:
    return [[peptide] for peptide in datasets.fragments(database, count, length, 1)]


def schemes(setting: Setting, database: adrasteia.Database) -> None:
    figure, axes = new_figure(2, 2)
    rows = []
    for axis, (title, variants) in zip(axes, SCHEMES.items(), strict=True):
        lines = []
        for name, scheme in variants.items():
            built, trial = timed(
                lambda s=scheme: adrasteia.build_index(setting.fasta, "trial", **s), 0, 0
            )
            size = sum(s.slices.nbytes + s.text.nbytes for s in trial.store.shards) / trial.residues
            lines.append(
                [
                    milliseconds(setting, trial, singles(database, n, 30), k, route="indexed")
                    for n, k in CASES
                ]
            )
            rows.append(
                [
                    f"{title}: {name}",
                    duration(built),
                    f"{size:.2f}",
                    *(f"{x:.2f}" for x in lines[-1]),
                ]
            )
            shutil.rmtree(trial.store.paths[0])
        axis.plot(list(variants), lines, marker="o", label=[f"{n}-mer, k={k}" for n, k in CASES])
        axis.set(xlabel=title, ylabel="ms for one peptide", yscale="log")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False
    )
    print_table(
        ["Scheme", "Build", "Bytes a residue", *(f"{n}, k={k} (ms)" for n, k in CASES)], rows
    )
    save_figure(figure, setting, "schemes.png")


def routes(setting: Setting, database: adrasteia.Database) -> None:
    rng, figure, axes = random.Random(1), *new_figure(2, 3)
    sources = rng.sample([p for p in datasets.proteins_of(database) if len(p) >= 250], 12)
    groups = [[protein[25 * n : 25 * n + 25] for n in range(10)] for protein in sources]
    pool = datasets.fragments(database, 10_000, 25, 1)
    for axis, label, values, search in (
        (
            axes[0],
            "Length, with 1 edit",
            (6, 8, 10, 15, 25, 40, 60),
            lambda n: (singles(database, n), 1, {}),
        ),
        (axes[1], "Edits in a 25-mer", range(9), lambda k: (singles(database, 25), k, {})),
        (
            axes[2],
            "25-mers, ungrouped, 1 edit",
            (1, 10, 100, 1000, 10_000),
            lambda n: ([pool[:n]], 1, {}),
        ),
        (
            axes[3],
            "25-mers in one group, 1 edit",
            (1, 2, 4, 7, 10),
            lambda n: ([g[:n] for g in groups], 1, {"group": True}),
        ),
    ):
        for route, style in ("indexed", "o-"), ("direct", "s-"), ("auto", "k:"):
            cases = map(search, values)
            points = [
                milliseconds(setting, database, b, k, route=route, **more) for b, k, more in cases
            ]
            axis.plot(values, points, style, label=route)
        axis.set(xlabel=label, ylabel="ms for the search", yscale="log")
    axes[2].set(xscale="log")
    axes[0].legend(frameon=False)
    against_blast(setting, database, axes[4], axes[5])
    save_figure(figure, setting, "routes.png")


def against_blast(
    setting: Setting, database: adrasteia.Database, time_axis: Any, recall_axis: Any
) -> None:
    blast_database(setting)
    lengths, ours, theirs, recalls = (8, 9, 12, 15, 25), [], [], []
    for length in lengths:
        peptides = datasets.fragments(database, 10, length, 1)
        ours.append(milliseconds(setting, database, [[peptide] for peptide in peptides], 2))
        time, found = timed(lambda p=peptides: blastp_short(setting, p), 0, 0)
        theirs.append(1000 * time / len(peptides))
        hits = database.match(peptides, 2)
        wanted = set(zip(hits["peptide"], hits["protein"], strict=True))
        recalls.append(
            100 * len(wanted & {(peptides[n], name) for n, name, _ in found}) / len(wanted)
        )
    time_axis.plot(lengths, ours, "o-", label="Adrasteia")
    time_axis.plot(lengths, theirs, "s-", label="blastp-short")
    time_axis.set(xlabel="Length, with 2 edits", ylabel="ms for one peptide", yscale="log")
    time_axis.legend(frameon=False)
    recall_axis.plot(lengths, recalls, "s-", color="C1")
    recall_axis.set(
        xlabel="Length",
        ylabel="% of proteins within 2 edits\nthat blastp-short finds",
        ylim=(0, 105),
    )
    rows = zip(lengths, ours, theirs, recalls, strict=True)
    print_table(
        ["Length", "Adrasteia", "blastp-short", "Its recall"],
        ([n, duration(a / 1000), duration(b / 1000), f"{recall:.0f}%"] for n, a, b, recall in rows),
    )


def main() -> None:
    setting = start(
        __doc__, lambda parser: parser.add_argument("--only", choices=("schemes", "routes"))
    )
    for experiment in schemes, routes:
        if setting.options.only in (None, experiment.__name__):
            experiment(setting, setting.database())


if __name__ == "__main__":
    main()
