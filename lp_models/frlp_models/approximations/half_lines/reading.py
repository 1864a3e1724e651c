"""Multiplying an expression out in a region. Each side says what a function is in the tail."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self, assert_never

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import ONE
from frlp_models.approximations.half_lines.formulas import exponential, logarithm, raised
from frlp_models.approximations.half_lines.lower_bounds import is_nonnegative
from frlp_models.approximations.half_lines.regions import Region, TooNear
from frlp_models.approximations.half_lines.tails import Curve, Tail, Term, along
from frlp_models.base.errors import InputError
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


@dataclass(frozen=True)
class TailReader(ABC):
    region: Region

    @abstractmethod
    def _call_beyond(self, call: nodes.Call | nodes.Derivative, axes: list[int]) -> Tail:
        """Its arguments along these axes lie beyond the cutoff."""

    @abstractmethod
    def _integral_beyond(self, integral: nodes.Integral) -> Tail:
        """Both its limits lie at the cutoff or beyond."""

    def read(self, tree: Tree) -> Tail:
        region = self.region
        if region.is_plain(tree):
            return self._factor(tree)
        match tree:
            case nodes.Point(name):
                place = region.tail[name]
                distances = (along(w, Curve(1)).scaled(slope) for w, slope in place.items())
                return Tail.of_factor(place.offset) + Tail.sum(distances)
            case nodes.Sum(terms):
                return Tail.sum(map(self.read, terms))
            case nodes.Negation(a):
                return self.read(a).scaled(-1)
            case nodes.Difference(a, b):
                return self.read(a) - self.read(b)
            case nodes.Product(a, b):
                return self.read(a) * self.read(b)
            case nodes.Quotient(a, b):
                return self.read(a) * self._reciprocal(b)
            case nodes.Power():
                return self._power(tree)
            case nodes.Sqrt(a):
                return raised(self._known(a), Fraction(1, 2), region)
            case nodes.Exp(a):
                return exponential(self._known(a), region)
            case nodes.Log(a):
                return logarithm(self._known(a), region)
            case nodes.Sin() | nodes.Cos():
                raise InputError(
                    f"{expression_text(tree)} cannot run along a half-line, as sin and cos have "
                    "no limit: give its point a finite domain"
                )
            case nodes.Call() | nodes.Derivative():
                return self._call(tree)
            case nodes.Integral():
                return self._integral(tree)
            case nodes.Minimum() | nodes.Maximum():
                return self._extreme(tree)
            case Fraction() | nodes.Parameter() | nodes.Scalar() | nodes.Pi():
                return self._factor(tree)
            case nodes.Infinity() | nodes.Infimum() | nodes.Supremum():
                raise InputError(f"{expression_text(tree)} cannot stand here")
        if isinstance(tree, nodes.Indexed):
            trees.refuse_indexed(tree)
        assert_never(tree)

    def _in_tail(self, variable: str) -> Self:
        start = Argument.constant(self.region.cutoff)
        return replace(self, region=self.region.with_tail(variable, start))

    def _factor(self, tree: Tree) -> Tail:
        ends = self.region.enclose(tree)
        return Tail.of_factor(ends[0] if ends and ends[0] == ends[1] else tree)

    def _known(self, tree: Tree) -> Tail:
        if trees.has_unknown(tree):
            raise InputError(f"a formula of the unknown {expression_text(tree)} is not linear")
        return self.read(tree)

    def _reciprocal(self, divisor: Tree) -> Tail:
        if self.region.is_plain(divisor):
            return self._factor(nodes.Quotient(ONE, divisor))
        if isinstance(divisor, nodes.Exp):
            return self.read(nodes.Exp(nodes.Negation(divisor.exponent)))
        return raised(self._known(divisor), -ONE, self.region)

    def _power(self, power: nodes.Power) -> Tail:
        ends = self.region.enclose(power.exponent) if self.region.is_plain(power.exponent) else None
        if ends and ends[0] == ends[1]:
            return raised(self._known(power.base), ends[0], self.region)
        return self.read(nodes.Exp(nodes.Product(power.exponent, nodes.Log(power.base))))

    def _call(self, call: nodes.Call | nodes.Derivative) -> Tail:
        region, axes = self.region, []
        for axis, domain in enumerate(region.function(call.function).domain):
            argument = call.arguments[axis]
            if domain.is_endless and region.is_beyond(argument):
                axes.append(axis)
            elif not region.is_plain(argument):
                raise InputError(
                    f"in {expression_text(call)}, {expression_text(argument)} grows without end, "
                    "and so leaves the function's domain"
                )
        return self._call_beyond(call, axes)

    def _integral(self, integral: nodes.Integral) -> Tail:
        """It is cut in two at the cutoff."""
        cutoff, limits = self.region.cutoff, (integral.lo, integral.hi)
        are_beyond = list(map(self.region.is_beyond, limits))
        parts = []
        if not all(are_beyond):
            lo, hi = (cutoff if far else x for x, far in zip(limits, are_beyond, strict=True))
            parts.append(self._integral_before(replace(integral, lo=lo, hi=hi)))
        if any(are_beyond):
            lo, hi = (x if far else cutoff for x, far in zip(limits, are_beyond, strict=True))
            parts.append(self._integral_beyond(replace(integral, lo=lo, hi=hi)))
        return Tail.sum(parts)

    def _integral_before(self, integral: nodes.Integral) -> Tail:
        """Term by term, so that a factor with a value in the tail is a multiple of that value."""
        span = self.region.span_of(Domain(integral.lo, integral.hi))
        inside = replace(self, region=self.region.with_span(integral.variable, span))
        terms = []
        for term, multiple in inside.read(integral.body):
            body = Tail.of(Term(factors=term.factors)).as_tree()
            terms.append((term._replace(factors=(replace(integral, body=body),)), multiple))
        return Tail(terms)

    def _extreme(self, extreme: nodes.Extreme) -> Tail:
        options = list(map(self.read, extreme.options))
        if all(option.is_fixed for option in options):
            return self._factor(type(extreme)(tuple(option.as_tree() for option in options)))
        sign = 1 if isinstance(extreme, nodes.Minimum) else -1
        for option in options:
            if all(is_nonnegative((other - option).scaled(sign), self.region) for other in options):
                return option
        raise TooNear(f"no option of {expression_text(extreme)} is seen to be the one far out")
