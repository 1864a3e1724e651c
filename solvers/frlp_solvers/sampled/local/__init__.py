"""The search for a lemma in which some slack is not concave. What it finds may not be the best.

`problem.py` stands where `grid_lp.py` does for a concave one, and the rest of `sampled/` is shared.
"""
