"""Proofs and certificates, with no solver. Private: import `frlp`."""
