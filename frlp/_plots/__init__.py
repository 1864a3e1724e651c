"""Figures of functions, slacks, sweeps and simulations."""
