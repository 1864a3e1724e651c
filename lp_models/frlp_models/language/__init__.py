"""What a user writes a lemma with: `Model`, `Expression` and their operators."""
