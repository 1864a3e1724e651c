"""LPs in and out: LP files, MPS files and PuLP problems."""
