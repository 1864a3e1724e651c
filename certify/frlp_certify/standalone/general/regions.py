"""The region of a constraint

It is where the points lie in their domains, and meet `where` and `strictly` (format-general.md,
Meaning). Each condition is read as a *gap*: its greater side minus its lesser.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.intervals import Number
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Malformed, Undecided, need
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Literal,
    Negation,
    Product,
    Quotient,
    Raised,
    Sum,
    Variable,
    contains,
    free_points,
    operands_of,
)
from ..statement.statements import UNIT, Constraint
from .charts import (
    Chart,
    Linear,
    Range,
    charts_where,
    coordinates_on,
    is_zero_linear,
    linear_constant,
    linear_coordinate,
    linear_model,
    linear_negative,
    linear_plus,
)
from .models import Face, Model, constant_model, settled, share_model
from .trees import Modeller


class Region(NamedTuple):
    points: Sequence[Point]
    charts: Sequence[Chart]  # They are closed, and cover it.
    gaps: Sequence[Linear]  # Those are >= 0 in it,
    strict_gaps: Sequence[Linear]  # and these are > 0.

    def excluded_faces(self, coordinates: Sequence[Model]) -> Face:
        """Each share on whose face a strict gap is 0."""
        gaps = [linear_model(gap, coordinates) for gap in self.strict_gaps]
        faces = (frozenset([share]) for share in range(len(self.points)))
        return frozenset(i for face in faces for i in face if any(x.exact(face) == 0 for x in gaps))

    def holds(self, place: Sequence[Model]) -> bool:
        """True only if this place lies in the region."""

        def least_sign(gap: Linear) -> int:
            return settled(linear_model(gap, place)).span.lo.sign

        meets_where = all(least_sign(gap) >= 0 for gap in self.gaps)
        return meets_where and all(least_sign(gap) > 0 for gap in self.strict_gaps)

    def shows_interior(self) -> bool:
        """True only if the middle of some chart lies strictly inside.

        That there is a chart is not enough, since one is kept wherever a sign is in doubt.
        """
        sides = [gap for gap in self.gaps if not is_zero_linear(gap)]
        interior = self._replace(gaps=[], strict_gaps=[*sides, *self.strict_gaps])
        halves = [constant_model(HALF) for _ in self.points]
        return any(interior.holds(coordinates_on(chart, halves)) for chart in self.charts)


def read_region(constraint: Constraint, modeller: Modeller) -> Region:
    """A convex set with interior lies in the closure of any part that leaves out measure zero."""
    points, title = sorted(constraint.points()), constraint.title()
    where = [gap_of_condition(*pair, points, modeller) for pair in constraint.where]
    strictly = [gap_of_condition(*pair, points, modeller) for pair in constraint.strictly]

    box, of_domains = [], []
    for axis, point in enumerate(points):
        ends = (modeller.constant(end.written) for end in constraint.domains.get(point, UNIT))
        lo, hi = (linear_constant(end, len(points)) for end in ends)
        box.append(Range(axis, lo, hi))
        minus_x = linear_negative(linear_coordinate(axis, len(points)))
        of_domains += [
            linear_negative(linear_plus(lo, ONE, minus_x)),
            linear_plus(hi, ONE, minus_x),
        ]

    charts = [tuple(box)]
    for gap in where + strictly:
        charts = charts_where(gap, charts)
    may_have_interior = bool(charts) and not any(map(is_zero_linear, strictly))
    need(may_have_interior, f"the domain of {title} has no interior")
    region = Region(points, charts, of_domains + where, strictly)
    if not region.shows_interior():
        raise Undecided(f"the domain of {title} is not shown to have interior")
    return region


def is_polynomial_tree(node: Expression) -> bool:
    """Then what it equals on a cube, it equals everywhere."""
    match node:
        case Variable() | Sum() | Negation() | Product():
            return all(map(is_polynomial_tree, operands_of(node)))
        case Quotient(a, b) if not free_points(b):
            return is_polynomial_tree(a)
        case Raised(a, Literal(k)) if k >= 0 and k.denominator == 1:
            return is_polynomial_tree(a)
    return not free_points(node)


def gap_of_condition(
    lesser: Expression, greater: Expression, points: Sequence[Point], modeller: Modeller
) -> Linear:
    """Its values at a few places give the only candidate. Subtracting that confirms it."""
    gap = Sum((greater, Negation(lesser)))
    fault = "a condition must be linear in its points, and have no unknown"
    need(not contains(gap, Call, Derivative) and is_polynomial_tree(gap), fault)

    def value_where(coordinates: Sequence[Model]) -> Number:
        value = modeller.exact_value(gap, dict(zip(points, coordinates, strict=True)))
        if value is None:
            raise Malformed(fault)
        return value

    axes = range(len(points))
    offset = value_where([constant_model(ZERO) for _ in axes])
    at_units = (value_where([constant_model(ONE if i == j else ZERO) for i in axes]) for j in axes)
    linear = (*(value + -offset for value in at_units), offset)
    shares = [share_model(axis) for axis in axes]
    candidate = linear_model(linear, shares).exact()
    need(candidate is not None and value_where(shares) + -candidate == 0, fault)
    return linear
