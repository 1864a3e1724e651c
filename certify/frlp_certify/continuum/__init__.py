"""Proving an inequality at every real point of its domain. soundness.md has the argument."""
