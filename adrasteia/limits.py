"""Sizes past which input is refused. The manual's limits page lists them."""

MAX_PEPTIDE_LENGTH = 4096
MAX_WRITTEN_GROUP = 500  # peptides joined by `+`; each one repeats the group's whole text
MAX_PROTEIN_LENGTH = 10_000_000
MAX_HEADER_BYTES = 16 << 20  # NCBI nr joins thousands of titles in one header
MAX_PEPTIDE_LINE_BYTES = 64 << 20  # a whole comma-separated list may be one line
MAX_PACKED_TABLE_BYTES = 1 << 30  # a spreadsheet, or Parquet from a pipe, is held whole
MAX_SHEET_CELLS = 50_000_000
MAX_EPITOPE_SPAN = 65_535  # from the first site of a discontinuous epitope to its last
MAX_AMBIGUOUS = 100
MAX_SHARD_SIZE = 1 << 30  # positions inside a shard are 32-bit
DEFAULT_MAX_HITS = 20_000_000
