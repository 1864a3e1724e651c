"""Search, rounding and repair: all that no proof trusts. Private: import `frlp`."""
