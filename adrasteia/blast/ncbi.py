"""Running an installed NCBI blastp on one of our databases, to compare with."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from adrasteia.blast.options import BlastOptions
from adrasteia.errors import DataError
from adrasteia.report.batches import BATCH_ROWS, spans
from adrasteia.store.store import Store

_MOST_TARGETS = 1 << 29  # blastp doubles the figure in 32 bits


class Alignment(NamedTuple):
    query: int  # its place in the list
    protein: int  # its number in the database
    e_value: float
    bit_score: float
    score: int


def require_ncbi() -> None:
    for program in ("blastp", "makeblastdb"):
        if shutil.which(program) is None:
            raise DataError(
                f"NCBI's {program} is not on the PATH: install BLAST+ with `apt install "
                "ncbi-blast+`, `conda install -c bioconda blast` or `brew install blast`"
            )


def make_database(store: Store, folder: Path) -> None:
    """Write a BLAST database named `proteins`, in which protein 7 is called p7."""
    require_ncbi()
    fasta = folder / "numbered.fasta"
    with fasta.open("w") as file:
        for start, stop in spans(store.proteins, BATCH_ROWS):
            sequences = store.sequences(np.arange(start, stop)).tolist()
            file.writelines(f">p{number}\n{text}\n" for number, text in enumerate(sequences, start))
    _run(["makeblastdb", "-in", fasta.name, "-dbtype", "prot", "-out", "proteins"], folder)
    fasta.unlink()


def run_blastp(
    folder: Path, sequences: Sequence[str], options: BlastOptions, threads: int
) -> list[Alignment]:
    """Search the folder's database with NCBI's own seeding and no composition adjustment."""
    flags = {
        "db": "proteins",
        "task": options.task,
        "matrix": options.matrix_name,
        "gapopen": options.gap_costs[0],
        "gapextend": options.gap_costs[1],
        "evalue": options.evalue,
        "max_target_seqs": min(options.max_targets, _MOST_TARGETS),
        "comp_based_stats": 0,
        "num_threads": threads,
        "outfmt": "6 qseqid sseqid evalue bitscore score",
    }
    command = ["blastp", *(part for name in flags for part in (f"-{name}", str(flags[name])))]
    fasta = "".join(f">q{number}\n{text}\n" for number, text in enumerate(sequences))
    return [
        Alignment(int(query[1:]), int(protein[1:]), float(e_value), float(bits), int(score))
        for query, protein, e_value, bits, score in map(
            str.split, _run(command, folder, fasta).splitlines()
        )
    ]


def _run(command: list[str], folder: Path, text: str = "") -> str:
    """Files are named from inside the folder, as BLAST+ splits paths at spaces."""
    done = subprocess.run(
        [os.path.abspath(shutil.which(command[0]) or command[0]), *command[1:]],
        cwd=folder,
        input=text,
        capture_output=True,
        text=True,
        errors="replace",
        env={**os.environ, "BLAST_USAGE_REPORT": "false"},
    )
    if done.returncode:
        cause = done.stderr.strip().splitlines()[-1:] or [f"exit code {done.returncode}"]
        raise DataError(f"NCBI's {command[0]} failed: {cause[0]}")
    return done.stdout
