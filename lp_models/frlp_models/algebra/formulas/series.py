"""A defined formula as a polynomial on each of some cells, by Taylor's formula.

A polynomial is in z, which runs from 0 to 1 across its cell. Its coefficients are fmpqs or Arb
balls: at each z, the true value is that of the polynomial for some coefficients within the balls.
At a corner, or at the end of a root, there is no series. There a narrow cell gets a single ball.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from heapq import heappop, heappush
from math import inf
from typing import Any, NamedTuple, assert_never

from flint import arb, ctx, fmpq

from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.cells import WHOLE, Cell, contenders, polynomial_range
from frlp_models.algebra.formulas.parts import Formula
from frlp_models.algebra.formulas.ranges import PRECISION, Range, flint_range
from frlp_models.algebra.series import exp_series
from frlp_models.base.errors import Undecided
from frlp_models.base.rationals import to_flint
from frlp_models.base.time_limit import budget_in_force

DEGREE = 10
_MOST_CELLS = 1500
_NARROWEST = Fraction(1, 2**84)  # enough for a square root to reach the accuracy
_SAMPLED = [Fraction(k, 16) for k in range(1, 16, 2)]
_LARGEST = Fraction(10**300)

Series = list[Any]  # from the constant up
ValuesOn = Callable[[Formula, Cell], Range]  # holds all values of a formula on a cell


class Piece(NamedTuple):
    cell: Cell
    coefficients: Series
    error: float  # roughly. It only decides which cell to cut next
    winners: tuple[int, ...] | None  # the option that each maximum is here; None if not smooth

    @property
    def size(self) -> float:
        """Roughly, where it starts."""
        return float(arb(self.coefficients[0]).abs_lower()) if self.error < inf else 0


class _NotSmooth(Exception):
    """The formula may lack a derivative somewhere in the cell."""


def area_within(piece: Piece, end: Fraction) -> Any:
    """As z^k keeps its sign, a coefficient that moves within a ball integrates to one in it."""
    z = to_flint((end - piece.cell.lo) / piece.cell.width)
    terms = (c * z ** (k + 1) / (k + 1) for k, c in enumerate(piece.coefficients))
    return sum(terms) * to_flint(piece.cell.width)


def sampled_sizes(formula: Formula, values_on: ValuesOn) -> list[float]:
    """Its size at some places, leaving out its zeros. They only say what accuracy to ask for."""
    ranges = (values_on(formula, Cell(place, place)) for place in _SAMPLED)
    ends = (r.lo if r.lo > 0 else -r.hi for r in ranges)
    return [float(end) for end in ends if 1 / _LARGEST < end < _LARGEST] or [1.0]


def refined(
    formula: Formula, values_on: ValuesOn, excess: Callable[[Piece], float], degree: int = DEGREE
) -> list[Piece]:
    """The worst cell is cut, until no excess is above 1."""
    worst_first: list[tuple[float, Cell, Piece]] = []

    def add(cell: Cell) -> None:
        budget_in_force().check()
        piece = _piece(formula, cell, values_on, degree)
        heappush(worst_first, (-excess(piece) if cell.width > _NARROWEST else 0, cell, piece))

    with ctx.workprec(PRECISION):
        add(WHOLE)
        while worst_first[0][0] < -1 and len(worst_first) < _MOST_CELLS:
            for half in heappop(worst_first)[1].halves():
                add(half)
    pieces = sorted((piece for _, _, piece in worst_first), key=lambda piece: piece.cell)
    if not all(piece.error < inf for piece in pieces):
        raise Undecided("a formula is too large or too steep to enclose")
    return pieces


def _piece(formula: Formula, cell: Cell, values_on: ValuesOn, degree: int) -> Piece:
    """Taylor's formula: the last coefficient is that of an expansion somewhere in the cell."""
    try:
        anywhere = _Expansion(values_on, degree, cell, about=cell)
        *_, last = anywhere.series(formula)
        *first, _ = _Expansion(values_on, degree, cell, about=Cell(cell.lo, cell.lo)).series(
            formula
        )
        coefficients, winners = [*first, last], tuple(anywhere.winners)
    except _NotSmooth:
        values = values_on(formula, cell)
        last = flint_range(values) if values.is_bounded else arb("nan")
        coefficients, winners = _padded([last], degree), None
    if not all(arb(c).is_finite() for c in coefficients):
        return Piece(cell, coefficients, inf, winners)
    return Piece(cell, coefficients, float(arb(last).rad()), winners)


