"""Weights for a lemma with a multiplier or a quotient, to and from the JSON of a ceiling.

docs/formats/format-products.md specifies it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from frlp_certify.ceiling.weights import Group, Weights, weights_from_json, weights_to_json
from frlp_models.approximations.stations import Station, against_claim, at_station
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, typed
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of

_OPEN_ENDS: Mapping[str, float] = {"-inf": -math.inf, "inf": math.inf}


class Stop(NamedTuple):
    """A station, with weights on the rows of the linear lemma there."""

    at: Station
    weights: Weights


@dataclass(frozen=True)
class Chain:
    """Stops along the range of the scalar. A quotient with no multiplier has one, and no scalar."""

    scalar: str | None
    stops: Sequence[Stop]

    @property
    def knots(self) -> tuple[Fraction, ...]:
        return self.stops[0].weights.knots

    @property
    def groups(self) -> list[Group]:
        return [group for stop in self.stops for group in stop.weights.groups]


def linear_at(lemma: LinearLemma, claim: Fraction, scalar: str | None, at: Station) -> LinearLemma:
    """Its goal at 0 has a slack above 0 just where the lemma's objective passes the claim."""
    against = against_claim(lemma, claim)
    return against if scalar is None else at_station(against, scalar, at)


def moved_to(linear: LinearLemma, weights: Weights) -> Weights:
    """The same weights, on the constraints that have the same names there."""
    own = {constraint.name: constraint for constraint in linear.constraints}

    def moved(group: Group) -> Group:
        if isinstance(group.constraint, Constraint):
            return replace(group, constraint=own[group.constraint.name])
        return group

    return replace(weights, groups=list(map(moved, weights.groups)))


def chain_of(
    lemma: LinearLemma, claim: Fraction, scalar: str | None, stops: Sequence[Stop]
) -> Chain:
    """As it would be read from a file."""
    own = (Stop(at, moved_to(linear_at(lemma, claim, scalar, at), w)) for at, w in stops)
    return Chain(scalar, with_common_knots(list(own)))


def with_common_knots(stops: Sequence[Stop]) -> list[Stop]:
    """A function that has knots of its own at some stops gets all of them at each."""
    every: dict[str, set[Fraction]] = {}
    for stop in stops:
        for name, knots in stop.weights.function_knots.items():
            every.setdefault(name, set()).update(knots)
    common = {name: tuple(sorted(knots)) for name, knots in every.items()}
    return [Stop(at, replace(weights, function_knots=common)) for at, weights in stops]


def ceiling_to_json(ceiling: Weights | Chain) -> dict[str, Any]:
    if isinstance(ceiling, Weights):
        return weights_to_json(ceiling)
    first, *_ = documents = [weights_to_json(stop.weights) for stop in ceiling.stops]
    if ceiling.scalar is None:
        return first
    stations = [
        {"at": str(stop.at), "groups": document["groups"]}
        for stop, document in zip(ceiling.stops, documents, strict=True)
    ]
    knots = {key: value for key, value in first.items() if key != "groups"}
    return {"scalar": ceiling.scalar, **knots, "stations": stations}


def ceiling_from_json(
    lemma: LinearLemma, claim: Fraction, content: object, budget: Budget
) -> Weights | Chain:
    def weights(linear: LinearLemma, document: object) -> Weights:
        linear.check()
        return weights_from_json(linear, document, budget)

    def stop(scalar: str | None, at: Station, document: object) -> Stop:
        return Stop(at, weights(linear_at(lemma, claim, scalar, at), document))

    if "stations" not in typed(content, dict, "the ceiling"):
        if quotient_of(lemma):
            return Chain(None, [stop(None, Fraction(0), content)])
        return weights(lemma, content)
    required = dict(typed(content, dict, "the ceiling"))
    own = required.pop("function_knots", {})
    name, knots, stations = fields(required, "the ceiling", "scalar", "knots", "stations")
    if (scalar := name_text(name)) not in lemma.declarations.scalars:
        raise InputError(f"the ceiling's stations are values of {quoted(name)}, which is no scalar")
    items = [
        fields(item, "a station", "at", "groups") for item in typed(stations, list, "stations")
    ]
    places = [_OPEN_ENDS.get(typed(at, str, "a station")) or parse_ratio(at) for at, _ in items]
    check_order(places)
    documents = ({"knots": knots, "function_knots": own, "groups": groups} for _, groups in items)
    return Chain(scalar, [stop(scalar, *each) for each in zip(places, documents, strict=True)])


def check_order(stations: Sequence[Station]) -> None:
    if not 0 < len(stations) <= limits.STATIONS:
        raise InputError(f"a ceiling has from 1 to {limits.STATIONS:,} stations")
    if any(a > b for a, b in pairwise(stations)):
        raise InputError("a ceiling's stations must not fall")
    if not any(isinstance(at, Fraction) for at in stations):
        raise InputError("a ceiling needs a station that is finite")
