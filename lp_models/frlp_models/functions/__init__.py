"""Piecewise linear functions with exact knots and values."""
