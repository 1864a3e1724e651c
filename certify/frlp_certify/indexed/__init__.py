"""Certificates for LPs with indices, and their check, which expands the families itself."""
