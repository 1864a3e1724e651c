"""Only what a verdict rests on: certificates and their checks. Private: import `frlp`."""
