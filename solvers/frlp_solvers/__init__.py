"""Floating-point search, which no proof trusts. Private: import `frlp`."""
