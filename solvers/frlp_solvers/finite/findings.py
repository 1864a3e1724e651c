"""The best feasible point, dual weights or proof of no optimum that a search has found so far."""

import math
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.finite import proof
from frlp_certify.finite.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits
from frlp_models.finite.lp import FiniteLP, Vector
from frlp_models.statement.bound_text import bracket_text
from frlp_solvers.finite.simplex import Evidence
from frlp_solvers.finite.systems import Kind

_SHORT_BITS = 200  # of a claim that is not the optimum itself
_CLAIM_DIGITS = 18


class Side(NamedTuple):
    value: Fraction
    vector: Vector


class Findings:
    """Takes evidence from anywhere, and keeps only what `proof` accepts and a file can hold."""

    def __init__(self, lp: FiniteLP, *, is_auxiliary: bool = False) -> None:
        self.lp, self._is_auxiliary = lp, is_auxiliary
        self.point: Side | None = None
        self.weights: Side | None = None
        self.contradiction: Vector | None = {} if proof.crossed(lp) else None
        self.ray: Vector | None = None

    def offer(self, evidence: Evidence, budget: Budget) -> bool:
        """Whether the evidence holds."""
        lp, (kind, vector) = self.lp, evidence
        if not all(map(fits, vector.values())):
            return False
        try:
            if kind == "point":
                side = Side(proof.value_at(lp, vector, budget), vector)
                if not self.point or lp.sign * (side.value - self.point.value) > 0:
                    self.point = side
            elif kind == "weights":
                side = Side(proof.bound_from(lp, vector, budget), vector)
                if not self.weights or lp.sign * (side.value - self.weights.value) < 0:
                    self.weights = side
            elif kind == "contradiction":
                proof.show_infeasible(lp, vector, budget)
                self.contradiction = vector
            else:
                proof.show_improving(lp, vector, budget)
                self.ray = vector
        except (proof.Flaw, InputError):
            return False
        return True

    def side(self, kind: Kind) -> Side | None:
        return self.point if kind == "point" else self.weights

    def is_near(self, kind: Kind, gain: Fraction, part: Fraction) -> bool:
        """Whether that side, as a maximum with no constant, is within a part of the gain."""
        side, lp = self.side(kind), self.lp
        return side is not None and abs(lp.sign * (side.value - lp.constant) - gain) <= part * abs(
            gain
        )

    @property
    def sides_meet(self) -> bool:
        return bool(self.point and self.weights and self.point.value == self.weights.value)

    def summary(self) -> str:
        """The bounds so far, for a line of progress."""
        if self._is_auxiliary or not (self.point or self.weights):
            return ""
        ends = (
            None if side is None else side.value
            for side in (self.point, self.weights)[:: self.lp.sign]
        )
        return bracket_text(*ends)

    def report(self, doing: str, budget: Budget) -> None:
        budget.check(f"{summary}: {doing}" if (summary := self.summary()) else doing)

    @property
    def has_no_optimum(self) -> bool:
        return self.contradiction is not None or bool(self.ray and self.point)

    def certificate(self) -> Certificate | None:
        lp, point, weights = self.lp, self.point, self.weights
        if self.contradiction is not None:
            return Certificate(lp, "infeasible", weights=self.contradiction)
        if self.ray and point:
            return Certificate(lp, "unbounded", point=point.vector, ray=self.ray)
        low, high = (point, weights)[:: lp.sign]
        lower, upper = low and shortened_down(low.value), high and -shortened_down(-high.value)
        if low and self.sides_meet and fits(low.value):
            lower = upper = low.value
        lower, upper = (end if end is not None and fits(end) else None for end in (lower, upper))
        if lower is None and upper is None:
            return None
        return Certificate(
            lp, None, lower, upper, point and point.vector, weights and weights.vector
        )


def shortened_down(value: Fraction) -> Fraction:
    above, below = value.numerator.bit_length(), value.denominator.bit_length()
    if above + below <= _SHORT_BITS:
        return value
    unit = Fraction(10) ** ((above - below) * 3 // 10 - _CLAIM_DIGITS)
    return math.floor(value / unit) * unit
