"""Real databases from Debian's packages, and seeded peptides made from any database."""

import gzip
import random
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np

import adrasteia

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"


def _unpack(package: str, work: Path) -> Path:
    folder = work / package
    if not folder.exists():
        if not shutil.which("apt-get"):
            raise SystemExit("Without Debian's apt-get, give a protein FASTA file with --fasta.")
        subprocess.run(["apt-get", "download", package], cwd=work, check=True)
        archive = next(work.glob(f"{package}_*.deb"))
        subprocess.run(["dpkg", "-x", archive, folder.with_suffix(".part")], check=True)
        folder.with_suffix(".part").rename(folder)
        archive.unlink()
    return folder


def swiss_prot(work: Path) -> Path:
    """Swiss-Prot of January 2014, as metastudent-data holds it."""
    fasta = work / "sprot.fasta"
    if not fasta.exists():
        if not shutil.which("blastdbcmd"):
            raise SystemExit("Unpacking Swiss-Prot needs blastdbcmd: install ncbi-blast+.")
        found = next(_unpack("metastudent-data", work).glob("**/dataset_201401/BPO"))
        command = ["blastdbcmd", "-db", str(found / "goasp.fasta"), "-entry", "all"]
        text = subprocess.run(command, capture_output=True, check=True).stdout
        fasta.write_bytes(re.sub(rb"\|.*", b"", text))
    return fasta


def _mmseqs_example(name: str, work: Path) -> Path:
    fasta = work / f"{name}.fasta"
    if not fasta.exists():
        packed = next(_unpack("mmseqs2-examples", work).glob(f"**/{name}.fasta.gz"))
        fasta.write_bytes(gzip.decompress(packed.read_bytes()))
    return fasta


def uniprot_sample(work: Path) -> Path:
    """20,000 UniProtKB entries."""
    return _mmseqs_example("DB", work)


def long_queries(work: Path) -> Path:
    return _mmseqs_example("QUERY", work)


@cache
def proteins_of(database: adrasteia.Database) -> list[str]:
    return database.store.sequences(np.arange(database.proteins)).tolist()


def mutate(rng: random.Random, peptide: str, edits: int, indels: bool = True) -> str:
    residues = list(peptide)
    for _ in range(edits):
        at, kind = rng.randrange(len(residues)), rng.choice("SID" if indels else "S")
        if kind == "S":
            residues[at] = rng.choice(RESIDUES.replace(residues[at], ""))
        elif kind == "I":
            residues.insert(at, rng.choice(RESIDUES))
        else:
            del residues[at]
    return "".join(residues)


def fragment(rng: random.Random, protein: str, length: int) -> str | None:
    """A random stretch of standard residues, if the one picked is that."""
    start = rng.randint(0, max(0, len(protein) - length))
    found = protein[start : start + length]
    return found if len(found) == length and not found.strip(RESIDUES) else None


def fragments(
    database: adrasteia.Database, count: int, length: int, substitutions: int = 0, seed: int = 1
) -> list[str]:
    """Distinct stretches of the database's proteins, each with so many substitutions."""
    rng, proteins = random.Random(seed), proteins_of(database)
    found: dict[str, None] = {}
    while len(found) < count:
        if peptide := fragment(rng, rng.choice(proteins), length):
            found[mutate(rng, peptide, substitutions, indels=False)] = None
    return list(found)


def tryptic(database: adrasteia.Database, count: int, seed: int = 1) -> list[str]:
    """An even sample of the distinct fully tryptic peptides of 7 to 30 residues."""
    inner = f"[{RESIDUES.replace('K', '').replace('R', '')}]|[KR](?=P)"
    pattern = re.compile(f"(?:^|(?<=[KR])(?!P))(?:{inner}){{6,29}}[KR](?!P)")
    distinct = {peptide: None for p in proteins_of(database) for peptide in pattern.findall(p)}
    return random.Random(seed).sample(list(distinct), min(count, len(distinct)))
