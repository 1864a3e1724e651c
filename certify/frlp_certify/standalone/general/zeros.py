"""Zeros that rounding hides

exp(p) - e p is 0 at p = 1, and so is its slope, but no interval shows that. A function that is
exactly 0 on a face is the integral of its slopes from there, so each term of that model has a share
of the face for a factor. The same step serves the slopes in turn.

Divisors are cleared first. So a quotient that is 0/0 on the face is taken by its limit.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import mul, or_
from typing import NamedTuple

from ..basics.numbers import ONE, ZERO
from ..formulas.extents import Extended, Extent
from ..search.blame import doubtful_terms, may_hide_zero
from .exact import ToThe
from .models import SAME, Doubt, Face, Model, constant_model, model_sum, settled
from .slopes import Slopes
from .smooth import model_power, model_quotient
from .taylor import exact_taylor

ANY_VALUES = Extent(Extended(-1), Extended(1))
MOST_NESTED_SLOPES = 6  # one within another
MOST_CLEARED_POWER = 8


def sharpened(model: Model, excluded: Face, derivatives_left: int = MOST_NESTED_SLOPES) -> Model:
    """The same function. Part 2 says when another model is worth forming, and keeping."""
    model = settled(model)
    if derivatives_left == 0 or not may_hide_zero(model):
        return model
    try:
        top, divisors = Clearing(excluded).ratio(model)
        top = settled(top)
        if doubtful_terms(top):
            top = from_a_face(top, excluded, derivatives_left - 1)
        for divisor in divisors.elements():
            top = model_quotient(top, divisor, excluded)
    except Doubt:
        return model
    if doubtful_terms(top):
        return model
    return Model(top.taylor, model.span, SAME, [model], lead=top.lead, loose=model.shares)


def from_a_face(model: Model, excluded: Face, derivatives_left: int) -> Model:
    """The same function. From the nearest place of the face, its shares grow in proportion."""
    face = next(faces_of_zeros(model), None)
    if face is None:
        raise Doubt("it is not seen to be 0 on a face", model)
    rises = [constant_model(ZERO)]
    for share in sorted(face):
        slope = Slopes(share, face, excluded).of(model)
        slope = sharpened(slope, excluded | {share}, derivatives_left)
        if may_hide_zero(slope):  # The other slopes would be wasted.
            raise Doubt("a slope is not shown to have a sign", slope)
        powers = [slope.lead.get(i, ZERO) for i in face]
        if not sum(min(power, ZERO) for power in powers) > -1:
            raise Doubt("a slope may have no integral", slope)
        rise = slope.taylor.mean_toward(face, sum(powers, ZERO)) * exact_taylor(ONE, (share,))
        rises.append(Model(rise, ANY_VALUES, lead=slope.lead, loose=model.shares))
    return model_sum(rises)


def faces_of_zeros(model: Model) -> Iterator[Face]:
    """The largest come first."""
    for count in range(len(model.shares) + 1):
        faces = map(frozenset, combinations(sorted(model.shares), count))
        yield from (face for face in faces if model.exact(face) == 0)


class Ratio(NamedTuple):
    """`top` over the product of the divisors, none of which is 0."""

    top: Model
    divisors: Counter[Model]

    def times(self, other: "Ratio") -> "Ratio":
        return Ratio(self.top * other.top, self.divisors + other.divisors)

    def inverse(self) -> "Ratio":
        """Of a function that is not 0."""
        return Ratio(times_all(constant_model(ONE), self.divisors), Counter([settled(self.top)]))


def times_all(model: Model, factors: Counter[Model]) -> Model:
    return reduce(mul, factors.elements(), model)


def ratio_sum(ratios: Sequence[Ratio]) -> Ratio:
    common = reduce(or_, (ratio.divisors for ratio in ratios))
    return Ratio(model_sum([times_all(top, common - own) for top, own in ratios]), common)


class Clearing:
    """Takes the divisors out of sums, products and whole powers."""

    def __init__(self, excluded: Face) -> None:
        self.excluded = excluded
        self.known: dict[Model, Ratio] = {}

    def ratio(self, model: Model) -> Ratio:
        """It equals the model's function."""
        if model not in self.known:
            self.known[model] = self.with_divisors(model) or Ratio(model, Counter())
        return self.known[model]

    def has_divisor(self, *models: Model) -> bool:
        return any(self.ratio(model).divisors for model in models)

    def with_divisors(self, model: Model) -> Ratio | None:
        match model.rule and model.rule.name, model.operands:
            case "same", [a] if self.has_divisor(a):
                return self.ratio(a)
            case "-", [a] if self.has_divisor(a):
                return Ratio(-self.ratio(a).top, self.ratio(a).divisors)
            case "+", summands if self.has_divisor(*summands):
                return ratio_sum([self.ratio(x) for x in summands])
            case "*", [a, b] if self.has_divisor(a, b):
                return self.ratio(a).times(self.ratio(b))
            case "/" | "ratio", [a, b, *_] if (
                b.shares or not b.taylor.is_exact or self.has_divisor(a)
            ):
                return self.ratio(a).times(self.ratio(b).inverse())
            case ToThe(k), [a] if k < 0:
                return self.ratio(model_power(a, -k, self.excluded)).inverse()
            case ToThe(k), [a] if k in range(1, MOST_CLEARED_POWER + 1) and self.has_divisor(a):
                return reduce(Ratio.times, [self.ratio(a)] * int(k))
        return None
