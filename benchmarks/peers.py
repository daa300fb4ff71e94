"""The other tools, called as their own documentation shows."""

import contextlib
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from datasets import proteins_of
from harness import Setting, run

import adrasteia


class Pepmatch:
    def __init__(self, setting: Setting) -> None:
        self.fasta, self.folder = setting.fasta, setting.work / "pepmatch"

    def build(self, size: int) -> None:
        program = Path(sys.executable).with_name("pepmatch-preprocess")
        run(program, "-p", self.fasta, "-k", size, "-P", self.folder)

    def ensure(self, size: int) -> None:
        """Build an index if it is missing, and read it into the page cache."""
        index = self.folder / f"{self.fasta.stem}_{size}mers.pepidx"
        if not index.exists():
            self.build(size)
        with index.open("rb") as file:
            while file.read(1 << 24):
                pass

    def table(self, peptides: Sequence[str], mismatches: int, size: int, best: bool = False) -> Any:
        from pepmatch import Matcher

        with contextlib.redirect_stdout(io.StringIO()):
            return Matcher(
                list(peptides),
                self.fasta,
                max_mismatches=mismatches,
                k=size,
                preprocessed_files_path=str(self.folder),
                best_match=best,
                sequence_version=False,
            ).match()

    def command(self, queries: Path, mismatches: int, size: int, output: Path) -> list[object]:
        program = Path(sys.executable).with_name("pepmatch-match")
        options = ["-m", mismatches, "-k", size, "-P", self.folder, "-f", "tsv", "-o", output, "-v"]
        return [program, "-q", queries, "-p", self.fasta, *options]

    @staticmethod
    def hits(table: Any) -> set[tuple[Any, ...]]:
        columns = "Query Sequence", "Protein ID", "Index start", "Mismatches"
        return set(table.drop_nulls("Matched Sequence").select(columns).rows())


def substitution_hits(table: Any) -> set[tuple[Any, ...]]:
    """Our table's rows, as Pepmatch.hits gives them."""
    import polars as pl

    name = pl.when(pl.col("protein").str.contains(r"\|")).then("accession").otherwise("protein")
    return set(table.select("peptide", name, "start", "errors").rows())


class Sassy:
    """The database as one text in memory, with enough dashes between proteins to part them."""

    GAP = 6

    def __init__(self, database: adrasteia.Database) -> None:
        import sassy

        self.proteins = proteins_of(database)
        self.text = ("-" * self.GAP).join(self.proteins).encode()
        self.starts = np.cumsum([0, *(len(protein) + self.GAP for protein in self.proteins)])
        self.searcher = sassy.Searcher("ascii", rc=False)

    def search(self, peptides: Sequence[str], k: int) -> list[list[Any]]:
        return [self.searcher.search(peptide.encode(), self.text, k) for peptide in peptides]

    def distances(self, peptides: Sequence[str], found: list[list[Any]]) -> dict[Any, int]:
        """The fewest errors for each (peptide, protein number)."""
        best: dict[Any, int] = {}
        for peptide, matches in zip(peptides, found, strict=True):
            middles = [(match.text_start + match.text_end + self.GAP) // 2 for match in matches]
            owners = (self.starts.searchsorted(middles, "right") - 1).tolist()
            for protein, match in zip(owners, matches, strict=True):
                best[peptide, protein] = min(match.cost, best.get((peptide, protein), match.cost))
        return best


def edit_distances(hits: adrasteia.Hits) -> dict[Any, int]:
    """Our hits, as Sassy.distances gives them."""
    column = hits.batch(0, len(hits), ["protein_index"])["protein_index"]
    best: dict[Any, int] = {}
    proteins = np.asarray(column.values)[column.take].tolist()
    for *key, errors in zip(hits["peptide"], proteins, hits["errors"], strict=True):
        best[tuple(key)] = min(errors, best.get(tuple(key), errors))
    return best


def aho_corasick(peptides: Sequence[str], text: bytes) -> int:
    """Build the automaton and list every occurrence; no reading or writing of files is charged."""
    from ahocorasick_rs import BytesAhoCorasick

    automaton = BytesAhoCorasick([peptide.encode() for peptide in peptides])
    return len(automaton.find_matches_as_indexes(text, overlapping=True))


def blast_database(setting: Setting) -> Path:
    """An NCBI database of the FASTA."""
    name = setting.work / "ncbi" / setting.fasta.stem
    if not name.with_name(name.name + ".psq").exists():
        run("makeblastdb", "-in", setting.fasta, "-dbtype", "prot", "-out", name)
    return name


def blastp_short(setting: Setting, peptides: Sequence[str]) -> list[tuple[int, str, float]]:
    """(peptide's number, protein, bit score), with cut-offs loosened to keep all it can find."""
    text = run(
        *("blastp", "-task", "blastp-short", "-db", blast_database(setting), "-evalue", 1000),
        *("-max_target_seqs", 100_000, "-comp_based_stats", 0, "-num_threads", setting.threads),
        *("-outfmt", "6 qseqid stitle bitscore"),
        input="".join(f">{number}\n{peptide}\n" for number, peptide in enumerate(peptides)),
    )
    rows = (line.split("\t") for line in text.splitlines())
    return [(int(query), title.split()[0], float(bits)) for query, title, bits in rows]
