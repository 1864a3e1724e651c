"""General lemmas: no reduction makes them linear, so their trees are checked as they stand."""
