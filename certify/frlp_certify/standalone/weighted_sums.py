"""The weighted sum of the rows

A row is the mean of a slack over its sites. For all unknowns that meet the statement, that mean
is >= 0, and so is the weighted sum of all rows (format.md, Proof by weights).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .arguments import Argument, AtPoint, Point
from .bernstein import Span
from .ceilings import Ceiling, Group, Row
from .integrals import Integration, integrate
from .linear_bounds import exact_sum, greatest_product
from .measures import Measure, U, measure_of_atoms, rational
from .numbers import ZERO, size_checked
from .outcomes import Refuted
from .signs import check_factors
from .statements import Statement
from .suprema import Estimates, family_of, supremum
from .terms import Operation, Terms, Unknown, shape_terms


class WeightedSum(NamedTuple):
    """If the objective is t, then this is >= 0:

    constant + sum of c * scalar + sum of the integral of f against its measure - W * sign * t.
    """

    constant: Fraction
    scalars: Mapping[str, Fraction]
    measures: Mapping[str, Measure]
    goal_weight: Fraction  # W, which is > 0

    def bound(self, statement: Statement, estimates: Estimates) -> Fraction | None:
        """With OVERESTIMATES, sign * t is at most this. None is infinite."""
        summands: list[Fraction | None] = [self.constant]
        for name, c in self.scalars.items():
            lo, hi, _ = family_of(statement.unknowns[name])
            summands.append(greatest_product(c, lo, hi))
        for name, measure in self.measures.items():
            summands.append(supremum(statement.unknowns[name], measure, estimates))
        finite = [summand for summand in summands if summand is not None]
        return exact_sum(finite) / self.goal_weight if len(finite) == len(summands) else None


def weighted_sum(ceiling: Ceiling) -> WeightedSum:
    coefficients: dict[Unknown | None, Fraction] = defaultdict(Fraction)
    goal_weight = ZERO
    for group in ceiling.groups:
        check_group(group, ceiling.knots)
        for row in group.rows:
            for monomial, number in mean_of(group.case.slack, row.sites):
                if monomial.points():
                    raise ArithmeticError("a point is left in a mean")
                total = coefficients[monomial.unknown] + row.weight * rational(number)
                coefficients[monomial.unknown] = size_checked(total)
        if group.constraint.name is None:
            # The goal's slack is sign * (objective - t), and the group has it with t = 0.
            goal_weight += exact_sum(row.weight for row in group.rows)
    if goal_weight <= 0:
        raise Refuted("the goal has no weight")

    of_unknowns = {unknown: c for unknown, c in coefficients.items() if unknown is not None}
    scalars = {unknown.name: c for unknown, c in of_unknowns.items() if not unknown.slots}
    of_functions = {unknown: c for unknown, c in of_unknowns.items() if unknown.slots}
    measures = measures_of(of_functions, ceiling.knots)
    return WeightedSum(coefficients[None], scalars, measures, goal_weight)


def check_group(group: Group, knots: Sequence[Fraction]) -> None:
    """Each row's weight times its slack is >= 0 on the row's sites, by fact B about minima."""
    title = group.constraint.title()
    for row in group.rows:
        if row.weight < 0 and group.constraint.relation != "==":
            raise Refuted(f"a weight of {title} is negative")
        for a, b in group.case.conditions:
            if a != b and span_on(row, a).hi > span_on(row, b).lo:
                raise Refuted(f"a row of {title} is outside its domain")
    for unknown in group.case.slack.unknowns():
        for argument, _ in unknown.slots:
            if not isinstance(argument, AtPoint) and argument not in knots:
                raise Refuted(f"an argument in {title} is not a knot of the ceiling")
    check_factors(group.case, title)


def span_on(row: Row, x: Argument) -> Span:
    """The values that the argument takes on the row's sites."""
    if not isinstance(x, AtPoint):
        return Span(x, x)
    site = row.sites[x.point]
    return Span(1 - site.hi, 1 - site.lo) if x.is_mirrored else site


def mean_of(slack: Terms, sites: Mapping[Point, Span]) -> Terms:
    """The mean, when each point is spread evenly and independently over its site."""
    mean = slack.substituted({point: lo for point, (lo, hi) in sites.items() if lo == hi})
    for point, (lo, hi) in sites.items():
        if lo < hi:
            mean = integrate(mean, point, lo, hi).scaled(1 / (hi - lo))
    return mean


def measures_of(
    coefficients: Mapping[Unknown, Fraction], knots: Sequence[Fraction]
) -> dict[str, Measure]:
    """Writes a sum of values at knots, of functions and their integrals, as one measure each."""
    atoms: dict[tuple[str, Sequence[Operation]], dict[Fraction, Fraction]] = defaultdict(dict)
    for (name, (slot,)), coefficient in coefficients.items():
        if isinstance(slot.argument, AtPoint):
            raise ArithmeticError("a point is left in a mean")
        atoms[name, slot.operations][slot.argument] = coefficient

    measures: dict[str, Measure] = {}
    for (name, operations), own_atoms in atoms.items():
        measure = measure_of_atoms(knots, own_atoms)
        for operation in reversed(operations):  # The outermost integral is undone first.
            if not isinstance(operation, Integration):
                raise ArithmeticError("a ceiling meets an operation that is no integral")
            measure = measure.through_integral(shape_terms(U, operation.multiplier))
        measures[name] = measures[name].plus(measure) if name in measures else measure
    return measures
