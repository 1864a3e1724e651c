"""Taylor models

A model stands for one function on the cube of the shares. A *face* is where some shares are 0.
Faces on which nothing is claimed are *excluded*, and a model says nothing there. Elsewhere:

1. The function is `lead` times one that `taylor` holds. The lead is a product of rational powers of
   shares. It is 1, unless there is a root or a pole on a face.
2. Its values lie in `extent`.
3. Take a face that has no `loose` share. The function, less its value at the nearest place of that
   face, is held by the terms that vanish on the face.

Sums, products and `cut_off` keep the third fact, since they keep those terms apart from the others.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce
from itertools import combinations
from math import floor
from operator import neg
from typing import NamedTuple

from ..basics.intervals import Interval, Number
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import BUDGET
from ..formulas.extents import Extended, Extent, between, extent_of
from .exact import Rule, exact_product, exact_total, symbol_for
from .taylor import LONGEST_EXACT, Factors, Taylor, constant_taylor, exact_taylor, taylor_sum

Face = frozenset[int]  # the shares that are 0 on it
Lead = Mapping[int, Fraction]  # the power of each share

NO_SHARES: Face = frozenset()
NO_LEAD: Lead = {}
MOST_WHOLE_POWER = 100
SAME = Rule("same", lambda x: x)


class Doubt(Exception):
    """No model was formed on this cube. A smaller one may do, on which the cause varies less."""

    def __init__(self, reason: str, cause: Model | None) -> None:
        super().__init__(reason)
        self.cause = cause


class Undefined(Doubt):
    """The expression is defined nowhere on this cube."""


class Kink(NamedTuple):
    """A note for the search: there is an error, as the operand varies or passes these constants."""

    operand: Model
    levels: Sequence[Model] = ()


class Model:
    """Its function is that of the rule, on those of the operands. It equals only itself."""

    def __init__(
        self,
        taylor: Taylor,
        extent: Extent,
        rule: Rule | None = None,
        operands: Sequence[Model] = (),
        *,
        lead: Lead = NO_LEAD,
        loose: Iterable[int] = (),
        note: object = None,
    ) -> None:
        BUDGET.spend(100)
        self.taylor, self.lead = with_whole_powers_inside(taylor, lead) if lead else (taylor, lead)
        self.extent = with_short_ends(extent)
        self.rule = rule
        self.operands = operands
        self.loose: Face = NO_SHARES.union(loose, lead, *(x.loose for x in operands))
        self.shares: Face = self.loose.union(taylor.shares, *(x.shares for x in operands))
        self.note = note  # for the search alone
        self.exact_values: dict[Face, Number | None] = {}

    @cached_property
    def span(self) -> Extent:
        """The best bounds that are known on its values."""
        bounds = self.taylor.bounds
        for power in self.lead.values():
            bounds = bounds.times(between(ZERO, ONE).power(Fraction(1 if power > 0 else -1)))
        return common_part(bounds, self.extent)

    def exact(self, face: Face = NO_SHARES) -> Number | None:
        """Its value on the face, as a formula in the other shares, if one can be had."""
        face &= self.shares
        if face not in self.exact_values:
            self.exact_values[face] = self.worked_out(face)
        return self.exact_values[face]

    def worked_out(self, face: Face) -> Number | None:
        if self.taylor.is_exact and not self.lead and self.taylor.shares <= face:
            return self.taylor.coefficient(()).lo.number
        if self.rule is None:
            return symbol_for((self, face), [], self.extent) if self.extent.is_finite else None
        numbers = [x for operand in self.operands if (x := operand.exact(face)) is not None]
        if len(numbers) < len(self.operands):
            return None
        value = self.rule.simplified(*numbers)
        if value is None and self.extent.is_finite:
            return symbol_for(self.rule.name, numbers, self.extent)
        return value

    def bounded_taylor(self) -> Taylor | None:
        """It holds the function itself, with no lead. None if there may be a pole."""
        if any(power < 0 for power in self.lead.values()):
            return None
        return times_powers(self.taylor, self.lead)

    def factored(self) -> tuple[Taylor, Lead]:
        """The same function, with all common factors of the terms in the lead."""
        common = self.taylor.common_factors()
        lead = {i: self.lead.get(i, ZERO) + common.count(i) for i in {*self.lead, *common}}
        return self.taylor.divided(common), lead

    def within(self, extent: Extent, rule: Rule = SAME, operands: Sequence[Model] = ()) -> Model:
        """The same function, which is also known to lie in this extent, and to follow this rule."""
        extent = common_part(self.extent, extent)
        operands = operands or [self]
        lead, loose = self.lead, self.loose
        return Model(self.taylor, extent, rule, operands, lead=lead, loose=loose, note=self)

    def __add__(self, other: Model) -> Model:
        return model_sum([self, other])

    def __neg__(self) -> Model:
        lo, hi = (Extended(-end.infinity, -end.number) for end in reversed(self.extent))
        return Model(-self.taylor, Extent(lo, hi), Rule("-", neg), [self], lead=self.lead)

    def __sub__(self, other: Model) -> Model:
        return self + -other

    def __mul__(self, other: Model) -> Model:
        a, b = self.lead, other.lead
        lead = {i: a.get(i, ZERO) + b.get(i, ZERO) for i in {*a, *b}}
        taylor, extent = self.taylor * other.taylor, self.extent.times(other.extent)
        return Model(taylor, extent, Rule("*", exact_product), [self, other], lead=lead)


def model_sum(summands: Sequence[Model]) -> Model:
    """The sum's lead has the least power of each share that is in a lead."""
    taylors, lead = [summand.taylor for summand in summands], {}
    if in_leads := {i for summand in summands for i in summand.lead}:
        parts = [summand.factored() for summand in summands if summand.taylor.terms]
        lead = {i: min((own.get(i, ZERO) for _, own in parts), default=ZERO) for i in in_leads}
        taylors = [
            times_powers(taylor, {i: own.get(i, ZERO) - lead.get(i, ZERO) for i in {*own, *lead}})
            for taylor, own in parts
        ]
    extent = reduce(Extent.plus, (summand.extent for summand in summands))
    return Model(taylor_sum(taylors), extent, Rule("+", exact_total), summands, lead=lead)


