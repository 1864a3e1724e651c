"""Certificates as theorems of Coq. `lemma_file.py` and `program_file.py` write the files.

A referee reads the statement at the top of a file, which `theorem.py` prints. All the rest, from
the library to the search for boxes, is a hint: if it is wrong, Coq rejects the file.
"""
