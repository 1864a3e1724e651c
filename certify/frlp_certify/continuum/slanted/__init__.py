"""Claims with a slanted condition, such as 2p ≤ q, or an argument in several points, as p + q.

A condition is *slanted* if it has no plain sides. Its *gap* is its greater side minus its lesser.
A *tie* is the equation that gives an argument in several points a point of its own.
"""
