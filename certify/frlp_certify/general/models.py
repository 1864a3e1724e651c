"""Taylor models on the unit cube.

A model *holds* a function f if |f − middle| ≤ radius all over the cube. Both are exact polynomials,
and the radius has no negative coefficient. It is 0 for as long as all is polynomial. Otherwise each
of its terms multiplies a monomial, so it can vanish on a face, and at the corner 0, the *anchor*.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from frlp_certify.general import polynomials
from frlp_certify.general.doubts import Blame, Kink, Scores, added, joined
from frlp_certify.general.numbers import MOST_EXACT_BITS, Real, middle_and_radius, rough
from frlp_certify.general.polynomials import Bounds

_ORDERS = 10, 10, 7, 5, 4, 3  # by the number of axes
_MOST_EXACT_DEGREE = 130
_MOST_EXACT_TERMS = 3000
_ROUNDING = fmpq(1, 2**40)


@dataclass(frozen=True)
class Model:
    middle: fmpq_mpoly
    radius: fmpq_mpoly
    blame: Blame = field(default_factory=dict)

    @staticmethod
    def exactly(polynomial: fmpq_mpoly) -> "Model":
        return Model(polynomial, polynomial * 0)

    @staticmethod
    def constant(ring: fmpq_mpoly_ctx, value: Real) -> "Model":
        middle, radius = middle_and_radius(value)
        return Model(ring.constant(middle), ring.constant(radius))

    @staticmethod
    def between(ring: fmpq_mpoly_ctx, lo: fmpq, hi: fmpq, kinks: Sequence[Kink]) -> "Model":
        """Of any function whose values lie between the two."""
        radius = (hi - lo) / 2
        blame = {kink: rough(radius) / len(kinks) for kink in kinks if radius}
        return Model(ring.constant(lo + radius), ring.constant(radius), blame)

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return self.middle.context()

    @property
    def is_exact(self) -> bool:
        return self.radius.is_zero()

    @property
    def is_zero(self) -> bool:
        return self.is_exact and self.middle.is_zero()

    @property
    def lower(self) -> fmpq_mpoly:
        return self.middle - self.radius

    @property
    def upper(self) -> fmpq_mpoly:
        return self.middle + self.radius

    @cached_property
    def bounds(self) -> Bounds:
        if self.is_exact:
            return polynomials.bounds(self.middle)
        return self.least, polynomials.bounds(self.upper)[1]

    @cached_property
    def least(self) -> fmpq:
        return self.bounds[0] if self.is_exact else polynomials.bounds(self.lower)[0]

    @cached_property
    def crude_bounds(self) -> Bounds:
        """Wider than `bounds`, and quicker."""
        lo, hi = polynomials.crude_bounds(self.middle)
        return lo - self.error, hi + self.error

    @cached_property
    def error(self) -> fmpq:
        """The greatest radius."""
        return polynomials.at_far_corner(self.radius)

    @cached_property
    def majorant(self) -> fmpq_mpoly:
        return polynomials.majorant(self.middle)

    @property
    def at_anchor(self) -> Bounds:
        middle, radius = polynomials.at_anchor(self.middle), polynomials.at_anchor(self.radius)
        return middle - radius, middle + radius

    def is_nonnegative(self) -> bool:
        return self.crude_bounds[0] >= 0 or (self.at_anchor[0] >= 0 and self.least >= 0)

    def is_positive(self) -> bool:
        return self.crude_bounds[0] > 0 or (self.at_anchor[0] > 0 and self.least > 0)

    def __neg__(self) -> "Model":
        return Model(-self.middle, self.radius, self.blame)

    def __add__(self, other: "Model | fmpq") -> "Model":
        if not isinstance(other, Model):
            return Model(self.middle + other, self.radius, self.blame)
        blame = self.blame or other.blame
        if self.blame and other.blame:
            blame = joined((self.blame, 1.0), (other.blame, 1.0))
        return Model(self.middle + other.middle, self.radius + other.radius, blame)

    def __sub__(self, other: "Model | fmpq") -> "Model":
        return self + -other

    def __mul__(self, other: "Model | fmpq") -> "Model":
        if isinstance(other, Model):
            return self.times(other).tidied()
        blame = self.blame and joined((self.blame, abs(rough(other))))
        return Model(self.middle * other, self.radius * abs(other), blame)

    def times(self, other: "Model") -> "Model":
        """The product, with nothing dropped."""
        radius = self.radius * other.radius
        blames = []
        for first, second in (self, other), (other, self):
            if not first.is_exact:
                radius += first.radius * second.majorant
            if first.blame:
                blames.append((first.blame, second.size))
        return Model(self.middle * other.middle, radius, joined(*blames))

    def __pow__(self, exponent: int) -> "Model":
        if exponent <= 1:
            return self if exponent else Model.constant(self.ring, fmpq(1))
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def on_face(self, axis: int, end: int) -> "Model":
        return Model(self.middle.subs({axis: end}), self.radius.subs({axis: end}), self.blame)

    def times_monomial(self, monomial: fmpq_mpoly) -> "Model":
        return Model(self.middle * monomial, self.radius * monomial, self.blame)

    def over_monomial(self, monomial: fmpq_mpoly) -> "Model":
        """It must divide both the middle and the radius."""
        return Model(self.middle / monomial, self.radius / monomial, self.blame)

    @property
    def order(self) -> int:
        """The degree that is worth keeping."""
        return _ORDERS[min(len(polynomials.axes_of(self.middle)), len(_ORDERS) - 1)]

    def tidied(self) -> "Model":
        """An exact model stays as it is, unless it has grown very large."""
        middle = self.middle
        if self.is_exact and (middle.is_zero() or _is_small(middle)):
            return self
        return self.shortened(self.order)

    def shortened(self, order: int) -> "Model":
        """The order counts from the monomial that all terms share."""
        if self.is_zero:
            return self
        shared = polynomials.common_monomial(self.middle, self.radius)
        middle, radius = polynomials.shortened(self.middle / shared, self.radius / shared, order)
        return Model(middle * shared, radius * shared, self.blame)

    # What follows only steers.

    @property
    def size(self) -> float:
        return max(abs(rough(end)) for end in self.crude_bounds)

    def may_hide_zero(self, insists: bool = False) -> bool:
        """At the anchor. Unless the caller insists, a model that is merely loose does not count."""
        lo, hi = self.at_anchor
        if self.is_exact or not lo <= 0 <= hi:
            return False
        if insists or abs(lo + hi) <= (hi - lo) * _ROUNDING:
            return True
        variation = polynomials.at_far_corner(self.majorant) - abs(lo + hi) / 2
        return hi - lo <= (variation or 1) * _ROUNDING

    def blaming(self, blame: Blame) -> "Model":
        return replace(self, blame=blame)

    def error_scores(self) -> Scores:
        """How much of the radius is due to the width of each axis."""
        of_kinks = (
            {axis: error * kink.share(axis) for axis in kink.spread}
            for kink, error in self.blame.items()
        )
        return added([_by_axis(self.radius), *of_kinks])

    def bend_scores(self) -> Scores:
        """How far the middle is from straight along each axis."""
        return added(
            {axis: abs(rough(c)) / 4 for axis, power in enumerate(powers) if power > 1}
            for powers, c in polynomials.terms(self.middle)
        )

    def spread(self) -> Scores:
        """How much of the width of its range is due to each axis."""
        return added([_by_axis(self.middle), self.error_scores()])


def _is_small(polynomial: fmpq_mpoly) -> bool:
    return (
        polynomial.total_degree() <= _MOST_EXACT_DEGREE
        and len(polynomial) <= _MOST_EXACT_TERMS
        and polynomial.leading_coefficient().height_bits() <= 4 * MOST_EXACT_BITS
    )


def _by_axis(polynomial: fmpq_mpoly) -> Scores:
    """The size of each term, shared among its axes."""
    scores: Scores = {}
    for powers, coefficient in polynomials.terms(polynomial):
        size = abs(rough(coefficient)) / (int(sum(powers)) or 1)
        for axis, power in enumerate(powers):
            if power:
                scores[axis] = scores.get(axis, 0.0) + size * int(power)
    return scores
