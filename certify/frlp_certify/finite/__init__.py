"""Exact repair and checking for finite LPs."""
