"""The built-in lemmas, one to a file, written in the public language alone."""
