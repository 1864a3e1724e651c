"""Certificates for finite LPs, and their exact check."""
