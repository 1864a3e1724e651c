"""Known formulas in one variable, and their rigorous values. docs/format-formulas.md has the rules.

`parts` says what a formula is made of, `enclosures` bounds one on an interval, `taylor` turns one
into a polynomial on each of some cells, and `reading` makes one from a syntax tree.
"""
