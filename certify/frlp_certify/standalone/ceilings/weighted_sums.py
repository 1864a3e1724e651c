"""The weighted sum of the rows

A row is the mean of a slack over its sites. For all unknowns that meet the statement, that mean
is >= 0, and so is the weighted sum of all rows (format-ceiling.md).
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Point
from ..algebra.integrals import Integration
from ..algebra.terms import Monomial, Terms, monomial_of
from ..basics.intervals import Interval, Number, ends_of, times, upper_end
from ..basics.linear_bounds import exact_sum
from ..basics.numbers import ZERO, size_checked
from ..statement.expressions import Call
from ..statement.statements import Statement
from .cell_polynomials import is_curve
from .images import Images
from .means import Means, Piece, enclosed, on_cells
from .plain_curves import without_lifts
from .row_rules import check_group
from .single_operations import with_single_operations
from .suprema import least_finite, supremum
from .weights import Ceiling, Group, Site

OF_A_SCALAR = Piece(())


class WeightedSum(NamedTuple):
    """If the objective is t, then this is >= 0:

    constant + sum of the integral of each unknown against its measure - W * sign * t.

    A scalar's measure is just a number.
    """

    ceiling: Ceiling
    constant: Number
    measures: Mapping[str, Mapping[Piece, Number]]
    goal_weight: Fraction  # W

    def suprema(self, statement: Statement) -> dict[str, Fraction | None]:
        return {
            name: supremum(statement.unknowns[name], self.knots_of(name), measure)
            for name, measure in self.measures.items()
        }

    def most(self, statement: Statement) -> Fraction | None:
        """With t = 0, the sum is at most this. None is infinite."""
        return self.quotient(self.suprema(statement).values(), Fraction(1))

    def bound(self, statement: Statement) -> Fraction | None:
        """sign * t is at most this. None is infinite."""
        suprema = self.suprema(statement)
        bounds = [self.quotient(suprema.values(), self.goal_weight)]
        objective = statement.objective
        if isinstance(objective, Call) and not objective.arguments:
            # This scalar is t itself, so its term c * t may join that of W.
            name = objective.name
            c = self.measures.get(name, {}).get(OF_A_SCALAR, ZERO)
            others = [supremum for other, supremum in suprema.items() if other != name]
            bounds.append(self.quotient(others, self.goal_weight + c * Fraction(-statement.sign)))
        return least_finite(bounds)

    def knots_of(self, name: str) -> Sequence[Fraction]:
        return self.ceiling.function_knots.get(name, self.ceiling.knots)

    def quotient(self, suprema: Iterable[Fraction | None], weight: Number) -> Fraction | None:
        """The most that u can be, if the constant and the suprema add up to at least weight * u."""
        summands = [upper_end(self.constant), *suprema]
        finite = [summand for summand in summands if summand is not None]
        if len(finite) < len(summands) or not min(ends_of(weight)) > 0:
            return None
        return max(exact_sum(finite) / end for end in ends_of(weight))


def weighted_sum(ceiling: Ceiling) -> WeightedSum:
    means = Means(ceiling.knots)
    images = {name: Images(means, knots) for name, knots in ceiling.function_knots.items()}
    constant: Number = ZERO
    measures: dict[str, dict[Piece, Number]] = defaultdict(dict)
    goal_weight = ZERO
    for group in ceiling.groups:
        slack = group.case.slack
        slack = with_single_operations(without_lifts(slack) if has_curve(slack) else slack)
        check_group(group, slack, ceiling)
        for monomial, sites, weight in weights_of_unknowns(slack, group, means):
            if monomial.unknown is None:
                constant = kept_short(constant + enclosed(weight))
                continue
            measure, roughly = measures[monomial.unknown.name], enclosed(weight)
            source = images.get(monomial.unknown.name) or means
            for piece, number in source.of_function(monomial, sites):
                # Two integrals from 0 must cancel exactly where neither of their stretches reaches.
                is_from_zero = any(multiplier is not None for _, _, multiplier in piece.strands)
                summand = times(weight if is_from_zero else roughly, number)
                measure[piece] = kept_short(measure.get(piece, ZERO) + summand)
        if group.constraint.name is None:
            # The goal's slack is sign * (objective - t), and the group has it with t = 0.
            goal_weight += exact_sum(row.weight for row in group.rows)
    for name, measure in measures.items():
        for axis in range(max((len(piece.strands) for piece in measure), default=0)):
            own = images[name].own if name in images else means
            measures[name] = on_cells(measures[name], axis, own)
    return WeightedSum(ceiling, constant, measures, goal_weight)


def has_curve(slack: Terms) -> bool:
    shapes = [shape for monomial, _ in slack for _, shape in monomial.shapes]
    for slot in (slot for unknown in slack.unknowns() for slot in unknown.slots):
        shapes += [each.multiplier for each in slot.operations if isinstance(each, Integration)]
    return any(map(is_curve, shapes))


def weights_of_unknowns(
    slack: Terms, group: Group, means: Means
) -> Iterable[tuple[Monomial, Mapping[Point, Site], Number]]:
    """Each term without the points that its unknown lacks, at each choice of sites for the rest.

    Points are independent. So one that the unknown lacks adds only the mean of its shape.
    """
    for (shapes, unknown), number in slack:
        own = sorted(unknown.points()) if unknown else []
        inner = monomial_of({point: shape for point, shape in shapes if point in own}, unknown)
        weights: dict[tuple[Site, ...], Number] = defaultdict(Fraction)
        for row in group.rows:
            weight: Number = row.weight
            for point, shape in shapes - inner.shapes:
                weight = times(weight, means.of_shape(shape, row.sites[point]))
            sites = tuple(row.sites[point] for point in own)
            weights[sites] = kept_short(weights[sites] + weight)
        for sites, weight in weights.items():
            yield inner, dict(zip(own, sites, strict=True)), times(weight, number)


def kept_short(x: Number) -> Number:
    return x if isinstance(x, Interval) else size_checked(x)
