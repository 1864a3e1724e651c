"""Known functions on one cell, as polynomials in a variable t that runs from 0 to 1 there.

A polynomial is a list of coefficients, from the constant up. Each is an exact fmpq or an Arb ball.
With balls it *encloses* a function: at each t, some choice from the balls gives the exact value.
Sums, products and integrals of enclosures are enclosures. Derivatives are not.
"""

from functools import cache
from math import comb
from typing import Any

from flint import arb, fmpq, fmpq_poly

from frlp_models.algebra.coefficients import Coefficient, Exponential, Power
from frlp_models.algebra.constants import flint_number
from frlp_models.base.errors import InputError

Number = Any  # an fmpq, or an arb
Polynomial = list[Number]

TAYLOR_DEGREE = 10  # as docs/format-ceiling.md promises to other checkers


def value_at(coefficient: Coefficient, x: fmpq) -> Number:
    power, exponent = _power_and_exponent(coefficient)
    return x**power * _exp(exponent(x))


def on_cell(coefficient: Coefficient, start: fmpq, width: fmpq) -> Polynomial:
    power, exponent = _power_and_exponent(coefficient)
    x = fmpq_poly([start, width])
    of_power: Polynomial = (x**power).coeffs()
    if exponent.is_zero():
        return of_power
    at_start = exponent(start)
    return times(of_power, scaled(_enclosed_exp(exponent(x) - at_start), _exp(at_start)))


def _power_and_exponent(coefficient: Coefficient) -> tuple[int, fmpq_poly]:
    """The k and the P of x^k·e^P(x). Ceilings know no other kind of coefficient."""
    if isinstance(coefficient, Power):
        return coefficient.degree, fmpq_poly()
    if isinstance(coefficient, Exponential):
        return coefficient.power, fmpq_poly([0, *map(flint_number, coefficient.rates)])
    raise InputError("in a ceiling, only a polynomial or exp can multiply a term")


def _exp(x: fmpq) -> Number:
    return arb(x).exp() if x else fmpq(1)


def _enclosed_exp(exponent: fmpq_poly) -> Polynomial:
    """e^Q(t), where Q(0) = 0: its series, with all that is cut off put into the last coefficient.

    No term of the series is larger than that of e^|Q|, where |Q| has the sizes of Q's coefficients.
    """
    sizes = [abs(c) for c in exponent.coeffs()]
    cut_off = _exp(sum(sizes, fmpq())) - sum(_exp_series(sizes), fmpq())
    *series, last = _exp_series(exponent.coeffs())
    return [*series, last + arb(0, 1) * cut_off]


def _exp_series(exponent: Polynomial) -> Polynomial:
    """By E′ = Q′·E."""
    series = [fmpq(1)]
    for n in range(1, TAYLOR_DEGREE + 1):
        terms = (k * c * series[n - k] for k, c in enumerate(exponent[: n + 1]) if k)
        series.append(sum(terms, fmpq()) / n)
    return series


@cache
def bernstein_density(rank: int, degree: int) -> fmpq_poly:
    """The Bernstein polynomial, scaled to have the integral 1."""
    t = fmpq_poly([0, 1])
    return (degree + 1) * comb(degree, rank) * t**rank * (1 - t) ** (degree - rank)


def scaled(polynomial: Polynomial, factor: Number) -> Polynomial:
    return [c * factor for c in polynomial]


def times(a: Polynomial, b: Polynomial) -> Polynomial:
    result = [fmpq()] * (len(a) + len(b) - 1)
    for i, of_a in enumerate(a):
        for j, of_b in enumerate(b):
            result[i + j] += of_a * of_b
    return result


def flipped(polynomial: Polynomial) -> Polynomial:
    """With 1 − t for t."""
    return [
        (-1) ** k * sum((comb(n, k) * c for n, c in enumerate(polynomial) if n >= k), fmpq())
        for k in range(len(polynomial))
    ]


def area(polynomial: Polynomial) -> Number:
    """The integral from 0 to 1."""
    return sum((c / (k + 1) for k, c in enumerate(polynomial)), fmpq())


def tail(polynomial: Polynomial) -> Polynomial:
    """The integral from t to 1."""
    return [area(polynomial), *(-c / (k + 1) for k, c in enumerate(polynomial))]