def times_powers(taylor: Taylor, powers: Lead) -> Taylor:
    """The powers are >= 0. What is left of one beyond a whole power lies between 0 and 1."""
    for share, power in powers.items():
        whole = min(floor(power), MOST_WHOLE_POWER)
        taylor *= Taylor({(share,) * whole: (1 if whole == power else 0, 1)})
    return taylor


def with_whole_powers_inside(taylor: Taylor, lead: Lead) -> tuple[Taylor, Lead]:
    """An equal product, whose lead has only roots and poles that do not cancel."""
    common = tuple(i for i in taylor.common_factors() if i in lead)
    powers = {i: power + common.count(i) for i, power in lead.items()}
    whole = {i: power for i, power in powers.items() if power >= 0 and power.denominator == 1}
    rest = {i: power for i, power in powers.items() if i not in whole and taylor.terms}
    return times_powers(taylor.divided(common), whole), rest


def common_part(a: Extent, b: Extent) -> Extent:
    return Extent(max(a.lo, b.lo), min(a.hi, b.hi))


def with_short_ends(extent: Extent) -> Extent:
    def rounded(end: Extended) -> Extent:
        if end.number.denominator.bit_length() <= LONGEST_EXACT:
            return Extent(end, end)
        return extent_of(Interval(end.number, end.number))

    return Extent(rounded(extent.lo).lo, rounded(extent.hi).hi)


@lru_cache(2**12)
def constant_model(x: Number) -> Model:
    """Of a fraction, or of an exact value."""
    return Model(constant_taylor(extent_of(x)), extent_of(x), Rule("constant", lambda: x))


@cache
def share_model(share: int) -> Model:
    return Model(exact_taylor(ONE, (share,)), between(ZERO, ONE))


@lru_cache(2**12)
def model_between(start: Model, end: Model, along: Model) -> Model:
    """`along` runs from 0 to 1."""
    return (start + settled(end - start) * along).within(start.extent.hull(end.extent))


@lru_cache(2**12)
def model_halfway(a: Model, b: Model) -> Model:
    return (a + b) * constant_model(HALF)


def rough_model(values: Extent, operands: Sequence[Model], kink: Kink) -> Model:
    """Of a function of the operands, of which only its extent is known."""
    if not values.is_finite:
        raise Doubt("a term is not shown to be bounded", kink.operand)
    shares = NO_SHARES.union(*(operand.shares for operand in operands))
    return Model(constant_taylor(values), values, None, operands, loose=shares, note=kink)


def settled(model: Model) -> Model:
    """The same function. If it is exactly 0 on a face, only the terms that vanish there are kept.

    That is sound by the third fact above. It stays true of the shares that no dropped term has.
    """
    terms = model.taylor.terms

    def terms_left_on(face: Face) -> list[Factors]:
        return [factors for factors in terms if face.isdisjoint(factors)]

    def may_cancel(some: Sequence[Factors]) -> bool:
        """It only saves time. High terms need not cancel, as they may be cut off differently."""
        degree = max(2, min(map(len, some)))
        return all(terms[x][0] <= 0 <= terms[x][1] for x in some if len(x) <= degree)

    if model.taylor.is_exact or (() in terms and not may_cancel([()])):
        return model
    steady = sorted(model.shares - model.loose)
    faces = (frozenset(x) for n in range(len(steady) + 1) for x in combinations(steady, n))
    for face in sorted(faces, key=lambda face: -len(terms_left_on(face))):
        if (on_face := terms_left_on(face)) and may_cancel(on_face) and model.exact(face) == 0:
            kept = Taylor({x: terms[x] for x in terms if x not in on_face}, model.taylor.divisor)
            loose = {share for factors in on_face for share in factors}
            return Model(kept, model.extent, SAME, [model], lead=model.lead, loose=loose)
    return model


def parts_within(model: Model) -> set[Model]:
    """Itself, its operands, and so on. None is a part of the body of an integral, inf or sup."""
    waiting, parts = [model], {model}
    while waiting:
        operands = set(waiting.pop().operands) - parts
        waiting += operands
        parts |= operands
    return parts


def check_not_negative(model: Model, what: str) -> None:
    if model.span.hi.sign < 0:
        raise Undefined(f"{what} is negative", model)
    if not model.span.lo.sign >= 0:
        raise Doubt(f"{what} may be negative", model)