@dataclass
class _Expansion:
    """Holds the Taylor coefficients in z, about each place of `about`, which is in the cell."""

    values_on: ValuesOn
    degree: int
    cell: Cell
    about: Cell
    winners: list[int] = field(default_factory=list)

    def series(self, formula: Formula) -> Series:
        if isinstance(formula, parts.Pi) or parts.is_constant(formula):
            return _padded([_number(self.values_on(formula, WHOLE))], self.degree)
        match formula:
            case parts.Polynomial():
                return self._of_polynomial(formula)
            case parts.Sum(operands):
                return list(map(sum, zip(*map(self.series, operands), strict=True)))
            case parts.Product(operands):
                return reduce(_product, map(self.series, operands))
            case parts.Raised(base, exponent):
                return _raised(self.series(base), exponent)
            case parts.Exp(operand):
                return exp_series(self.series(operand), self.degree)
            case parts.Log(operand):
                return _log(self.series(operand))
            case parts.Sine(angle):
                waves = formula, parts.cosine(angle)
                sine, cosine = (_number(self.values_on(wave, self.about)) for wave in waves)
                return _sine(self.series(angle), sine, cosine)
            case parts.Greatest(options):
                first, *others = contenders([self.values_on(o, self.cell) for o in options])
                if others:
                    raise _NotSmooth
                self.winners.append(first)
                return self.series(options[first])
            case parts.Area():
                slope = self.series(parts.slope_of(formula))
                width = to_flint(self.cell.width)
                higher = [c * width / k for k, c in enumerate(slope[:-1], 1)]
                return [_number(self.values_on(formula, self.about)), *higher]
        assert_never(formula)

    def _of_polynomial(self, polynomial: parts.Polynomial) -> Series:
        series, scale = [], Fraction(1)
        for k in range(min(polynomial.degree, self.degree) + 1):
            series.append(_number(polynomial_range(polynomial, self.about)) * to_flint(scale))
            polynomial, scale = polynomial.derivative(), scale * self.cell.width / (k + 1)
        return _padded(series, self.degree)


def _product(a: Series, b: Series) -> Series:
    return [sum(a[j] * b[n - j] for j in range(n + 1)) for n in range(len(a))]


def _log(a: Series) -> Series:
    """If u = log(a) then a·u′ = a′."""
    if not a[0] > 0:
        raise _NotSmooth
    u = [arb(a[0]).log()]
    for n in range(1, len(a)):
        u.append((n * a[n] - sum(j * u[j] * a[n - j] for j in range(1, n))) / (n * a[0]))
    return u


def _sine(a: Series, sine: Any, cosine: Any) -> Series:
    """If u = sin(a) and v = cos(a) then u′ = v·a′ and v′ = −u·a′. Their first terms are given."""
    u, v = [sine], [cosine]
    for n in range(1, len(a)):
        u.append(sum(j * a[j] * v[n - j] for j in range(1, n + 1)) / n)
        v.append(-sum(j * a[j] * u[n - j] for j in range(1, n + 1)) / n)
    return u


def _raised(a: Series, exponent: Fraction) -> Series:
    """If u = a^k then a·u′ = k·a′·u. A whole power of what may be zero is multiplied out."""
    is_whole, k = exponent.denominator == 1, to_flint(exponent)
    if is_whole and exponent >= 0:
        return _by_squaring(a, int(exponent))
    if not (a[0] > 0 or (is_whole and a[0] < 0)):
        raise _NotSmooth
    u = [arb(a[0]) ** int(exponent) if is_whole else (arb(a[0]).log() * k).exp()]
    for n in range(1, len(a)):
        total = sum((k * j - (n - j)) * a[j] * u[n - j] for j in range(1, n + 1))
        u.append(total / (n * a[0]))
    return u


def _by_squaring(a: Series, power: int) -> Series:
    if power == 0:
        return _padded([fmpq(1)], len(a) - 1)
    half = _by_squaring([arb(c) for c in a], power // 2)  # exact numbers would grow too long
    square = _product(half, half)
    return _product(square, a) if power % 2 else square


def _number(values: Range) -> Any:
    if not values.is_bounded:
        raise _NotSmooth
    return flint_range(values)


def _padded(coefficients: Sequence[Any], degree: int) -> Series:
    return [*coefficients, *[fmpq(0)] * (degree + 1 - len(coefficients))]
