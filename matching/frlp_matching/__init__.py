"""The matching algorithms that the lemmas are about. Private: import `frlp`."""
