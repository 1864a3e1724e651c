"""Placing knots: estimating where a grid loses accuracy, and cutting its cells there."""
