"""The search for functions that meet a lemma's constraints, and their repair into exact ones."""
