"""A quotient N/D as the objective, by the change of variables of Charnes and Cooper.

With a new column, the *scale*, that multiplies every constant, a point x becomes (x, 1)/D(x).
The divisor is then 1, and the weight of that equation is the bound.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.base.rationals import to_flint
from frlp_models.finite.lp import Vector
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.indexed.arrays import ABSENT, AT_LEAST, CONSTANT, GAIN, ArrayLP, Terms
from frlp_solvers.indexed.rounding import NoSuchSide, roughly
from frlp_solvers.indexed.solving import Found
from frlp_solvers.indexed.table import MINUS_ONE, ONE, ZERO

Solver = Callable[[ArrayLP, Wanted, Budget], Found]

_NONE = Fraction(0)
_FAR = 10**15  # along a ray, where the optimum is only approached


def solved_quotient(
    lp: ArrayLP, divisors: Mapping[int, int], wanted: Wanted, budget: Budget, solve: Solver
) -> Found:
    """`divisors` maps the row of D to 1. If D was rounded both ways, it maps that of −D to −1."""
    scale = len(lp.lower)

    def best_point(level: Fraction | None) -> Found:
        return solve(_for_excess(lp, divisors, level), ("point",), budget)

    found = solve(_scaled(lp, divisors), wanted, budget)
    if found.verdict == "infeasible":
        if (plain := best_point(None)).verdict == "infeasible":
            return plain
        raise NoSuchSide("the divisor of the objective is positive at no feasible point")
    if found.verdict == "unbounded":
        raise NoSuchSide(
            "the quotient seems to have no bound, or its divisor has a minimum or a maximum on "
            "the wrong side"
        )
    if found.weights is not None:
        weights = {i: weight for i, weight in found.weights.items() if i < len(lp.relations)}
        bound = -sum((sign * weights.get(row, _NONE) for row, sign in divisors.items()), _NONE)
        found = found._replace(weights=weights, most_gain=bound)
    if found.point is None:
        return found
    direction = {j: value for j, value in found.point.items() if j != scale}
    if size := found.point.get(scale):
        return found._replace(point={j: value / size for j, value in direction.items()})

    # The scale is 0, so the optimum is that of a ray, on which D grows at the rate 1.
    level = lp.value_of(GAIN, direction) - lp.value_of(GAIN, {})
    start = best_point(level)
    if start.verdict == "infeasible":
        return start
    if start.point is None:
        return found._replace(point=None, has_finished=start.has_finished)
    return found._replace(point=_along(direction, start.point, level, lp, min(divisors)))


def _scaled(lp: ArrayLP, divisors: Mapping[int, int]) -> ArrayLP:
    """A bound that is not 0 becomes a row."""
    table, scale, count = lp.table, len(lp.lower), len(lp.relations)
    terms = [
        lp.terms._replace(columns=np.where(lp.terms.columns == CONSTANT, scale, lp.terms.columns))
    ]
    terms += [Terms.of(row, CONSTANT, MINUS_ONE if s > 0 else ONE) for row, s in divisors.items()]
    for ends, sign, scaled_ends in (
        (lp.lower, ONE, table.negated(lp.lower)),
        (lp.upper, MINUS_ONE, lp.upper),
    ):
        columns = np.flatnonzero((ends != ABSENT) & (ends != ZERO))
        rows = count + np.arange(len(columns))
        terms += [Terms.of(rows, columns, sign), Terms.of(rows, scale, scaled_ends[columns])]
        count += len(columns)
    return ArrayLP(
        table,
        np.append(np.where(lp.lower == ZERO, ZERO, ABSENT), ZERO),
        np.append(np.where(lp.upper == ZERO, ZERO, ABSENT), ABSENT),
        np.append(lp.relations, np.full(count - len(lp.relations), AT_LEAST)),
        Terms.joined(terms).merged(table),
    )


def _along(ray: Vector, start: Vector, level: Fraction, lp: ArrayLP, divisor_row: int) -> Vector:
    """A point far enough along the ray. If the start has N = level·D, it attains the level."""
    divisor = lp.value_of(divisor_row, start)
    shortfall = max(level * divisor - lp.value_of(GAIN, start), _NONE)
    length = max(1 + int(shortfall * _FAR) - divisor, _NONE)
    return {j: start.get(j, _NONE) + length * ray.get(j, _NONE) for j in {*start, *ray}}


def _for_excess(lp: ArrayLP, divisors: Mapping[int, int], level: Fraction | None) -> ArrayLP:
    """The LP with N − level·D as its gain. With no level, it has no gain."""
    table, terms = lp.table, lp.terms
    parts = [terms.take(~np.isin(terms.rows, [GAIN, *divisors]))]
    if level is not None:
        _, columns, values = terms.take(terms.rows == min(divisors))
        costs = table.each(lambda value: -to_flint(level) * value, values)
        parts += [terms.take(terms.rows == GAIN), Terms.of(GAIN, columns, costs)]
    # The gain only steers, so it may be rounded if it has grown too long.
    return roughly(replace(lp, terms=Terms.joined(parts).merged(table)))
