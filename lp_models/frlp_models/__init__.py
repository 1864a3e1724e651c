"""What is claimed: the model language, exact functions and LPs. Private: import `frlp`."""
