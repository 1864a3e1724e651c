"""Ranges of a formula's values, from those of its parts.

They know what a model forgets: that a square, a root or max(0, x) is never negative. They also
carry log 0 as −∞, for as long as no ∞ − ∞ or 0·∞ can arise.
"""

from fractions import Fraction
from functools import reduce
from math import inf

from frlp_certify.general import formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.numbers import range_between
from frlp_certify.general.scopes import Scope
from frlp_certify.general.series import Raising
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base.rationals import to_fraction


def extent(scope: Scope, formula: Formula) -> Range:
    try:
        enclosure = scope.enclosure(formula)
    except NotShown as failure:
        return _perhaps_infinite(scope, formula, failure)
    model = enclosure.model
    is_plain = not (model.is_exact or enclosure.powers)
    values = range_between(*model.crude_bounds) if is_plain else enclosure.range()
    other = _from_parts(scope, formula)
    lo, hi = max(values.lo, other.lo), min(values.hi, other.hi)
    return Range(lo, hi) if lo <= hi else values  # they part only if what is assumed is never true


def _from_parts(scope: Scope, formula: Formula) -> Range:
    """For a formula that is known to be defined."""
    match formula:
        case formulas.Sum():
            return reduce(Range.plus, _of_terms(scope, formula))
        case formulas.Product(factors):
            return reduce(Range.times, map(scope.extent, factors))
        case formulas.Power(base, exponent):
            return Raising(exponent).values(scope.extent(base))
        case formulas.RealPower():
            return Range(Fraction(0), inf)
        case formulas.Applied(function, operand):
            return function.values(scope.extent(operand))
        case formulas.Maximum(first, second):
            a, b = scope.extent(first), scope.extent(second)
            return Range(max(a.lo, b.lo), max(a.hi, b.hi))
        case formulas.Call(table, along, shares):
            ends = (scope.model(share).bounds for share in shares)
            return range_between(*table.values_between(list(ends), along))
    return Range(-inf, inf)


def _perhaps_infinite(scope: Scope, formula: Formula, failure: NotShown) -> Range:
    """An infinite end of any part's range is taken to be a value of that part."""
    match formula:
        case formulas.Sum():
            terms = _of_terms(scope, formula)
            rising = [k for k, term in enumerate(terms) if term.hi == inf]
            falling = [k for k, term in enumerate(terms) if term.lo == -inf]
            vanishing = (scope.extent(term) for multiple, term in formula if not multiple)
            is_defined = all(term.is_bounded for term in vanishing) and not any(
                i != j for i in rising for j in falling
            )
        case formulas.Product(factors):
            ranges = list(enumerate(map(scope.extent, factors)))
            is_defined = not any(
                i != j and a.holds_zero and not b.is_bounded for i, a in ranges for j, b in ranges
            )
        case formulas.Maximum():
            is_defined = True
        case formulas.Applied(_, operand) if formulas.is_logarithm(formula):
            is_defined = scope.is_nonnegative(operand)
        case _:
            is_defined = False
    if not is_defined:
        raise failure
    return _from_parts(scope, formula)


def _of_terms(scope: Scope, total: formulas.Sum) -> list[Range]:
    return [scope.extent(term).times(Range.at(to_fraction(multiple))) for multiple, term in total]
