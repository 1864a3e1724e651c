"""From a lemma as it was written to a linear lemma with the same optimum. Start at `chain`.

Reductions choose the rewrites, and are not trusted. `rules/` tests and applies each, with the signs
and ranges of `places`, `ranges` and `half_lines`.
"""
