"""Exact polynomials on the unit cube: their bounds, their factors and their shortening."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import product
from math import comb, prod

from flint import arb, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from frlp_certify.general.numbers import PRECISION, at_least_size_of, middle_and_radius

MOST_COEFFICIENTS = 100_000  # of Bernstein's, on one box
_LONG = 2 * PRECISION  # bits, past which a coefficient is rounded

Exponents = tuple[int, ...]
Bounds = tuple[fmpq, fmpq]
Shares = tuple[fmpq, ...]  # a place of the cube


def ring_of(size: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("t", max(size, 1)), "deglex")


def terms(polynomial: fmpq_mpoly) -> Iterator[tuple[Exponents, fmpq]]:
    return zip(polynomial.monoms(), polynomial.coeffs(), strict=True)


def degrees(polynomial: fmpq_mpoly) -> Exponents:
    return tuple(max(int(degree), 0) for degree in polynomial.degrees())


def axes_of(polynomial: fmpq_mpoly) -> list[int]:
    return [axis for axis, degree in enumerate(polynomial.degrees()) if degree > 0]


def at_anchor(polynomial: fmpq_mpoly) -> fmpq:
    return polynomial[(0,) * polynomial.context().nvars()]


def at_place(polynomial: fmpq_mpoly, shares: Shares) -> fmpq:
    """The axes that are not given are 0."""
    return polynomial(*shares, *[fmpq(0)] * (polynomial.context().nvars() - len(shares)))


def at_far_corner(polynomial: fmpq_mpoly) -> fmpq:
    return polynomial(*[fmpq(1)] * polynomial.context().nvars())


def vertices(dimension: int) -> list[Shares]:
    return list(product((fmpq(0), fmpq(1)), repeat=dimension))


def majorant(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """With the sizes of its coefficients, so it is at least the polynomial's size on the cube."""
    return polynomial.context().from_dict({powers: abs(c) for powers, c in terms(polynomial)})


def common_monomial(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    """The greatest that divides both, of which one is not 0."""
    return (first.term_content() + second.term_content()).term_content()


def crude_bounds(polynomial: fmpq_mpoly) -> Bounds:
    """Each monomial lies in [0, 1]. For an affine polynomial the bounds are attained."""
    lo = hi = constant = at_anchor(polynomial)
    for coefficient in (polynomial - constant).coeffs():
        if coefficient < 0:
            lo += coefficient
        else:
            hi += coefficient
    return lo, hi


def bounds(polynomial: fmpq_mpoly) -> Bounds:
    if polynomial.total_degree() <= 1 or not fits(degrees(polynomial)):
        return crude_bounds(polynomial)
    coefficients = bernstein(polynomial, degrees(polynomial))
    return min(coefficients), max(coefficients)


def fits(highest: Sequence[int]) -> bool:
    return prod(degree + 1 for degree in highest) <= MOST_COEFFICIENTS


def bernstein(polynomial: fmpq_mpoly, highest: Sequence[int]) -> list[fmpq]:
    """Its coefficients in the basis of these degrees. On the cube it is a mixture of them."""
    sizes = [degree + 1 for degree in highest]
    entries = [fmpq(0)] * prod(sizes)
    for powers, coefficient in terms(polynomial):
        position = 0
        for size, power in zip(sizes, powers, strict=True):
            position = position * size + power
        entries[position] = coefficient
    for size in sizes:
        if size > 1:  # convert along the first axis, and move it to the end
            matrix = _from_powers(size) * fmpq_mat(size, len(entries) // size, entries)
            entries = matrix.transpose().entries()
    return entries


@cache
def _from_powers(size: int) -> fmpq_mat:
    degree = size - 1
    return fmpq_mat([[fmpq(comb(i, k), comb(degree, k)) for k in range(size)] for i in range(size)])


def integrated(polynomial: fmpq_mpoly, axis: int, power: fmpq) -> fmpq_mpoly:
    """The integral of t^power times it, from 0 to t along the axis, over t^(power + 1)."""
    scaled = {powers: c / (powers[axis] + power + 1) for powers, c in terms(polynomial)}
    return polynomial.context().from_dict(scaled)


def shortened(middle: fmpq_mpoly, radius: fmpq_mpoly, order: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """A band that holds middle ± radius, with short numbers and a middle of at most this degree.

    What is dropped joins the radius at a monomial that divides its own, and has the same axes. So
    the radius still vanishes on the same faces, and to a high order at the anchor.
    """
    kept: dict[Exponents, fmpq] = {}
    errors = list(terms(radius))
    for powers, coefficient in terms(middle):
        if _degree(powers) > order:
            errors.append((powers, abs(coefficient)))
        elif coefficient.height_bits() > _LONG:
            kept[powers], rounding = middle_and_radius(arb(coefficient))
            errors.append((powers, rounding))
        else:
            kept[powers] = coefficient
    totals: dict[Exponents, fmpq] = {}
    for powers, error in errors:
        lower = _lowered(powers, order + 1)
        totals[lower] = totals[lower] + error if lower in totals else error
    for powers, error in totals.items():
        if error.height_bits() > _LONG:
            totals[powers] = at_least_size_of(arb(error).upper())
    ring = middle.context()
    return ring.from_dict(kept), ring.from_dict(totals)


@lru_cache(maxsize=100_000)
def _degree(powers: Exponents) -> int:
    return int(sum(powers))


@lru_cache(maxsize=100_000)
def _lowered(powers: Exponents, degree: int) -> Exponents:
    lowered = [int(power) for power in powers]
    while sum(lowered) > degree and max(lowered) > 1:
        lowered[lowered.index(max(lowered))] -= 1
    return tuple(lowered)
