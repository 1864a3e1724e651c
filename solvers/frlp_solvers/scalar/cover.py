"""Weights for every value of the multiplier between one stop and an end of its range."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from frlp_certify.ceiling.chain import Sums
from frlp_certify.ceiling.stations import Stop
from frlp_models.approximations.stations import Station

MOST_STOPS = 100  # towards one end
_FARTHEST = 10**9
_OUTWARD = 4


class NotCovered(Exception):
    """`at` is a value at which the claim may be passed, if that is the reason."""

    def __init__(self, at: Fraction | None = None) -> None:
        super().__init__()
        self.at = at


def cover(sums: Sums, start: Stop, end: Station, solved: Callable[[Station], Stop]) -> list[Stop]:
    """The stops after the start, whose weights hold. `solved` gives the best ones for a station.

    Mostly the start's own weights reach the end. An interval that no weights span is halved.
    """
    stops, pending = [start], [] if start.at == end else [end]
    own: dict[Station, Stop | None] = {}

    def next_stop(here: Stop, at: Station) -> Stop | None:
        if sums.holds_at(carried := _carried(sums, here, at)):
            return carried
        if at not in own:
            own[at] = stop if sums.holds_at(stop := solved(at)) else None
        if not (there := own[at]) and isinstance(at, Fraction):
            raise NotCovered(at)
        return there if there and sums.holds_between(here, there) else None

    while pending:
        if stop := next_stop(stops[-1], pending[-1]):
            stops.append(stop)
            pending.pop()
        else:
            pending.append(_between(stops[-1].at, pending[-1]))
        if len(stops) + len(pending) > MOST_STOPS:
            raise NotCovered
    return stops[1:]


def _carried(sums: Sums, stop: Stop, at: Station) -> Stop:
    """In the limit, the rows that the scalar is absent from count for nothing beside the others."""
    if isinstance(at, Fraction):
        return Stop(at, stop.weights)
    groups = list(filter(sums.meets_the_scalar, stop.weights.groups))
    return Stop(at, replace(stop.weights, groups=groups))


def _between(here: Station, there: Station) -> Fraction:
    assert isinstance(here, Fraction)
    if isinstance(there, Fraction):
        return (here + there) / 2
    if abs(here) > _FARTHEST:
        raise NotCovered
    return here + (1 if there > 0 else -1) * _OUTWARD * max(math.ceil(abs(here)), 1)
