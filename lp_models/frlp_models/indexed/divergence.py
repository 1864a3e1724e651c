"""Whether a known sum to inf surely diverges. It serves a refusal, and no proof rests on it."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import log
from typing import NamedTuple

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import whole_power
from frlp_models.indexed.values import NotRational, Place
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ZERO, _ONE = Fraction(0), Fraction(1)
_CLEARLY = 1e-9  # above 0, for a logarithm in floats
_MOST_PRODUCTS = 10_000  # in multiplying out


class _Curve(NamedTuple):
    """m^power · ratio^m · exp(rate·m + shift). Different curves cannot cancel."""

    power: int = 0
    ratio: Fraction = _ONE
    rate: Fraction = _ZERO
    shift: Fraction = _ZERO

    def times(self, other: "_Curve") -> "_Curve":
        power, ratio = self.power + other.power, self.ratio * other.ratio
        return _Curve(power, ratio, self.rate + other.rate, self.shift + other.shift)

    @property
    def lasts(self) -> bool:
        """Whether it surely does not tend to 0."""
        if not self.rate:
            return self.ratio >= 1
        return self.rate - _CLEARLY > log(self.ratio.denominator) - log(self.ratio.numerator)


_Multiples = dict[_Curve, Fraction]  # none is 0
_CONSTANT, _LINE = _Curve(), _Curve(power=1)


def surely_diverges(total: nodes.Total, place: Place) -> bool:
    """False too if its term is not a sum of such curves with rational multiples."""
    try:
        return any(curve.lasts for curve in _multiples(total.body, total.variable, place))
    except (InputError, OverflowError):
        return False


def _multiples(tree: Tree, variable: str, place: Place) -> _Multiples:
    def of(part: Tree) -> _Multiples:
        return _multiples(part, variable, place)

    match tree:
        case nodes.Point(name) if name == variable:
            return {_LINE: _ONE}
        case nodes.Sum(terms):
            return _collected(pair for term in terms for pair in of(term).items())
        case nodes.Negation(a):
            return _times(of(a), {_CONSTANT: -_ONE})
        case nodes.Difference(a, b):
            return of(nodes.Sum((a, nodes.Negation(b))))
        case nodes.Product(a, b):
            return _times(of(a), of(b))
        case nodes.Quotient(a, b):
            return _times(of(a), _power(of(b), -_ONE))
        case nodes.Exp(exponent):
            slope, intercept = _line(of(exponent))
            return {_Curve(rate=slope, shift=intercept): _ONE}
        case nodes.Power(nodes.Exp(inner), exponent):
            return of(nodes.Exp(nodes.Product(inner, exponent)))
        case nodes.Power(base, exponent):
            slope, intercept = _line(of(exponent))
            return _times(_power(of(base), intercept), _geometric(base, slope, place))
    if trees.contains(tree, nodes.Total):
        raise NotRational("an inner sum may be long")
    return _collected([(_CONSTANT, place.value(tree))])


def _collected(terms: Iterable[tuple[_Curve, Fraction]]) -> _Multiples:
    sums: defaultdict[_Curve, Fraction] = defaultdict(Fraction)
    for curve, multiple in terms:
        sums[curve] += multiple
    return {curve: multiple for curve, multiple in sums.items() if multiple}


def _times(a: _Multiples, b: _Multiples) -> _Multiples:
    if len(a) * len(b) > _MOST_PRODUCTS:
        raise NotRational("the product is too long")
    return _collected((c.times(d), x * y) for c, x in a.items() for d, y in b.items())


def _line(form: _Multiples) -> tuple[Fraction, Fraction]:
    """Its slope and its intercept."""
    if form.keys() - {_LINE, _CONSTANT}:
        raise NotRational("an exponent is no line")
    return form.get(_LINE, _ZERO), form.get(_CONSTANT, _ZERO)


def _geometric(base: Tree, slope: Fraction, place: Place) -> _Multiples:
    """base^(slope·m)."""
    ratio = place.value(nodes.Power(base, slope)) if slope else _ONE
    if ratio <= 0:
        raise NotRational("a base is not positive")
    return {_Curve(ratio=ratio): _ONE}


def _power(form: _Multiples, exponent: Fraction) -> _Multiples:
    k = int(exponent)
    if k == exponent and len(form) == 1:
        [((power, ratio, rate, shift), multiple)] = form.items()
        if k * power >= 0:
            curve = _Curve(k * power, whole_power(ratio, k), k * rate, k * shift)
            return {curve: whole_power(multiple, k)}
    if k != exponent or not 0 <= k <= limits.ENDLESS_DEGREE:
        raise NotRational("a power has no such form")
    return reduce(_times, [form] * k, {_CONSTANT: _ONE})
