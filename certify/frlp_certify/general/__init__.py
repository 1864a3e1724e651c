"""The general enclosure: any constraint, proved on its tree by Taylor models on boxes.

Start at `prover.py`. docs/explanation/taylor-models.md has the method and its reasons.
"""
