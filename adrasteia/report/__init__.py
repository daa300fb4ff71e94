"""Terminal tables and file formats."""
