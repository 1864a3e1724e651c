"""Searches for a lemma with a multiplier or a quotient. Each solves a few ordinary LPs per grid.

If the objective is the multiplier or a quotient, its best value is a root: `levels.py`. Any other
multiplier is *free*, and its best value is sought along its range: `free.py`.
"""
