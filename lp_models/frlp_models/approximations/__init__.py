"""The kinds of `Approximation`, which give a stated lemma a linear one for each side."""
