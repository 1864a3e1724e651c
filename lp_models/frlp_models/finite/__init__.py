"""Finite linear programs with exact coefficients."""
