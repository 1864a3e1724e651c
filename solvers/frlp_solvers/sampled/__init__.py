"""The search for what is left unknown in a general lemma, from its trees at sampled places.

All is in floats, and nothing here is trusted. `evaluator.py` gives the value of any tree, and
`scan.py` finds where a slack is least. `given.py` needs no more, and `search.py` adds an LP,
or where that will not do, the search in `local/`.
"""
