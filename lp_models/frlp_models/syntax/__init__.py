"""Expressions as they were written, and how they are printed."""
