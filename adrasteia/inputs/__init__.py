"""Reading what users hold: FASTA, peptide lists and peptide notation."""
