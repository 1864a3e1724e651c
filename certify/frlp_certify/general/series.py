"""exp, log, powers, sin and cos of a model, by Taylor's formula with Lagrange's remainder."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, prod

from flint import arb, fmpq

from frlp_certify.general import polynomials
from frlp_certify.general.doubts import Kink, NotShown, joined
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import (
    Real,
    at_least_size_of,
    range_between,
    rational_power,
    rough,
)
from frlp_models.algebra.formulas.ranges import Range, range_of_pi
from frlp_models.base.rationals import to_flint, to_fraction

_LEAST_ORDER = 3
_NEGLIGIBLE = 2.0**-16  # of a tolerance


class Elementary(ABC):
    @abstractmethod
    def coefficient(self, x: fmpq, k: int) -> Real:
        """Its k-th derivative at x, over k!."""

    @abstractmethod
    def values(self, operand: Range) -> Range: ...

    def largest(self, lo: fmpq, hi: fmpq, k: int) -> fmpq:
        """At least the size of that coefficient from lo to hi. Here, its size is monotone."""
        return max(at_least_size_of(self.coefficient(x, k)) for x in (lo, hi))


@dataclass(frozen=True)
class Exponential(Elementary):
    def coefficient(self, x: fmpq, k: int) -> Real:
        return (arb(x).exp() if x else fmpq(1)) / factorial(k)

    def values(self, operand: Range) -> Range:
        return operand.exp()


@dataclass(frozen=True)
class Logarithm(Elementary):
    def coefficient(self, x: fmpq, k: int) -> Real:
        return -((-1 / x) ** k) / k if k else arb(x).log()

    def values(self, operand: Range) -> Range:
        return operand.log()


@dataclass(frozen=True)
class Raising(Elementary):
    """Its series is for a base above 0."""

    exponent: fmpq

    def coefficient(self, x: fmpq, k: int) -> Real:
        binomial = prod((self.exponent - j for j in range(k)), start=fmpq(1, factorial(k)))
        power = rational_power(x, self.exponent - k)
        return (arb(x) ** arb(self.exponent - k) if power is None else power) * binomial

    def values(self, operand: Range) -> Range:
        return operand.raised(to_fraction(self.exponent))


@dataclass(frozen=True)
class Wave(Elementary):
    """The sine, ahead by this many quarters of a turn."""

    quarters: int

    def coefficient(self, x: fmpq, k: int) -> Real:
        sine, cosine = arb(x).sin_cos() if x else (fmpq(0), fmpq(1))
        return (sine, cosine, -sine, -cosine)[(self.quarters + k) % 4] / factorial(k)

    def values(self, operand: Range) -> Range:
        half_turns = operand.times(range_of_pi().raised(Fraction(-1)))
        return half_turns.plus(Range.at(Fraction(self.quarters, 2))).sin_pi()

    def largest(self, lo: fmpq, hi: fmpq, k: int) -> fmpq:
        return fmpq(1, factorial(k))


EXP, LOG, SIN, COS = Exponential(), Logarithm(), Wave(0), Wave(1)


def composed(function: Elementary, operand: Model, tolerance: float) -> Model:
    """For a logarithm or a power, the operand must be shown to be positive.

    The series ends early once its remainder is far below the tolerance.
    """
    lo, hi = operand.crude_bounds
    if isinstance(function, Logarithm | Raising) and not 2 * lo > hi:
        lo, hi = (lo, hi) if operand.bounds[0] < lo else operand.bounds
    try:
        if series := _by_series(function, operand, lo, hi, tolerance):
            return series
    except NotShown:  # a derivative is too large, though the values may not be
        pass
    values = function.values(range_between(lo, hi) if lo > 0 else range_between(*operand.bounds))
    return within(values, operand, Kink(operand.spread()))


def within(values: Range, operand: Model, kink: Kink) -> Model:
    """The model that knows only a range. It is in the operand's ring."""
    if not values.is_bounded:
        raise NotShown("a term may be unbounded, or is too large", kink)
    lo, hi = map(to_flint, values.ends())
    return Model.between(operand.ring, lo, hi, [kink])


def _by_series(
    function: Elementary, operand: Model, lo: fmpq, hi: fmpq, tolerance: float
) -> Model | None:
    """About the value at the anchor. None if the box is too wide for that to pay."""
    ring, centre = operand.ring, polynomials.at_anchor(operand.middle)
    step = Model.exactly(operand.middle - centre)
    slope = function.largest(lo, hi, 1)
    if not operand.is_exact and 2 * function.largest(lo, hi, 2) * operand.error > slope:
        return None
    series = Model.constant(ring, function.coefficient(centre, 0))
    if not step.is_zero:
        reach = polynomials.at_far_corner(step.majorant)
        negligible = tolerance * _NEGLIGIBLE * rough(slope * reach)
        for order in range(_LEAST_ORDER, step.order + 1):
            last = function.largest(lo, hi, order + 1)
            remainder = last * reach ** (order + 1)
            if rough(remainder) <= negligible:
                break
        if 2 * remainder > slope * (hi - lo):
            return None
        tail = Model(ring.constant(0), step.majorant * last)
        for k in range(order, 0, -1):  # Horner's rule; k − 1 more factors of the step will follow
            tail = (tail + Model.constant(ring, function.coefficient(centre, k))).times(step)
            tail = tail.shortened(order - k + 1)
        series += tail
    # So far it holds the function of the middle. The mean value theorem covers the radius.
    blame = joined((operand.blame, rough(slope)))
    return Model(series.middle, series.radius + operand.radius * slope, blame)
