"""The Bernstein basis B(i) = C(d, i)·x^i·(1 − x)^(d − i) of the polynomials of degree d.

On [0, 1] the B(i) are ≥ 0 and add up to 1. So a polynomial is a mixture of its coefficients in this
basis, and lies between the least and the greatest of them.
"""

from fractions import Fraction
from functools import cache
from math import comb


@cache
def bernstein_coefficients(power: int, degree: int) -> tuple[Fraction, ...]:
    """Those of x^power, for i from 0 to the degree. The power is at most the degree."""
    return tuple(Fraction(comb(i, power), comb(degree, power)) for i in range(degree + 1))
