"""E-values against what chance really gives, on the database with its residues shuffled."""

import math
import random
from collections.abc import Iterator
from typing import Any

import datasets
import numpy as np
from harness import Setting, new_figure, print_table, save_figure, start

import adrasteia
from adrasteia.inputs.peptides import parse_peptides
from adrasteia.pipeline.job import levels_for
from adrasteia.pipeline.options import Options
from adrasteia.search.queries import make_queries

ENOUGH = 25  # promised hits, below which a ratio is mostly noise
MOST_PEPTIDES = 200_000


def shuffled(setting: Setting, database: adrasteia.Database) -> adrasteia.Database:
    """The same residues and protein lengths."""
    sequences = database.store.sequences(np.arange(database.proteins))
    sequences.data = np.random.default_rng(1).permutation(sequences.data)
    fasta = setting.work / "shuffled.fasta"
    fasta.write_text("".join(f">s{n}\n{text}\n" for n, text in enumerate(sequences.tolist())))
    return adrasteia.build_index(fasta)


def random_peptides(database: adrasteia.Database, count: int, length: int, seed: int) -> list[str]:
    shares = np.array([database.frequencies.get(letter, 0) for letter in datasets.RESIDUES])
    letters = np.frombuffer(datasets.RESIDUES.encode(), np.uint8)
    drawn = np.random.default_rng(seed).choice(letters, (count, length), p=shares / shares.sum())
    return list(dict.fromkeys(drawn.view(f"S{length}").ravel().astype(str).tolist()))


def promised(database: adrasteia.Database, peptides: list[str], k: int, **options: Any) -> float:
    """The sum of the E-values that hits with k errors would be given."""
    encoded = make_queries(parse_peptides(peptides), k, unlimited=False)[0]
    return float(levels_for(database.store, Options(**options), encoded, None).chance_hits().sum())


def found(database: adrasteia.Database, peptides: list[str], k: int, **options: Any) -> int:
    return sum(database.count(peptides, k, max_p=1, **options)["hits"])


def calibrate(database: adrasteia.Database, axis: Any, title: str, **options: Any) -> list[str]:
    ratios, unmeasured = [], [0.0, 0.0]
    for k in range(4):
        points = []
        for length in range(6, 16):
            each = promised(database, random_peptides(database, 300, length, 1), k, **options) / 300
            count = min(max(math.ceil(2000 / each), 10), MOST_PEPTIDES if k < 3 else 30_000)
            peptides = random_peptides(database, count, length, 2)
            expected = promised(database, peptides, k, **options)
            hits = found(database, peptides, k, **options)
            if expected >= ENOUGH:
                points.append((length, hits / expected))
            else:
                unmeasured = [unmeasured[0] + hits, unmeasured[1] + expected]
        axis.plot(*zip(*points, strict=True), "o-", label=f"k = {k}")
        ratios += [ratio for _, ratio in points]
    axis.axhspan(0.5, 2, color="0.93")
    axis.set_yscale("log", base=2)
    axis.set(
        title=title, xlabel="Peptide length", ylabel="Hits found / hits promised", ylim=(0.35, 2.8)
    )
    axis.set_yticks([0.5, 1, 2], ["0.5", "1", "2"])
    rest = f"{unmeasured[0]:.0f} found, {unmeasured[1]:.1f} promised"
    return [title, str(len(ratios)), f"{min(ratios):.2f} to {max(ratios):.2f}", rest]


def lowest_protein_e_values(database: adrasteia.Database, searches: int) -> np.ndarray:
    rng, lowest = random.Random(1), []
    for seed in range(searches):
        peptides = [
            random_peptides(database, 1, rng.randint(7, 12), 3 * seed + n)[0] for n in range(3)
        ]
        lowest.append(min(database.match(peptides, 2)["protein_e_value"], default=math.inf))
    return np.sort(lowest)


def departures(real: adrasteia.Database) -> Iterator[list[str]]:
    rng = random.Random(1)
    for name, peptides in (
        ("Random 9-mers", random_peptides(real, 2000, 9, 1)),
        ("Real 9-mers, reversed", [p[::-1] for p in datasets.fragments(real, 2000, 9)]),
        (
            "9-mers of two letters",
            ["".join(rng.choices(rng.sample("AEGKPQSN", 2), k=9)) for _ in range(200)],
        ),
        ("QQQQQQQQQ", ["Q" * 9]),
    ):
        distinct = list(dict.fromkeys(peptides))
        yield [
            name,
            *(f"{found(real, distinct, k) / promised(real, distinct, k):,.1f}" for k in (1, 2)),
        ]


def main() -> None:
    setting = start(__doc__)
    real = setting.database()
    noise = shuffled(setting, real)
    figure, axes = new_figure(2, 2)
    print_table(
        ["Shuffled", "Cases measured", "Found / promised", "Cases too rare to measure, together"],
        (
            calibrate(noise, axes[0], "Edits"),
            calibrate(noise, axes[1], "Substitutions", indels=False),
            calibrate(noise, axes[2], "Edits, I = L", il=True),
        ),
    )
    axes[0].legend(frameon=False, ncols=2)
    for name, database in ("shuffled", noise), ("real", real):
        lowest = lowest_protein_e_values(database, 1000)
        print(f"Three random peptides, {name}: {np.mean(lowest <= 0.05):.1%} reach E <= 0.05.")
        axes[3].loglog(lowest, np.arange(1, 1001) / 1000, label=name)
    cut_offs = np.logspace(-3, 2)
    axes[3].loglog(cut_offs, 1 - np.exp(-cut_offs), "k:", label="promised")
    axes[3].set(title="Three random peptides, 2 edits", xlabel="Protein E-value", xlim=(1e-3, 100))
    axes[3].set(ylabel="Share of searches that reach it")
    axes[3].legend(frameon=False)
    print()
    print_table(["Unshuffled: found / promised", "1 edit", "2 edits"], departures(real))
    save_figure(figure, setting, "chance.png")


if __name__ == "__main__":
    main()
