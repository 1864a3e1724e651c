"""The face rule: a slack that is ≥ 0 on a face of its domain, and rises away from it, is ≥ 0.

It serves where exp meets zero, since a rounded number near zero has no sign. It splits a claim into
three, which together imply it: on the face, along a strip beside the face, and beyond the strip.

Take a place in the strip, and move one point until it reaches the face. The slack is continuous on
the way, so it is the value on the face plus the integral of the slope.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.continuum.pieces import bends_of
from frlp_certify.continuum.problem import Claim
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import at_edge, differentiate
from frlp_models.algebra.domain import Condition, Strip, are_plain, implies, points_of
from frlp_models.functions.piecewise import PiecewiseLinear


class Face(NamedTuple):
    """Where the point equals the edge. In the domain it is above (inward = 1) or below (-1)."""

    point: str
    edge: Argument
    inward: int

    def as_condition(self) -> Condition:
        """The one that the domain meets, with the moving point on its greater side."""
        edge, point = self.edge, Argument(self.point)
        return (edge, point) if self.inward > 0 else (edge.mirrored(), point.mirrored())

    def strip(self, width: Fraction) -> Strip:
        """The places that are at most this far inward from the face."""
        point = Argument(self.point)
        return Strip(point, self.edge, width) if self.inward > 0 else Strip(self.edge, point, width)

    def beyond(self, width: Fraction) -> Strip:
        a, b, _ = self.strip(width)
        return Strip(b, a, -width)

    def distance(self, place: Mapping[str, Fraction]) -> Fraction:
        return self.strip(Fraction(0)).excess(place)


def faces_of(claim: Claim) -> Iterator[Face]:
    """The whole domain is inward of each. A diagonal comes twice, as either point may move.

    The face of a slanted condition is not among them.
    """
    plain = [condition for condition in claim.conditions if are_plain([condition])]
    conditions = list(plain)
    for point in map(Argument, claim.points):
        others = [side for pair in plain for side in pair if side.point != point.point]
        # An end of [0, 1] is no face if a condition keeps the point further in.
        if not any(implies(claim.conditions, side, point) for side in others):
            conditions.append((Argument.constant(0), point))
        if not any(implies(claim.conditions, point, side) for side in others):
            conditions.append((point, Argument.constant(1)))
    for low, high in conditions:
        for moving, fixed, inward in (high, low, 1), (low, high, -1):
            if moving.is_constant:
                continue
            if moving.point == fixed.point:  # p ≤ 1 − p
                fixed = Argument.constant(Fraction(1, 2))
            edge = fixed.mirrored() if moving.is_mirrored else fixed
            yield Face(moving.point, edge, inward * moving.sign)


def widest_strip(claim: Claim, face: Face, functions: Mapping[str, PiecewiseLinear]) -> Fraction:
    """The width of a strip in which the slack does not jump as the point moves. It may be 0."""
    if face.point not in claim.form.differentiated_points:
        return Fraction(1)
    is_joint = any(len(x.points) > 1 for x in claim.form.differentiated_arguments)
    if is_joint or not face.edge.is_constant:
        return Fraction(0)
    knots = bends_of(claim.form, functions)
    distances = (face.distance({face.point: x}) for knot in knots for x in (knot, 1 - knot))
    return min((distance for distance in distances if distance > 0), default=Fraction(0)) / 2


def stays_defined(claim: Claim, face: Face) -> bool:
    """Whether each argument stays in [0, 1] on the way to the face, which may leave the domain."""
    moved = (o.argument for o in claim.form.operators if not o.argument.is_plain)
    zero, one = Argument.constant(0), Argument.constant(1)
    on_the_way = _conditions_on_the_way(claim, face)
    return all(
        implies(on_the_way, zero, x) and implies(on_the_way, x, one)
        for x in moved
        if face.point in x.points
    )


def _conditions_on_the_way(claim: Claim, face: Face) -> tuple[Condition, ...]:
    kept = tuple(c for c in claim.conditions if Strip(*c).survives(face.point, -face.inward))
    # The way ends on the face, so the face's own condition holds all along it.
    inside = face.beyond(Fraction(0))
    return kept if face.edge in map(Argument.constant, (0, 1)) else (*kept, (inside.a, inside.b))


def on_face(claim: Claim, face: Face, widest: Fraction) -> Claim:
    """`widest` is from `widest_strip`. The moving point loses its conditions, which asks more."""
    if face.edge.is_constant:
        edge = face.edge.offset
        form = at_edge(claim.form, face.point, edge, edge + face.inward * widest)
    else:
        form = claim.form.substituted({face.point: face.edge})
    conditions = tuple(c for c in claim.conditions if face.point not in points_of([c]))
    used = form.points | points_of(conditions)
    return Claim(claim.name, form, tuple(p for p in claim.points if p in used), conditions)


def rising_from(claim: Claim, face: Face, width: Fraction) -> Claim:
    """The inward slope is ≥ 0 on the way to the face, which may break some conditions."""
    conditions = _conditions_on_the_way(claim, face)
    strips = tuple(strip for strip in claim.strips if strip.survives(face.point, -face.inward))
    slope = differentiate(claim.form, face.point).scaled(face.inward)
    return Claim(claim.name, slope, claim.points, conditions, (*strips, face.strip(width)))


def away_from(claim: Claim, face: Face, width: Fraction) -> Claim:
    return claim._replace(strips=(*claim.strips, face.beyond(width)))
