"""A range that holds every value of an expression, from the declared bounds alone.

An auxiliary function gets such a range as its bounds. They need not be tight: a ceiling only uses
them to pay for what rounding leaves over.
"""

from fractions import Fraction
from itertools import count
from typing import NamedTuple

from frlp_models.algebra import constants
from frlp_models.algebra.coefficients import Coefficient, Exponential, Power
from frlp_models.algebra.forms import Form, Irrational, Term
from frlp_models.base.errors import InputError
from frlp_models.base.exact import round_down
from frlp_models.statement.statement import Range, Statement
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

_PLACES = 2
_SHORT_DENOMINATOR = 1000


class Span(NamedTuple):
    """None is an open end."""

    lo: Fraction | None
    hi: Fraction | None

    def plus(self, other: "Span") -> "Span":
        lo = None if self.lo is None or other.lo is None else self.lo + other.lo
        hi = None if self.hi is None or other.hi is None else self.hi + other.hi
        return Span(lo, hi)

    def negated(self) -> "Span":
        return self.times(Fraction(-1), Fraction(-1))

    def times(self, least: Fraction, most: Fraction) -> "Span":
        """Times any number from `least` to `most`."""
        lows, highs = [], []
        for factor in least, most:
            lo, hi = (None if end is None else factor * end for end in self)
            lows.append(factor if factor == 0 else lo if factor > 0 else hi)
            highs.append(factor if factor == 0 else hi if factor > 0 else lo)
        return Span(minimum_of([Span(lo, None) for lo in lows]).lo, _greatest_or_open(highs))

    def shortened(self) -> "Span":
        """With its ends rounded outward, unless they are short already."""
        lo, hi = self
        return Span(
            None if lo is None else short_below(lo), None if hi is None else short_above(hi)
        )


def short_below(x: Fraction) -> Fraction:
    """A short number that is at most x, and that is above zero if x is."""
    if x.denominator <= _SHORT_DENOMINATOR:
        return x
    return next(near for places in count(_PLACES) if (near := round_down(x, places)) or x < 0)


def short_above(x: Fraction) -> Fraction:
    return -short_below(-x)


EVERYTHING = Span(None, None)


def span_of(tree: Tree, statement: Statement) -> Span:
    match tree:
        case nodes.Minimum(options):
            return minimum_of([span_of(option, statement) for option in options])
        case nodes.Maximum(options):
            negated = [span_of(option, statement).negated() for option in options]
            return minimum_of(negated).negated()
        case nodes.Infimum() | nodes.Supremum():
            return span_of(tree.body, statement)
        case nodes.Negation(a):
            return span_of(a, statement).negated()
        case nodes.Sum(parts):
            total = Span(Fraction(0), Fraction(0))
            for part in parts:
                total = total.plus(span_of(part, statement))
            return total
    try:
        return _of_form(statement.scope.form(tree), statement)
    except InputError:  # it has a minimum deeper down, or is refused later
        return EVERYTHING


def minimum_of(spans: list[Span]) -> Span:
    lows = [span.lo for span in spans if span.lo is not None]
    highs = [span.hi for span in spans if span.hi is not None]
    return Span(min(lows) if len(lows) == len(spans) else None, min(highs, default=None))


def declared_span(ends: Range, statement: Statement) -> Span:
    lo, hi = statement.range_forms(ends)
    return Span(
        None if lo is None else constants.enclose(lo)[0],
        None if hi is None else constants.enclose(hi)[1],
    )


def _greatest_or_open(ends: list[Fraction | None]) -> Fraction | None:
    finite = [end for end in ends if end is not None]
    return max(finite) if len(finite) == len(ends) else None


def _of_form(form: Form, statement: Statement) -> Span:
    total = Span(Fraction(0), Fraction(0))
    for term, multiple in form:
        scale = constants.enclose(Form([(Term(irrational=term.irrational), multiple)]))
        span = _of_unknown(term, statement).times(*scale)
        kernels = [o.kernel for o in term.operators if o.kind == "integral"]
        for coefficient in *term.coefficients, *kernels:
            if (most := _greatest(coefficient)) is None:
                return EVERYTHING
            span = span.times(Fraction(0), most)
        total = total.plus(span)
    return total


def _of_unknown(term: Term, statement: Statement) -> Span:
    if term.unknown is None:
        return Span(Fraction(1), Fraction(1))
    name = term.unknown.name
    for axis, operator in enumerate(term.operators):
        if operator.kind == "derivative":
            (function,) = (f for f in statement.functions if f.name == name)
            return declared_span(function.slope[axis], statement)
    bounds = {f.name: f.bounds for f in statement.functions}
    bounds |= {scalar.name: scalar.bounds for scalar in statement.scalars}
    return declared_span(bounds[name], statement)


def _greatest(coefficient: Coefficient) -> Fraction | None:
    """The coefficient lies between 0 and this on [0, 1]. None if no such number is known."""
    if isinstance(coefficient, Power):
        return Fraction(1)
    if isinstance(coefficient, Exponential):
        exponent = sum((rate for rate in coefficient.rates if rate > 0), Fraction(0))
        return constants.enclose(Form.of(Term(irrational=Irrational(exponent))))[1]
    return None
