"""Cutting half-lines off, by the rules of docs/format-half-lines.md."""
