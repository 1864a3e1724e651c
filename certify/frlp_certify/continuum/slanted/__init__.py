"""Claims with a slanted condition, such as 2p ≤ q, or an argument in several points, as p + q."""
