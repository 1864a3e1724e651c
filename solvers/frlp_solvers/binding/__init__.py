"""What holds an optimum down: the dual weights of a grid LP, and where they lie.

All of this is in floating point. It explains a proof, and is no part of one.
"""
