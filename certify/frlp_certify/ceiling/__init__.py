"""Proof by weights: a bound on the objective over all admissible functions."""
