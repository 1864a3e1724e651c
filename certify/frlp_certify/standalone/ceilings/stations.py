"""Weights for every value of a scalar, and for a quotient

Unknowns that passed the claim would make every row >= 0, and those of the goal > 0. A weighted sum
rules them out if it is always < 0, or if it is always <= 0 and the goal has weight.

Between stations a and b, a slack has the sign of x times its own at a plus y times its own at b,
with x + y = 1. Mix the weights of the two in the same way. The sum is then

    x*x * S(a's weights at a) + x*y * (S(a's at b) + S(b's at a)) + y*y * S(b's weights at b),

so it is enough to bound these three (format-products.md).
"""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ..basics.files import JsonObject, entry, typed
from ..basics.numbers import ONE, ZERO, read_number
from ..basics.outcomes import Undecided, need
from ..statement.expressions import Call
from ..statement.products import (
    Station,
    against_claim,
    at_station,
    declared_scalar,
    holds_scalar,
    range_of_scalar,
)
from ..statement.reading import ready_to_expand
from ..statement.statements import Statement
from .weighted_sums import weighted_sum
from .weights import Ceiling, read_ceiling

MOST_STATIONS = 1000


class Stop(NamedTuple):
    """A station with its statement, and its weights as the file has them."""

    station: Station
    statement: Statement
    groups: list[object]


class Route(NamedTuple):
    """A quotient with no scalar to cover has one stop."""

    statement: Statement  # against the claim, with the scalar still in it
    scalar: Call | None
    ceiling: JsonObject  # for its knots, and those of its functions
    stops: list[Stop]

    def weights_of(self, source: Stop, at: Stop) -> Ceiling:
        return read_ceiling({**self.ceiling, "groups": source.groups}, at.statement)

    def groups_with_the_scalar(self, stop: Stop) -> list[object]:
        """Any other group has the same rows at each station."""
        named = [self.statement.goal(ZERO), *self.statement.constraints.values()]
        names = [c.name for c in named if self.scalar and holds_scalar(c.slack(), self.scalar)]
        return [group for group in stop.groups if entry(group, "constraint", "a group") in names]


def read_route(value: object, stated: Statement, relaxation: Statement, claimed: Fraction) -> Route:
    statement, ceiling = against_claim(relaxation, claimed), typed(value, dict, "the ceiling")
    if "stations" not in typed(value, dict, "the ceiling"):
        stop = Stop(Station(ONE, ZERO), ready_to_expand(statement), groups_in(value))
        return Route(statement, None, ceiling, [stop])
    name = typed(entry(value, "scalar", "the ceiling"), str, "the ceiling's scalar")
    scalar = declared_scalar(name, stated)  # A moment has no one value to mix the weights for.
    items = typed(entry(value, "stations", "the ceiling"), list, "the stations")
    need(len(items) <= MOST_STATIONS, "a ceiling has over 1,000 stations")
    stops = []
    for item in items:
        station = read_station(entry(item, "at", "a station"))
        linear = ready_to_expand(at_station(statement, scalar, station))
        stops.append(Stop(station, linear, groups_in(item)))
    order = [stop.station.order() for stop in stops]
    need(order == sorted(order), "a ceiling's stations must not fall")
    # Nothing is a mixture of the two limits alone.
    need(any(stop.station.unit for stop in stops), "a ceiling needs a station that is finite")
    return Route(statement, scalar, ceiling, stops)


def groups_in(value: object) -> list[object]:
    return typed(entry(value, "groups", "the ceiling"), list, "the ceiling's groups")


def read_station(value: object) -> Station:
    if value in ("inf", "-inf"):
        return Station(ZERO, ONE if value == "inf" else -ONE)
    return Station(ONE, read_number(value, "a station"))


def check_route(route: Route) -> None:
    """No unknowns that meet the statement pass the claim, whatever the value of the scalar."""
    own = [route.weights_of(stop, stop) for stop in route.stops]
    if route.scalar is not None:
        lo, hi = range_of_scalar(route.statement, route.scalar)
        first, last = route.stops[0].station, route.stops[-1].station
        if not (first.order() <= lo.order() and hi.order() <= last.order()):
            raise Undecided("the stations do not reach both ends of the scalar's range")
    for stop, weights in zip(route.stops, own, strict=True):
        total = weighted_sum(weights)
        # A limit is no value of the scalar, so there <= 0 is enough.
        may_be_zero = total.goal_weight > 0 or not stop.station.unit
        most = total.most(stop.statement)
        if not (most is not None and (most <= 0 if may_be_zero else most < 0)):
            raise Undecided("the weights at a station leave the claim open")
    for a, b in pairwise(route.stops):
        # With the same weights where the scalar is, the middle sum is that of the other two.
        is_same = route.groups_with_the_scalar(a) == route.groups_with_the_scalar(b)
        if a.station != b.station and not is_same:
            at_b, at_a = route.weights_of(a, b), route.weights_of(b, a)
            crossed = at_b._replace(groups=[*at_b.groups, *at_a.groups])
            most = weighted_sum(crossed).most(a.statement)
            if not (most is not None and most <= 0):
                raise Undecided("the weights leave the claim open between two stations")
