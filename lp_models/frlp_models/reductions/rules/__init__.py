"""Applying rewrites that anyone may have chosen, with every condition of format-rewrites.md.

A verdict rests on this. Start at `rewriting`.
"""
