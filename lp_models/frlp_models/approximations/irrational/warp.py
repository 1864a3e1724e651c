"""For a ceiling, a change of variables x = φ(u) that gives every constant place a rational u.

φ is the polynomial through the pairs (u, x), and is very nearly the identity. If a function g meets
the lemma, then g(φ(u)) meets the warped lemma, with the same objective. So this is a relaxation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.formulas.parts import ONE, Polynomial, polynomial
from frlp_models.approximations.irrational.places import has_misfit, places_in, with_goal
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.base.json_fields import fields, sized, typed
from frlp_models.statement.approximation import Approximation, Restriction
from frlp_models.statement.lemma import Constraint, FunctionSpec, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json

MOST_PAIRS = 12
STRETCH = Fraction(1, 10**6)  # the slope of φ is within this of 1
_NEARNESS = Fraction(1, 10**10)  # of u to x, as a part of the distance between the outermost places


class Pair(NamedTuple):
    u: Fraction
    x: Tree


@dataclass(frozen=True)
class Warp(Approximation):
    kind = "warp"
    pairs: tuple[Pair, ...]

    @classmethod
    def first_for(cls, lemma: LinearLemma) -> None:
        """It has no restriction."""

    @classmethod
    def needed_by(cls, lemma: LinearLemma) -> Self | None:
        if not has_misfit(lemma):
            return None
        scope, places = lemma.scope, [x for c in with_goal(lemma) for x in places_in(c)]
        domains = [domain for function in lemma.functions for domain in function.domain]
        domains += [c.domain_of(point) for c in lemma.constraints for point in c.points]
        fixed = [x for x in places if not trees.free_points(x)]
        fixed += [end for domain in domains for end in domain.finite_ends]
        for total in {_mirror_total(x, scope) for x in places} - {None}:
            fixed += [nodes.Difference(total, x) for x in fixed if total is not None]
        by_value = {scope.form(x): x for x in reversed(fixed)}
        near = {value: constants.enclose(value)[0] for value in by_value}
        unit = _power_of_ten_below((max(near.values()) - min(near.values())) * _NEARNESS)
        pairs = (Pair(_stand_in(value, unit), x) for value, x in by_value.items())
        return cls(tuple(sorted(pairs, key=lambda pair: pair.u)))

    @classmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        (items,) = fields(content, "a warp", "pairs")
        pairs = (sized(item, 2, "a pair of a warp") for item in typed(items, list, "its pairs"))
        return cls(tuple(Pair(parse_ratio(u), tree_from_json(x)) for u, x in pairs))

    def to_json(self) -> dict[str, object]:
        return {"pairs": [[str(u), tree_to_json(x)] for u, x in self.pairs]}

    def restriction(self, lemma: LinearLemma) -> Restriction:
        raise InputError("a warp gives no restriction")

    def relaxation(self, lemma: LinearLemma) -> LinearLemma:
        change = _ChangeOfVariables(self.pairs, lemma.scope)
        change.check_slope()
        return replace(
            lemma,
            functions=tuple(map(change.function, lemma.functions)),
            constraints=tuple(map(change.constraint, lemma.constraints)),
            objective=change.expression(lemma.objective),
            written=None,
        )


class _ChangeOfVariables:
    def __init__(self, pairs: tuple[Pair, ...], scope: Scope) -> None:
        if not 2 <= len(pairs) <= MOST_PAIRS:
            raise InputError(f"the lemma must have from 2 to {MOST_PAIRS} constant places")
        if len({pair.u for pair in pairs}) < len(pairs):
            raise InputError("two constant places cannot be told apart: write equal ones alike")
        self._pairs, self._scope = pairs, scope
        self._stand_ins = {scope.constant(x, "a place of a warp"): u for u, x in pairs}

    @cached_property
    def _corrections(self) -> list[tuple[Tree, Polynomial]]:
        """φ(u) is u, plus each x − u times the polynomial that is 1 at its u and 0 at the rest."""
        corrections: list[tuple[Tree, Polynomial]] = []
        for u, x in self._pairs:
            basis = ONE
            for other in (pair.u for pair in self._pairs if pair.u != u):
                basis = basis.times(polynomial(-other / (u - other), 1 / (u - other)))
            if self._scope.form(x) != Form.number(u):
                corrections.append((nodes.Difference(x, u), basis))
        return corrections

    def check_slope(self) -> None:
        """Between the outermost pairs. So φ rises there."""
        first, last = (end(pair.u for pair in self._pairs) for end in (min, max))
        excess = Fraction(0)
        for error, basis in self._corrections:
            slope = basis.derivative().of(polynomial(first, last - first))
            size = max(map(abs, constants.enclose(self._scope.form(error))))
            excess += size * sum(map(abs, slope.multiples))
        if not excess <= STRETCH:
            raise InputError("it is too near another constant place")

    def function(self, function: FunctionSpec) -> FunctionSpec:
        """Bounds and directions stay, and slopes nearly so. Convexity does not."""
        return replace(
            function,
            domain=tuple(map(self._domain, function.domain)),
            slope=tuple(map(self._widened, function.slope)),
            convex=False,
            concave=False,
        )

    def constraint(self, constraint: Constraint) -> Constraint:
        changed = replace(
            constraint,
            left=self.expression(constraint.left),
            right=self.expression(constraint.right),
            where=tuple((self._place(a), self._place(b)) for a, b in constraint.where),
        )
        return changed.with_domains(
            {p: self._domain(constraint.domain_of(p)) for p in constraint.points}
        )

    def expression(self, tree: Tree) -> Tree:
        match tree:
            case nodes.Point():
                return self._value(tree)
            case nodes.Call(_, arguments):
                return replace(tree, arguments=tuple(map(self._place, arguments)))
            case nodes.Derivative(_, axis, arguments):
                places = tuple(map(self._place, arguments))
                return nodes.Quotient(replace(tree, arguments=places), self._slope(places[axis]))
            case nodes.Integral(variable, lo, hi, body):
                integrand = nodes.Product(self._slope(nodes.Point(variable)), self.expression(body))
                return nodes.Integral(variable, self._place(lo), self._place(hi), integrand)
            case nodes.Infimum() | nodes.Supremum():
                raise InputError(f"{expression_text(tree)} is not linear")
        return trees.with_children(tree, tuple(map(self.expression, trees.children(tree))))

    def _place(self, tree: Tree) -> Tree:
        """The u at which φ is this place."""
        if isinstance(tree, nodes.Point):
            return tree
        if not trees.free_points(tree) and (value := self._scope.form(tree)) in self._stand_ins:
            return self._stand_ins[value]
        if (total := _mirror_total(tree, self._scope)) is not None and self._is_symmetric(total):
            return tree
        raise InputError(
            f"each argument, limit and side of `where` must be a constant, a point or its "
            f"mirror image, and {expression_text(tree)} is not"
        )

    def _is_symmetric(self, total: Fraction) -> bool:
        """Then φ(total − u) = total − φ(u), as the two agree at every pair."""
        values = [(u, self._scope.form(x)) for u, x in self._pairs]
        return all((total - u, Form.number(total) - x) in values for u, x in values)

    def _domain(self, domain: Domain) -> Domain:
        return Domain(self._place(domain.lo), self._place(domain.hi))

    def _value(self, u: Tree) -> Tree:
        terms = (nodes.Product(error, _at(basis, u)) for error, basis in self._corrections)
        return nodes.Sum((u, *terms))

    def _slope(self, u: Tree) -> Tree:
        terms = (nodes.Product(x, _at(basis.derivative(), u)) for x, basis in self._corrections)
        return nodes.Sum((Fraction(1), *terms))

    def _widened(self, slope: Range) -> Range:
        lo, hi = (
            None if end is None else nodes.Product(end, 1 + outward * self._sign(end) * STRETCH)
            for end, outward in zip(slope, (-1, 1), strict=True)
        )
        return lo, hi

    def _sign(self, end: Tree) -> int:
        if (sign := constants.sign(self._scope.form(end))) is None:
            raise InputError(f"the slope {expression_text(end)} cannot be told from zero")
        return sign


def _at(function: Polynomial, u: Tree) -> Tree:
    """By Horner's rule."""
    *lower, highest = function.multiples
    tree: Tree = highest
    for multiple in reversed(lower):
        tree = nodes.Sum((multiple, nodes.Product(u, tree)))
    return tree


def _mirror_total(place: Tree, scope: Scope) -> Fraction | None:
    """The rational s, if the place is s minus a point."""
    points = trees.free_points(place)
    if len(points) != 1:
        return None
    return (scope.form(place) + Form.of_argument(Argument(points[0]))).as_fraction()


def _stand_in(value: Form, unit: Fraction) -> Fraction:
    lo, hi = constants.enclose(value)
    return lo if lo == hi else round(lo / unit) * unit


def _power_of_ten_below(size: Fraction) -> Fraction:
    return Fraction(10) ** (len(str(size.numerator)) - len(str(size.denominator)))
