"""What a ceiling does with the enclosure of a known function on one cell."""

from functools import cache
from math import comb

from flint import fmpq, fmpq_poly

from frlp_models.algebra import fits, on_cells
from frlp_models.algebra.coefficients import Coefficient, KnownFormula, Power
from frlp_models.algebra.series import Number, Polynomial, times

TAYLOR_DEGREE = 10  # as docs/formats/format-ceiling.md promises to other checkers


def value_at(coefficient: Coefficient, x: fmpq) -> Number:
    return on_cell(coefficient, x, fmpq())[0]


def on_cell(coefficient: Coefficient, start: fmpq, width: fmpq) -> Polynomial:
    """The cell may be any part of [0, 1], or a single place."""
    power, rest = coefficient.split_power()
    if not isinstance(rest, KnownFormula):
        return on_cells.on_cell(coefficient, start, width, TAYLOR_DEGREE)
    of_power = on_cells.on_cell(Power("", power), start, width, 0)
    return times(of_power, fits.fitted(rest.formula, start, width))


def mean_on_cell(coefficient: Coefficient, start: fmpq, width: fmpq, density: Polynomial) -> Number:
    power, rest = coefficient.split_power()
    if not isinstance(rest, KnownFormula):
        return area(times(density, on_cell(coefficient, start, width)))
    weight = times(density, on_cell(Power("", power), start, width))
    return fits.mean(rest.formula, start, width, weight)


@cache
def bernstein_density(rank: int, degree: int) -> fmpq_poly:
    """The Bernstein polynomial, scaled to have the integral 1."""
    t = fmpq_poly([0, 1])
    return (degree + 1) * comb(degree, rank) * t**rank * (1 - t) ** (degree - rank)


def scaled(polynomial: Polynomial, factor: Number) -> Polynomial:
    return [c * factor for c in polynomial]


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
