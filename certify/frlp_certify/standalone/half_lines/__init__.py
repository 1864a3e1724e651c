"""Domains and integrals that run to infinity."""
