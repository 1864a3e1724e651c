"""Removing curved terms from a statement, as its certificate says to."""
