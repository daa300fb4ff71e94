"""The index format, and building, finding and opening databases."""
