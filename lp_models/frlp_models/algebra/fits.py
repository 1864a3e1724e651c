"""A known formula on any cell, even one that holds a corner or the end of a root.

A ceiling needs one polynomial for all of a cell, and other checkers must find the same one. So it
is the one through the formula's values at five places, with an interval for what it misses.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import KnownFormula
from frlp_models.algebra.constants import PRECISION, ends, flint_number
from frlp_models.algebra.formulas import taylor
from frlp_models.algebra.formulas.cells import Cell
from frlp_models.algebra.formulas.enclosures import values_on
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.algebra.formulas.ranges import flint_range
from frlp_models.algebra.on_cells import on_cell
from frlp_models.algebra.series import Number, Polynomial, on_part, times
from frlp_models.base.errors import Undecided
from frlp_models.base.time_limit import budget_in_force

_NODES = [fmpq(k, 6) for k in (0, 1, 3, 5, 6)]
# The interval is wider than it need be, as format-ceiling.md promises to other checkers.
_WIDENING = 4
_LEAST_ERROR = fmpq(1, 2**60)  # relative. Another checker may round where we are exact


class _Part(NamedTuple):
    """Where it lies in the cell's variable t, and the formula in a variable of its own."""

    start: fmpq
    width: fmpq
    polynomial: Polynomial


@lru_cache(2**14)
def fitted(formula: Formula, start: fmpq, width: fmpq) -> Polynomial:
    """It encloses the formula at start + width·t, for 0 ≤ t ≤ 1."""
    with ctx.workprec(PRECISION):
        if not width:
            return [_value(formula, start)]
        values = [arb(_value(formula, start + width * t)).mid() for t in _NODES]
        constant, *higher = polynomial = (_from_values() * arb_mat([[v] for v in values])).entries()
        error = _error(polynomial, formula, start, width)
        error = _WIDENING * error + _LEAST_ERROR * max(map(abs, values))
        return [constant + arb(0, 1) * error, *higher]


def mean(formula: Formula, start: fmpq, width: fmpq, weight: Polynomial) -> arb:
    """The integral of weight(t) times the formula at start + width·t, for 0 ≤ t ≤ 1.

    It is taken piece by piece, so it is accurate on any cell.
    """
    total = arb(0)
    with ctx.workprec(PRECISION):
        for part in _parts(formula, start, width):
            product = times(part.polynomial, on_part(weight, part.start, part.width))
            total += part.width * sum(c / (k + 1) for k, c in enumerate(product))
        return total + arb(0, 1) * _LEAST_ERROR * total


def _value(formula: Formula, x: fmpq) -> Number:
    values = values_on(formula, Cell(*ends(x)))
    if not values.is_bounded:
        raise Undecided("a formula is too large or too steep to enclose")
    return flint_range(values)


def _error(polynomial: Polynomial, formula: Formula, start: fmpq, width: fmpq) -> arb:
    """The formula is nowhere on the cell farther than this from the polynomial."""
    error = arb(0)
    for part in _parts(formula, start, width):
        ours = on_part(polynomial, part.start, part.width)
        difference = [a - b for a, b in zip_longest(part.polynomial, ours, fillvalue=0)]
        in_bernstein_basis = arb_mat([difference]) * _from_powers(len(difference) - 1)
        error = max(error, *(c.abs_upper() for c in in_bernstein_basis.entries()))
    return error


def _parts(formula: Formula, start: fmpq, width: fmpq) -> Iterator[_Part]:
    """The cell, cut wherever one piece of the formula gives way to the next."""
    starts, end = _starts_of_pieces(formula), start + width
    cuts = [start, *starts[bisect_right(starts, start) : bisect_left(starts, end)], end]
    for lo, hi in budget_in_force().in_time(pairwise(cuts)):
        polynomial = on_cell(KnownFormula("", 0, formula), lo, hi - lo, 0)
        yield _Part((lo - start) / width, (hi - lo) / width, polynomial)


@lru_cache(2**8)
def _starts_of_pieces(formula: Formula) -> list[fmpq]:
    return [flint_number(piece.cell.lo) for piece in taylor.pieces_of(formula)]


@cache
def _from_values() -> arb_mat:
    """From a polynomial's values at the nodes to its coefficients."""
    return arb_mat(fmpq_mat([[t**k for k in range(len(_NODES))] for t in _NODES]).inv())


@cache
def _from_powers(degree: int) -> arb_mat:
    rows = (bernstein_coefficients(power, degree) for power in range(degree + 1))
    return arb_mat([list(map(flint_number, row)) for row in rows])
