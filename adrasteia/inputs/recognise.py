"""Naming what a file seems to be, when it is not what was asked for."""

import re

from adrasteia.alphabet import code
from adrasteia.arrays import Integers

ZIP = b"PK\x03\x04"
OFFICE = b"\xd0\xcf\x11\xe0"
PARQUET = b"PAR1\x15"

_SAMPLE_BYTES = 1 << 16
_MIN_BASES = 16

_BINARY = {
    ZIP: "a zip archive or a spreadsheet",
    OFFICE: "an Office document",
    PARQUET: "a Parquet table",
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_TEXT = {
    rb"(?i)<(!doctype html|html|head|body)\b": "an HTML page",
    rb"<(\?xml|!--|[A-Za-z]+[ >][^\r\n]*</)": "XML",
    rb"@[^\r\n]*[\r\n]+[A-Za-z.]+[\r\n]+\+": "FASTQ",
    rb"LOCUS  +\S": "a GenBank or GenPept file",
    rb"ID   \S": "a UniProt or EMBL flat file",
    rb">(P1|F1);": "a PIR file",
    rb"CLUSTAL |# STOCKHOLM": "an alignment",
    rb"##gff-version": "GFF",
    rb"BEGIN IONS": "MGF spectra",
    rb"(HEADER    |ATOM      1 )": "a PDB structure",
    rb'(\[\s*)?\{\s*"|\[\s*"': "JSON",
    rb"version https://git-lfs": "a Git LFS pointer",
}


def foreign_format(start: bytes) -> str | None:
    """What a file that begins so is, if it is surely neither FASTA nor a text table."""
    for magic, kind in _BINARY.items():
        if start.startswith(magic):
            return kind
    if start[257:262] == b"ustar":
        return "a tar archive"
    sample = start[:_SAMPLE_BYTES].lstrip()
    if b"\0" in sample[:1024]:
        return "binary data"
    # The usual openings of FASTA and of a list are worth not compiling the patterns for.
    if (sample.startswith(b">") and sample[3:4] != b";") or (
        sample[:7].isalpha() and sample[7:8] != b" "
    ):
        return None
    return next((kind for pattern, kind in _TEXT.items() if re.match(pattern, sample)), None)


def are_nucleotides(counts: Integers) -> bool:
    """Whether residues with these counts by code are DNA or RNA.

    It takes all four bases, little else, and none of the letters that only proteins use.
    """

    def count(letters: str) -> int:
        return sum(int(counts[code(letter)]) for letter in letters)

    bases = count("ACGTU")
    return (
        bases >= _MIN_BASES
        and not count("EFIJLOPQZ*")
        and 20 * count("BDHKMRSVWY") <= bases
        and all(20 * count(base) >= bases for base in ("A", "C", "G", "TU"))
    )
