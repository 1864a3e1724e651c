"""Proving an inequality at every real point of its domain. See docs/explanation/boxes.md."""
