"""Cutting half-lines off, by the rules of docs/formats/format-half-lines.md."""
