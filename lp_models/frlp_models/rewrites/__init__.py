"""Rewriting a term that the format cannot hold as an auxiliary function, with the same optimum.

A checker sees only the rewritten lemma, so no rewrite is a rule that it has to know.
"""
