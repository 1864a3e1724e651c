"""Constraints that are checked as they stand, by Taylor models."""
