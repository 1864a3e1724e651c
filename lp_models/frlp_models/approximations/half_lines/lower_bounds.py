"""A polynomial in the distances that is nowhere above a tail."""

from fractions import Fraction
from math import factorial, prod

from frlp_models.algebra.forms import ONE, ZERO
from frlp_models.approximations.half_lines.regions import Region
from frlp_models.approximations.half_lines.tails import (
    Curve,
    Tail,
    Term,
    along,
    without_exponent,
)
from frlp_models.syntax import nodes


def sufficient_polynomial(tail: Tail, region: Region) -> Tail:
    """Wherever it is ≥ 0, so is the tail. With no distances, it is at most the tail."""
    for distance in tail.distances:
        tail = _without_growth(tail, distance)
    polynomial = Tail(item for item in tail if item[0].is_polynomial)
    rest = tail - polynomial
    # Bounded one by one, the terms of e^(−w) − e^(−2w) would not be seen to be ≥ 0.
    if polynomial.terms and rest.terms and is_nonnegative(rest, region):
        return polynomial
    parts = (_least(shape, multiple, region) for shape, multiple in rest.coefficients().items())
    return polynomial + Tail.sum(parts)


def is_nonnegative(tail: Tail, region: Region) -> bool:
    """By inspection, at all distances."""
    coefficients = sufficient_polynomial(tail, region).coefficients().values()
    enclosures = (region.enclose(coefficient.as_tree()) for coefficient in coefficients)
    return all(ends is not None and ends[0] >= 0 for ends in enclosures)


def _without_growth(tail: Tail, distance: str) -> Tail:
    """A positive multiple of it that has no exponent, and whose greatest rate is 0."""
    tail = tail.with_curves(distance, lambda curve: without_exponent(distance, curve))
    greatest = max((term.curve(distance).rate for term in tail.terms), default=ZERO)
    return tail * along(distance, Curve(rate=-greatest))


def _least(shape: Term, coefficient: Tail, region: Region) -> Tail:
    """A damper lies in [0, 1], and w^k·e^(−λw) in [0, k!/λ^k]. Other powers stay."""
    decaying = [curve for _, curve in shape.curves if curve.rate]
    height = prod(
        (Fraction(factorial(c.power)) / (-c.rate) ** c.power for c in decaying), start=ONE
    )
    powers = Tail.of(Term(tuple((name, curve) for name, curve in shape.curves if not curve.rate)))
    highest = coefficient.scaled(height)
    ends = region.enclose(coefficient.as_tree())
    if ends and ends[0] >= 0:
        return Tail()
    if ends and ends[1] <= 0:
        return powers * highest
    return powers * Tail.of_factor(nodes.Minimum((ZERO, highest.as_tree())))
