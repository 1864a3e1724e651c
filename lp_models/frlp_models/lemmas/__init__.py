"""The built-in lemmas, one to a file in the public language, with their catalogue and appendix."""
