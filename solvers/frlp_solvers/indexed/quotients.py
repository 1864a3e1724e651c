"""A quotient N/D as the objective, by the change of variables of Charnes and Cooper.

With a new column, the *scale*, that multiplies every constant, a point x becomes (x, 1)/D(x).
The divisor is then 1, and the weight of that equation is the bound.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from frlp_certify.indexed.numbers import exact
from frlp_models.base.budget import Budget
from frlp_models.finite.lp import Vector
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.indexed.arrays import ABSENT, AT_LEAST, CONSTANT, GAIN, ArrayLP, Terms
from frlp_solvers.indexed.rounding import NoSuchSide, below
from frlp_solvers.indexed.solving import Found, solved
from frlp_solvers.indexed.table import MINUS_ONE, ONE, ZERO

_FAR = 10**15  # along a ray, where the optimum is only approached


def solved_quotient(
    lp: ArrayLP, divisors: Mapping[int, int], wanted: Wanted, budget: Budget
) -> Found:
    """`divisors` has the row of D, with the sign 1. If D was rounded both ways, that of −D has −1."""
    scale = len(lp.lower)
    found = solved(_scaled(lp, divisors), wanted, budget)
    if found.verdict == "infeasible":
        if (plain := _best_excess(lp, divisors, None, budget)).verdict == "infeasible":
            return plain
        raise NoSuchSide("the divisor of the objective is positive at no feasible point")
    if found.verdict == "unbounded":
        raise NoSuchSide(
            "the quotient seems to have no bound, or its divisor has a minimum or a maximum on "
            "the wrong side"
        )
    if found.weights is not None:
        weights = {i: weight for i, weight in found.weights.items() if i < len(lp.relations)}
        bound = -sum((sign * weights.get(row, 0) for row, sign in divisors.items()), Fraction(0))
        found = found._replace(weights=weights, most_gain=bound)
    if found.point is None:
        return found
    direction = {j: value for j, value in found.point.items() if j != scale}
    if size := found.point.get(scale):
        return found._replace(point={j: value / size for j, value in direction.items()})
    return _along(direction, found, lp, divisors, budget)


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


def _along(
    ray: Vector, found: Found, lp: ArrayLP, divisors: Mapping[int, int], budget: Budget
) -> Found:
    """The scale is 0, so the optimum is that of a ray, on which D grows at the rate 1.

    It is attained if some point has N = level·D, and otherwise it is approached.
    """
    row = min(divisors)
    level = lp.value_of(GAIN, ray) - lp.value_of(GAIN, {})
    start = _best_excess(lp, divisors, level, budget)
    if start.verdict == "infeasible":
        return start
    if start.point is None:
        return found._replace(point=None, has_finished=start.has_finished)
    divisor = lp.value_of(row, start.point)
    shortfall = max(level * divisor - lp.value_of(GAIN, start.point), 0)
    length = max(1 + int(shortfall * _FAR) - divisor, 0)
    columns = {*start.point, *ray}
    return found._replace(
        point={j: start.point.get(j, 0) + length * ray.get(j, 0) for j in columns}
    )


def _best_excess(
    lp: ArrayLP, divisors: Mapping[int, int], level: Fraction | None, budget: Budget
) -> Found:
    """A point that has the most N − level·D. With no level, any point."""
    table, terms = lp.table, lp.terms
    parts = [terms.take(~np.isin(terms.rows, [GAIN, *divisors]))]
    if level is not None:
        _, columns, values = terms.take(terms.rows == min(divisors))
        costs = table.each(lambda value: -exact(level) * value, values)
        parts += [terms.take(terms.rows == GAIN), Terms.of(GAIN, columns, costs)]
    excess = Terms.joined(parts).merged(table)
    # It only steers, so a number that has grown too long can be rounded either way.
    values = table.each(lambda v: v if isinstance(v, fmpq) else below(v), excess.values)
    return solved(replace(lp, terms=excess._replace(values=values)), ("point",), budget)
