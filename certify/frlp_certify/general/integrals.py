"""Integrals. A body in its own variable alone is integrated once, and not again for each box."""

from bisect import bisect_left, insort
from itertools import product

from flint import fmpq

from frlp_certify.general import enclosures, formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.formulas import ONE, Integral, Number, number
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import simplest_between
from frlp_certify.general.quadrature import areas
from frlp_certify.general.scopes import Scope
from frlp_certify.general.stretches import Stretch

_MOST_TERMS = 16  # into which a product is multiplied out
_SLIVER = fmpq(1, 2**20)  # of the way between the limits, by which a station may miss one

Separated = list[tuple[Formula, Formula]]  # each term's factor without the variable, and the rest


def enclose_integral(scope: Scope, integral: Integral) -> Enclosure:
    try:
        simpler = scope.precision.separated.get(integral) or _separated(integral)
        scope.precision.separated[integral] = simpler
        if simpler is not integral:
            return scope.enclosure(simpler)
        total = enclosures.total(_summands(scope, integral))
        return Enclosure(total.model.tidied(), total.powers)
    except NotShown as failure:  # a factor need not be defined where the limits are equal
        raise failure.as_doubt() from None


def _summands(scope: Scope, integral: Integral) -> list[Enclosure]:
    variable, body = integral.variable, integral.body

    def between(lo: Formula, hi: Formula) -> list[Enclosure]:
        return [area.enclosure for area in areas(scope, Stretch(variable, lo, hi), body)]

    lo, hi = scope.model(integral.lo), scope.model(integral.hi)
    stations = _stations(lo, hi) if body.symbols == {variable} else None
    if stations is None:
        return between(integral.lo, integral.hi)
    start, end = stations
    running = scope.precision.running
    if (variable, body) not in running:
        constants = scope.precision.constants
        running[variable, body] = RunningIntegral(constants, variable, body, start).at
    return [
        *(part.scaled(fmpq(-1)) for part in between(number(start), integral.lo)),
        Enclosure(running[variable, body](end) - running[variable, body](start)),
        *between(number(end), integral.hi),
    ]


def _stations(lo: Model, hi: Model) -> tuple[fmpq, fmpq] | None:
    """Numbers at the limits' values at the anchor, or just inside. None if those may be equal."""
    is_reversed = lo.at_anchor > hi.at_anchor
    (a, b), (c, d) = sorted([lo.at_anchor, hi.at_anchor])
    if not b < c:
        return None
    sliver = (c - b) * _SLIVER
    first = b if a == b else simplest_between(b + (b - a), b + (b - a) + sliver)
    last = c if c == d else simplest_between(c - (d - c) - sliver, c - (d - c))
    if not first < last:
        return None
    return (last, first) if is_reversed else (first, last)


class RunningIntegral:
    """The integral of a body from one origin, at every station that has been met so far."""

    def __init__(self, constants: Scope, variable: str, body: Formula, origin: fmpq) -> None:
        self._constants, self._variable, self._body = constants, variable, body
        self._stations = [origin]
        self._values = {number(origin): Model.constant(constants.ring, fmpq(0))}

    def at(self, place: fmpq) -> Model:
        if number(place) not in self._values:
            position = bisect_left(self._stations, place)
            neighbours = self._stations[max(position - 1, 0) : position + 1]
            self._extend(number(min(neighbours, key=lambda x: abs(x - place))), number(place))
        return self._values[number(place)]

    def _extend(self, start: Formula, end: Formula) -> None:
        value = self._values[start]
        for area in areas(self._constants, Stretch(self._variable, start, end), self._body):
            value = (value + area.enclosure.bounded()).tidied()
            station = area.stretch.hi
            if isinstance(station, Number) and station not in self._values:
                self._values[station] = value
                insort(self._stations, station.value)


def _separated(integral: Integral) -> Formula:
    """With factors that lack the variable taken out. Where it is defined, so is the integral."""
    variable, lo, hi = integral.variable, integral.lo, integral.hi
    bodies: dict[Formula, list[Formula]] = {}
    for outer, inner in _terms(integral.body, variable):
        bodies.setdefault(outer, []).append(inner)
    if list(bodies) == [ONE] and variable in integral.body.symbols:
        return integral
    summands = []
    for outer, inners in bodies.items():
        body = formulas.total(inners)
        is_moving = variable in body.symbols
        summands.append(
            outer * (integral.with_parts(lo, hi, body) if is_moving else body * (hi - lo))
        )
    return formulas.total(summands)


def _terms(body: Formula, variable: str) -> Separated:
    if body.symbols <= {variable}:
        return [(ONE, body)]
    if variable not in body.symbols:
        return [(body, ONE)]
    if isinstance(body, Integral) and (simpler := _separated(body)) is not body:
        return _terms(simpler, variable)
    parts = formulas.walk(body)
    # Terms that are bounded together may not be so apart, as in (exp(p·y) − 1)/y.
    may_split = not any(formulas.may_have_pole(x) and variable in x.symbols for x in parts)
    if isinstance(body, formulas.Sum) and (may_split or len(body.terms) == 1):
        return [(a, b * multiple) for multiple, term in body for a, b in _terms(term, variable)]
    if isinstance(body, formulas.Product):
        return _multiplied_out(body, variable, may_split)
    return [(ONE, body)]


def _multiplied_out(body: formulas.Product, variable: str, may_split: bool) -> Separated:
    terms = [(ONE, ONE)]
    for factor in body.factors:
        own = _terms(factor, variable)
        is_separate = all(inner.symbols <= {variable} for _, inner in own)
        if len(own) > 1 and not (
            may_split and is_separate and len(own) * len(terms) <= _MOST_TERMS
        ):
            own = [(ONE, factor)]
        terms = [(a * c, b * d) for (a, b), (c, d) in product(terms, own)]
    if len(terms) > 1 and not all(inner.symbols <= {variable} for _, inner in terms):
        return _multiplied_out(body, variable, may_split=False)  # each would be worked on each box
    return terms
