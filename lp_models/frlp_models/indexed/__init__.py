"""Lemmas with sequences, indices and sums, which docs/formats/format-indices.md specifies."""
