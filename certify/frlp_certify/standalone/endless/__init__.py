"""Ranges and sums to infinity in an indexed LP (format-endless.md)."""
