"""A range that holds every value of an expression, from the declared bounds alone.

It says which tangents a convex term needs, and gives an auxiliary function its bounds. It need not
be tight for either.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import count, pairwise
from math import inf
from typing import assert_never

from frlp_models.algebra import constants
from frlp_models.algebra.coefficients import Coefficient, Exponential, KnownFormula, Power
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form, Term
from frlp_models.algebra.formulas.cells import Cell
from frlp_models.algebra.formulas.enclosures import enclosure
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.algebra.signs import sign_on_cube
from frlp_models.base.errors import InputError
from frlp_models.base.exact import round_down
from frlp_models.reductions.half_lines import IntervalArithmetic, meets_half_line
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.rewrites import Bounds
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

Rounding = Callable[[Range], Bounds]

_PLACES = 2
_SHORT_DENOMINATOR = 1000
_TINY = Fraction(1, 1000)
_CELLS = [Cell(*ends) for ends in pairwise(Fraction(k, 16) for k in range(17))]
_ZERO = Range.at(0)
_UNIT, _EVERYTHING = Range(Fraction(0), Fraction(1)), Range(-inf, inf)


def range_of(tree: Tree, statement: LinearLemma, scope: Scope | None = None) -> Range:
    """The scope gives its points their domains."""
    scope = scope or statement.scope
    if meets_half_line(tree, scope):
        return IntervalArithmetic(statement, scope).range(tree)
    match tree:
        case nodes.Minimum(options) | nodes.Maximum(options):
            best = min if isinstance(tree, nodes.Minimum) else max
            lows, highs = zip(*(range_of(o, statement, scope) for o in options), strict=True)
            return Range(best(lows), best(highs))
        case nodes.Infimum() | nodes.Supremum():
            return range_of(tree.body, statement, scope.inside(tree))
        case nodes.Negation(a):
            return range_of(a, statement, scope).negated()
        case nodes.Sum(parts):
            return reduce(Range.plus, (range_of(part, statement, scope) for part in parts))
    try:
        form = scope.form(tree)
    except InputError:  # it has a curved term deeper down, or is refused later
        return _EVERYTHING
    return reduce(Range.plus, (_of_term(*item, statement) for item in form), Range.at(0))


def range_with_signs(tree: Tree, statement: LinearLemma, scope: Scope) -> Range:
    """Of a linear expression. Unlike `range_of`, it sees that (1 − y)·g(y) has the sign of g."""
    found = [range_of(tree, statement, scope)]
    if not meets_half_line(tree, scope):
        found.append(_unknown_by_unknown(scope.form(tree), statement))
    if isinstance(tree, nodes.Sum | nodes.Product):
        join = Range.plus if isinstance(tree, nodes.Sum) else Range.times
        parts = (range_with_signs(part, statement, scope) for part in trees.children(tree))
        found.append(reduce(join, parts))
    return Range(max(values.lo for values in found), min(values.hi for values in found))


def _unknown_by_unknown(form: Form, statement: LinearLemma) -> Range:
    """Each is multiplied just once, by all its coefficient."""
    total = _ZERO
    for unknown in None, *form.unknowns:
        coefficient = form.factor_of(unknown)
        lo, hi = reduce(Range.plus, (_of_term(*item, statement) for item in coefficient), _ZERO)
        sign = sign_on_cube(coefficient)
        factor = Range(
            max(lo, _ZERO.lo) if sign == 1 else lo, min(hi, _ZERO.hi) if sign == -1 else hi
        )
        total = total.plus(factor.times(_of_term(Term(unknown=unknown), Fraction(1), statement)))
    return total


def as_bounds(values: Range) -> Bounds:
    """Short ends that hold the range."""
    return _bounds_in(_unit_of(values), values)


def as_bounds_of_version_2(values: Range) -> Bounds:
    """As the certificates of that format have them, in which a tiny range is no tighter."""
    return _bounds_in(Fraction(1), values)


def _bounds_in(unit: Fraction, values: Range) -> Bounds:
    lo = None if values.lo == -inf else _short_below(Fraction(values.lo) / unit) * unit
    hi = None if values.hi == inf else -_short_below(-Fraction(values.hi) / unit) * unit
    return lo, hi


def _unit_of(values: Range) -> Fraction:
    """A tiny range is rounded in a power of ten of its own size, and any other as it stands."""
    reach = max(-values.lo, values.hi)
    if not 0 < reach < _TINY:
        return Fraction(1)
    return next(Fraction(1, 10**k) for k in count() if reach * 10**k >= 1)


def _short_below(x: Fraction) -> Fraction:
    """A short number that is at most x, and that is above zero if x is."""
    if x.denominator <= _SHORT_DENOMINATOR:
        return x
    return next(near for places in count(_PLACES) if (near := round_down(x, places)) or x < 0)


def _of_term(term: Term, multiple: Fraction, statement: LinearLemma) -> Range:
    scale = Range(*constants.enclose(Form([(Term(irrational=term.irrational), multiple)])))
    factors = [_of_unknown(term, statement), *map(_of_coefficient, term.coefficients)]
    for operator in term.operators:
        if operator.kind == "integral":  # a mean, times a length
            factors += [_of_coefficient(operator.kernel), _UNIT]
    return reduce(Range.times, factors, scale)


def _of_unknown(term: Term, statement: LinearLemma) -> Range:
    if term.unknown is None:
        return Range.at(1)
    declared = {s.name: s.bounds for s in statement.scalars}
    for function in statement.functions:
        declared[function.name] = function.bounds
        for axis, operator in enumerate(term.operators[: function.arity]):
            if operator.kind == "derivative":
                declared[function.name] = function.slope_per_share(axis)
    lo, hi = statement.range_forms(declared[term.unknown.name])
    return Range(
        -inf if lo is None else constants.enclose(lo)[0],
        inf if hi is None else constants.enclose(hi)[1],
    )


def _of_coefficient(coefficient: Coefficient) -> Range:
    """On [0, 1]."""
    of_power = _UNIT if coefficient.split_power()[0] else Range.at(1)
    match coefficient:
        case Power():
            return of_power
        case Exponential(rates=rates):
            exponent = reduce(Range.plus, (_UNIT.times(Range.at(rate)) for rate in rates))
            return of_power.times(exponent.exp())
        case KnownFormula(formula=formula):
            values = (enclosure(formula, cell).values for cell in _CELLS)
            return of_power.times(reduce(Range.hull, values))
    assert_never(coefficient)
