"""Floating-point search on finite LPs."""
