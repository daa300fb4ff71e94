"""A peptide search from end to end: options, search, scoring, cut-offs and the result."""
