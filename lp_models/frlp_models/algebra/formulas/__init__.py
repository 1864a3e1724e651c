"""Known formulas in one variable, and their rigorous values. format-formulas.md has the rules.

`parts` says what a formula is made of, and `reading` makes one from a syntax tree. `enclosures`
bounds one on an interval. `series` expands one on a cell, and `taylor` on all of [0, 1].
"""
