"""A witness that fits in a paper: few knots and short decimals that still prove a given ratio."""
