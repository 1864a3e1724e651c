"""Solving floating-point LPs that have too many rows to write down."""
