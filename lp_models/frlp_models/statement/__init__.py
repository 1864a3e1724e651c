"""The statement of a lemma: its unknowns, constraints and objective, as data, JSON and text."""
