"""Turning a slack with minima into branches that have none. format.md gives the rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import NamedTuple

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import integrate
from frlp_models.algebra.domain import Condition, implies
from frlp_models.algebra.expansion import Scope, check_product
from frlp_models.algebra.forms import Form, Term
from frlp_models.algebra.signs import factor_sign, sign_on_cube
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Choice = int | Argument  # an option's index, or the split of a minimum inside an integral


class Span(NamedTuple):
    variable: str
    lo: Argument
    hi: Argument


@dataclass(frozen=True)
class Split:
    """The integral of `first` up to some point of the span, and of `second` from there on."""

    span: Span
    first: Form
    second: Form


@dataclass
class Slack:
    """`linear`, plus the least option of each list in `minima`, plus each Split at its least."""

    linear: Form = field(default_factory=Form)
    minima: list["list[Slack] | Split"] = field(default_factory=list)

    def branch_count(self) -> int:
        lists = (m for m in self.minima if not isinstance(m, Split))
        return prod(sum(option.branch_count() for option in options) for options in lists)

    def all_choices(self, new_points: Iterator[str]) -> list[tuple[Choice, ...]]:
        """Every way to choose, with a new point for each split."""
        ways: list[list[tuple[Choice, ...]]] = [
            [(Argument(next(new_points)),)]
            if isinstance(m, Split)
            else [
                (i, *rest) for i, option in enumerate(m) for rest in option.all_choices(new_points)
            ]
            for m in self.minima
        ]
        return [sum(way, ()) for way in product(*ways)]

    def resolved(self, choices: Iterator[Choice]) -> tuple[Form, list[Condition]]:
        """One branch, which is at least the slack wherever the returned conditions hold."""
        parts, conditions = [self.linear], []
        for minimum in self.minima:
            choice = next(choices, None)
            if isinstance(minimum, Split) and isinstance(choice, Argument):
                y, lo, hi = minimum.span
                parts.append(integrate(minimum.first, y, lo, choice))
                parts.append(integrate(minimum.second, y, choice, hi))
                conditions += [(lo, choice), (choice, hi)]
            elif isinstance(minimum, list) and type(choice) is int and 0 <= choice < len(minimum):
                option, more = minimum[choice].resolved(choices)
                parts.append(option)
                conditions += more
            else:
                raise InputError("the choices do not fit the minima of the constraint")
        return Form.sum(parts), conditions


@dataclass(frozen=True)
class _Place:
    """What stands between a node and the top of the slack."""

    factor: Form
    sign: int | None = 1
    span: Span | None = None

    def times(self, form: Form, sign: int | None) -> "_Place":
        known = None if sign is None or self.sign is None else sign * self.sign
        return replace(self, factor=self.factor * form, sign=known)

    def negated(self) -> "_Place":
        return self.times(Form.number(-1), -1)


@dataclass(frozen=True)
class SlackReader:
    scope: Scope
    directions: Mapping[str, tuple[int, ...]]  # of each function, along each argument
    conditions: Sequence[Condition]
    signs_on_cube: bool = False  # whether a factor must keep its sign outside `where` too

    def read(self, tree: Tree) -> Slack:
        """With every power and product multiplied out, or failing that, with known formulas."""
        try:
            return self._without_formulas(tree)
        except InputError:
            if self.signs_on_cube and not self.needs_formulas(tree):
                raise  # a slack has one reading, whatever is asked of its signs
        return self._whole(tree)

    def needs_formulas(self, tree: Tree) -> bool:
        try:
            replace(self, signs_on_cube=False)._without_formulas(tree)
        except InputError:
            return True
        return False

    def _without_formulas(self, tree: Tree) -> Slack:
        # Multiplied out, (1 − p)^60·g(p) would be 61 terms that cancel, each with its own table.
        if trees.contains(tree, nodes.Call | nodes.Derivative) and self.scope.has_high_power(tree):
            raise NotLinear("beside a function, a high power of one point is a known formula")
        return replace(self, scope=self.scope.without_formulas())._whole(tree)

    def _whole(self, tree: Tree) -> Slack:
        return self._gather(tree, _Place(Form.number(1)), Slack())

    def _gather(self, tree: Tree, place: _Place, into: Slack) -> Slack:
        needs_cases = self.scope.needs_cases
        if not needs_cases(tree):
            form = place.factor * self.scope.kept_form(tree)
            into.linear += integrate(form, *place.span) if place.span else form
            return into
        match tree:
            case nodes.Sum(parts):
                plain = tuple(part for part in parts if not needs_cases(part))
                for part in nodes.Sum(plain), *filter(needs_cases, parts):
                    self._gather(part, place, into)
            case nodes.Negation(a):
                self._gather(a, place.negated(), into)
            case nodes.Difference(a, b):
                self._gather(a, place, into)
                self._gather(b, place.negated(), into)
            case nodes.Product(a, b):
                check_product(a, b, needs_cases)
                inner, factor = (a, b) if needs_cases(a) else (b, a)
                sign = factor_sign(
                    factor, self.scope, () if self.signs_on_cube else self.conditions
                )
                self._gather(inner, place.times(self.scope.form(factor), sign), into)
            case nodes.Quotient(a, b):
                inverse = self.scope.reciprocal(b)
                self._gather(a, place.times(inverse, sign_on_cube(inverse)), into)
            case nodes.Integral(variable, _, _, body):
                scope = self.scope.inside(tree)
                inside = self._inside(Span(variable, *scope.limits(tree)), place)
                inside = inside.times(scope.per_share(Form.number(1), variable), 1)
                replace(self, scope=scope)._gather(body, inside, into)
            case nodes.Minimum(options) | nodes.Maximum(options):
                _check_side(tree, place.sign)
                if place.span:
                    into.minima.append(self._split(tree, place.factor, place.span))
                else:
                    into.minima.append([self._gather(o, place, Slack()) for o in options])
            case _:
                raise NotLinear("a minimum or maximum may only be added, scaled or integrated")
        return into

    def _inside(self, span: Span, place: _Place) -> _Place:
        if place.span:
            raise NotLinear("a minimum or maximum may be inside one integral, not two")
        if implies(self.conditions, span.lo, span.hi):
            return replace(place, span=span)
        if implies(self.conditions, span.hi, span.lo):
            return replace(place.negated(), span=Span(span.variable, span.hi, span.lo))
        raise NotLinear(
            "the integral of a minimum or maximum needs its limits in a known order: "
            "add that to `where`"
        )

    def _split(self, tree: nodes.Extreme, factor: Form, span: Span) -> Split:
        y, options = span.variable, tree.options
        moving = [o for o in options if y in trees.free_points(o)]
        if len(options) != 2 or len(moving) != 1 or any(map(self.scope.needs_cases, options)):
            raise NotLinear(
                f"inside an integral, {expression_text(tree)} must compare one monotone function "
                f"of {y} with one expression free of {y}"
            )
        mover = self.scope.form(moving[0])
        cap = self.scope.form(options[1] if moving[0] is options[0] else options[0])
        directions = {
            self._direction(term, y) * (1 if c > 0 else -1) for term, c in mover if y in term.points
        }
        if 0 in directions or len(directions) > 1:
            raise NotLinear(
                f"{expression_text(moving[0])} is not known to be monotone in {y}, which a minimum "
                "or maximum inside an integral needs: declare `monotone`"
            )
        # A monotone option crosses the cap once, and a rising one is the smaller before that.
        rises = -1 not in directions
        if rises == isinstance(tree, nodes.Minimum):
            return Split(span, factor * mover, factor * cap)
        return Split(span, factor * cap, factor * mover)

    def _direction(self, term: Term, y: str) -> int:
        """Which way the term moves with y, or 0 if that is not known."""
        scale = constants.sign(Form.of(Term(irrational=term.irrational))) or 0
        if term.unknown is None:
            return scale * term.coefficient(y).direction if len(term.coefficients) == 1 else 0
        axes = [axis for axis, x in enumerate(term.unknown.arguments) if y in x.points]
        if term.coefficients or len(axes) != 1 or any(o.kind != "value" for o in term.operators):
            return 0
        along = self.directions[term.unknown.name][axes[0]]
        return scale * along * (1 if term.unknown.arguments[axes[0]].slope(y) > 0 else -1)


def _check_side(tree: nodes.Extreme, sign: int | None) -> None:
    is_minimum = isinstance(tree, nodes.Minimum)
    word, side = ("minimum", "larger") if is_minimum else ("maximum", "smaller")
    if sign is None:
        raise NotLinear(f"the factor of {expression_text(tree)} is not provably >= 0")
    if sign == (-1 if is_minimum else 1):
        raise NotLinear(
            f"{expression_text(tree)} is on the wrong side: a {word} is linear only on the "
            f"{side} side of an inequality"
        )
