"""Expressions multiplied out into sums of products, with what can be seen of their signs."""
