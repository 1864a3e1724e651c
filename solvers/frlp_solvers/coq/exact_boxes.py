"""Settling a box on which the slack touches zero, by the exact test of library/Bernstein.v."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.base.rationals import to_flint
from frlp_solvers.coq.axes import Segment
from frlp_solvers.coq.multipliers import Numbers, least_multipliers, relaxed

_MOST_GAPS = 3  # in one product


class Multiple(NamedTuple):
    """A polynomial that is ≥ 0 on the box, times the gaps of some conditions."""

    conditions: tuple[int, ...]
    polynomial: fmpq_mpoly


class ExactBox:
    """A box that holds no knot, so that the slack is one polynomial on it."""

    def __init__(self, points: Sequence[str], box: Sequence[Segment]) -> None:
        self._box = box
        self._ring = fmpq_mpoly_ctx.get(tuple(points), "lex")
        self._points = dict(zip(points, self._ring.gens(), strict=True))

    def multiples(
        self, coefficients: Sequence[Fraction], conditions: Sequence[Condition]
    ) -> list[Multiple] | None:
        """What to subtract from the slack so that it passes the test, or None."""
        slack = self._ring.constant(0)
        for k, coefficient in enumerate(coefficients):
            slack += to_flint(coefficient) * prod(self._factors(k))
        gaps = (self._argument(above) - self._argument(below) for below, above in conditions)
        cutting = {k: gap for k, gap in enumerate(gaps) if self._bernstein([gap]).min() < 0}
        return self._multiples(slack, cutting, _MOST_GAPS)

    def _factors(self, product: int) -> list[fmpq_mpoly]:
        factors = []
        for segment, x in zip(self._box, self._points.values(), strict=True):
            formula = segment.formulas[product]
            assert formula is not None
            powers = (c * x**k for k, c in enumerate(formula.polynomial.coeffs()))
            factors.append(sum(powers, self._ring.constant(0)))
        return factors

    def _argument(self, x: Argument) -> fmpq_mpoly:
        offset = self._ring.constant(to_flint(x.offset))
        return offset if x.is_constant else offset + x.sign * self._points[x.point]

    def _multiples(
        self, slack: fmpq_mpoly, gaps: Mapping[int, fmpq_mpoly], most_gaps: int
    ) -> list[Multiple] | None:
        constants = self._constant_multiples(slack, gaps)
        if constants is not None or not most_gaps:
            return constants
        # The slack is its value on a condition's face, plus the gap times a quotient.
        for k, gap in gaps.items():
            others = {j: other for j, other in gaps.items() if j != k}
            for on_face in self._on_face(slack, gap):
                if (of_face := self._multiples(on_face, others, most_gaps)) is None:
                    continue
                quotient = (slack - on_face) / gap
                if (of_quotient := self._multiples(quotient, gaps, most_gaps - 1)) is None:
                    continue
                used = (m.polynomial * prod(gaps[j] for j in m.conditions) for m in of_quotient)
                rest = Multiple((), quotient - sum(used))
                return of_face + [Multiple((k, *js), m) for js, m in (*of_quotient, rest)]
        return None

    def _constant_multiples(
        self, slack: fmpq_mpoly, gaps: Mapping[int, fmpq_mpoly]
    ) -> list[Multiple] | None:
        rows = self._bernstein([slack, *gaps.values()])
        of_slack, of_gaps = rows[:1], rows[1:, None]
        multipliers = least_multipliers(of_slack, of_gaps)
        if relaxed(of_slack, of_gaps, multipliers).min() < 0:
            return None
        constants = zip(gaps, multipliers[:, 0], strict=True)
        return [Multiple((k,), self._ring.constant(m)) for k, m in constants if m != 0]

    def _on_face(self, slack: fmpq_mpoly, gap: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The slack where the gap is zero, with each of the gap's points eliminated in turn."""
        xs = self._ring.gens()
        rates = [gap.derivative(k) for k in range(len(xs))]
        return [
            slack.compose(*xs[:k], xs[k] - gap / rate, *xs[k + 1 :])
            for k, rate in enumerate(rates)
            if not rate.is_zero()
        ]

    def _bernstein(self, polynomials: Sequence[fmpq_mpoly]) -> Numbers:
        """One row of coefficients for each, in the same degrees, up to the same positive factors.

        Coq may work in higher degrees, which keeps nonnegative coefficients so.
        """
        by_point = zip(*(p.degrees() for p in polynomials), strict=True)
        degrees = [max(0, *map(int, of_point)) for of_point in by_point]
        table = np.full((len(polynomials), *(d + 1 for d in degrees)), fmpq(0), dtype=object)
        for row, polynomial in zip(table, polynomials, strict=True):
            for powers, coefficient in polynomial.terms():
                row[tuple(map(int, powers))] = coefficient
        for segment, degree in zip(self._box, degrees, strict=True):
            table = np.tensordot(table, _change_of_basis(segment, degree), axes=(1, 0))
        return table.reshape(len(polynomials), -1)


def _change_of_basis(segment: Segment, degree: int) -> Numbers:
    """Row k has the coefficients of (lo + hi·s)^k (1 + s)^(degree − k)."""
    x, one = fmpq_poly([to_flint(segment.lo), to_flint(segment.hi)]), fmpq_poly([1, 1])
    return np.array(
        [(x**k * one ** (degree - k)).coeffs() for k in range(degree + 1)], dtype=object
    )
