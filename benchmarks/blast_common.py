"""What the two BLASTP benchmarks share: their queries, and comparing answers."""

import argparse
import random
from pathlib import Path

import datasets
import harness

from adrasteia.blast.options import MAX_QUERY_LENGTH
from adrasteia.inputs.peptides import read_peptides

SIGNIFICANT = 1e-5

Pairs = dict[tuple[str, str], tuple[float, float]]  # by query and protein: E-value and bit score


def start(description: str | None, count: int) -> tuple[harness.Setting, dict[str, str]]:
    """The setting, and a seeded sample of queries with 100 to 600 residues."""

    def options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--queries", type=Path, help="FASTA to draw from; default: by apt")
        parser.add_argument("--count", type=int, default=count, help="queries to draw")
        parser.set_defaults(repeats=3)

    setting = harness.start(description, options)
    source = setting.options.queries or datasets.long_queries(setting.work)
    sequences = read_peptides(source, max_length=MAX_QUERY_LENGTH).sequences.tolist()
    suitable = [text for text in dict.fromkeys(sequences) if 100 <= len(text) <= 600]
    if len(suitable) < setting.options.count:
        raise SystemExit(f"only {len(suitable)} queries have 100 to 600 residues: lower --count")
    sample = random.Random(2).sample(suitable, setting.options.count)
    print(f"{len(sample)} queries, {sum(map(len, sample)):,} residues.\n")
    return setting, {f"q{number}": text for number, text in enumerate(sample)}


def significant(pairs: Pairs) -> Pairs:
    return {pair: figures for pair, figures in pairs.items() if figures[0] <= SIGNIFICANT}


def agreement(ours: Pairs, reference: Pairs) -> tuple[float, float]:
    """The shares of the reference's pairs that we find, and find within 1% + 1 bit."""
    if not reference:
        raise SystemExit("the reference found no pairs to compare with")
    found = [(ours[pair][1], bits) for pair, (_, bits) in reference.items() if pair in ours]
    close = sum(abs(our_bits - bits) <= 0.01 * bits + 1 for our_bits, bits in found)
    return len(found) / len(reference), close / len(reference)
