"""Lemmas with sequences, indices and sums, which docs/format-indices.md specifies."""
