"""What the two BLASTP benchmarks share: their options, queries, index and tables."""

import argparse
import os
import random
from pathlib import Path

from adrasteia import machine
from adrasteia.blast.options import MAX_QUERY_LENGTH
from adrasteia.inputs.peptides import read_peptides
from adrasteia.store.build import build
from adrasteia.store.store import Store

SIGNIFICANT = 1e-5

Pairs = dict[tuple[str, str], tuple[float, float]]  # by query and protein: E-value and bit score


def parse_arguments(description: str, queries: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--fasta", type=Path, required=True, help="the database")
    parser.add_argument("--queries", type=Path, required=True, help="FASTA to draw queries from")
    parser.add_argument("--work", type=Path, required=True, help="a folder for indexes and results")
    parser.add_argument("--count", type=int, default=queries, help="queries to draw")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    arguments.work = arguments.work.resolve() / "blast"
    arguments.work.mkdir(parents=True, exist_ok=True)
    return arguments


def draw_queries(arguments: argparse.Namespace) -> dict[str, str]:
    """A seeded sample of the queries with 100 to 600 residues."""
    sequences = read_peptides(arguments.queries, max_length=MAX_QUERY_LENGTH).sequences.tolist()
    suitable = [text for text in dict.fromkeys(sequences) if 100 <= len(text) <= 600]
    if len(suitable) < arguments.count:
        raise SystemExit(f"only {len(suitable)} queries have 100 to 600 residues: lower --count")
    sample = random.Random(arguments.seed).sample(suitable, arguments.count)
    return {f"q{number}": text for number, text in enumerate(sample)}


def build_store(arguments: argparse.Namespace) -> Store:
    os.environ["ADRASTEIA_INDEXES"] = str(arguments.work / "indexes")
    return build([arguments.fasta], "proteins")


def significant(pairs: Pairs) -> Pairs:
    return {pair: figures for pair, figures in pairs.items() if figures[0] <= SIGNIFICANT}


def agreement(ours: Pairs, reference: Pairs) -> tuple[float, float]:
    """The shares of the reference's pairs that we find, and find within 1% + 1 bit."""
    if not reference:
        raise SystemExit("the reference found no pairs to compare with")
    found = [(ours[pair][1], bits) for pair, (_, bits) in reference.items() if pair in ours]
    close = sum(abs(our_bits - bits) <= 0.01 * bits + 1 for our_bits, bits in found)
    return len(found) / len(reference), close / len(reference)


def print_setting(store: Store, queries: dict[str, str], arguments: argparse.Namespace) -> None:
    print(
        f"{store.proteins:,} proteins, {store.residues:,} residues; {len(queries)} queries, "
        f"{sum(map(len, queries.values())):,} residues; {arguments.threads} threads, "
        f"{machine.PATHS[machine.cpu_path()]}; medians of {arguments.repeats}.\n"
    )


def print_row(*cells: str, heading: bool = False) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)
    if heading:
        print_row(*["---"] * len(cells))
