"""The parts of FASTA headers."""

from adrasteia._native import headers as native
from adrasteia.inputs.records import HeaderFields
from adrasteia.strings import Strings


def parse_headers(headers: Strings) -> HeaderFields:
    """Split headers, given without their `>`. Of NCBI's joined titles, the first is read."""
    parts, taxon = native.parse(headers.data, headers.offsets)
    protein, accession, description, organism, gene = (Strings(*part) for part in parts)
    return HeaderFields(protein, accession, description, organism, taxon, gene)
