"""Proving an inequality at every real point of its domain. docs/soundness.md has the argument."""
