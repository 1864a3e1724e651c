"""Statements with sequences, indices and sums (format-indices.md)."""
