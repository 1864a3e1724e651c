"""Finding the terms that need an auxiliary function, and putting one in the place of each.

A concave term, such as a minimum, may stand where a greater value only helps its constraint. There
it can be replaced by a new function m, with the constraint that m is at most the term. A solution
of the new lemma solves the old one, as the term is at least m. A solution of the old lemma solves
the new one, with m equal to the term. So the two have one optimum. A convex term is the mirror
image.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.signs import factor_sign
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.rewrites.ranges import span_of
from frlp_models.statement.statement import Constraint, FunctionSpec, ScalarSpec, Statement
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


class Rewrite(NamedTuple):
    """`auxiliary` stands where the user wrote `term`."""

    auxiliary: Tree
    term: Tree
    reason: str


class Rewritten(NamedTuple):
    statement: Statement
    rewrites: list[Rewrite]


def rewritten(written: Statement) -> Rewritten:
    """A statement that the format can hold. It is `written` itself, if that needs no rewrite."""
    rewriter = _Rewriter(written)
    constraints = [rewriter.constraint(constraint) for constraint in written.constraints]
    goal = rewriter.constraint(written.goal(Fraction(0)))
    if not rewriter.rewrites:
        return Rewritten(written, [])
    statement = replace(
        rewriter.statement,
        constraints=(*constraints, *rewriter.definitions),
        objective=goal.left,
        written=written,
    )
    return Rewritten(statement, rewriter.rewrites)


def rewrites_behind(statement: Statement) -> list[Rewrite]:
    """Those that turn `statement.written` into the statement. None, if it turns into another.

    They are made afresh, so that nobody is shown a lemma other than the one that was proved.
    """
    if statement.written is None:
        return []
    try:
        again, rewrites = rewritten(statement.written)
    except InputError:
        return []
    return rewrites if again == statement else []


@dataclass(frozen=True)
class _Place:
    """Where a node stands in its constraint."""

    constraint: Constraint
    sign: int | None  # 1 if a greater value there helps the constraint, -1 if a smaller one does
    integrals: tuple[nodes.Integral, ...] = ()  # around it, from the outermost

    def times(self, sign: int | None) -> "_Place":
        return replace(self, sign=None if sign is None or self.sign is None else sign * self.sign)

    def allows(self, bend: int) -> bool:
        """Whether a concave term, -1, or a convex one, 1, leaves the constraint linear here."""
        return self.sign in (0, -bend)


class _Rewriter:
    def __init__(self, written: Statement) -> None:
        self.statement = written  # it gains the auxiliary functions
        self.definitions: list[Constraint] = []
        self.rewrites: list[Rewrite] = []

    def constraint(self, constraint: Constraint) -> Constraint:
        if constraint.relation == "==":
            return constraint
        larger = 1 if constraint.relation == ">=" else -1
        left = self._within(constraint.left, _Place(constraint, larger))
        right = self._within(constraint.right, _Place(constraint, -larger))
        return replace(constraint, left=left, right=right)

    def _within(self, tree: Tree, place: _Place) -> Tree:
        """A term in a place where it is not linear is left alone, to be refused by name later."""
        if not trees.has_minimum(tree):
            return tree
        match tree:
            case nodes.Sum(terms):
                return nodes.Sum(tuple(self._within(term, place) for term in terms))
            case nodes.Negation(a):
                return nodes.Negation(self._within(a, place.times(-1)))
            case nodes.Difference(a, b):
                return nodes.Difference(self._within(a, place), self._within(b, place.times(-1)))
            case nodes.Product(a, b):
                return nodes.Product(self._factor(a, b, place), self._factor(b, a, place))
            case nodes.Quotient(a, b):
                return nodes.Quotient(self._factor(a, b, place), b)
            case nodes.Integral():
                inside = place.times(self._orientation(tree, place))
                inside = replace(inside, integrals=(*place.integrals, tree))
                return replace(tree, body=self._within(tree.body, inside))
            case nodes.Minimum() | nodes.Maximum():
                return self._extreme(tree, place)
        return tree

    def _factor(self, tree: Tree, other: Tree, place: _Place) -> Tree:
        """One side of a product, or a dividend. A divisor has the sign of its reciprocal."""
        if trees.has_unknown(other) or not trees.has_minimum(tree):
            return tree
        try:
            sign = factor_sign(other, self.statement.scope, self._conditions(place))
        except InputError:
            return tree
        return self._within(tree, place.times(sign))

    def _conditions(self, place: _Place) -> list[domain.Condition]:
        """Those of `where`, and that each variable lies between its limits."""
        scope, conditions = self.statement.scope, self.statement.conditions(place.constraint)
        for integral in place.integrals:
            variable = scope.argument(nodes.Point(integral.variable))
            lo, hi = scope.argument(integral.lo), scope.argument(integral.hi)
            for start, end in (lo, hi), (hi, lo):
                more = [*conditions, (start, variable), (variable, end)]
                if domain.implies(conditions, start, end) and domain.has_interior(more):
                    conditions = more
        return conditions

    def _orientation(self, integral: nodes.Integral, place: _Place) -> int | None:
        """1 if its lower limit is surely the lesser, and -1 if its upper limit is."""
        lo, hi = map(self.statement.scope.argument, (integral.lo, integral.hi))
        conditions = self._conditions(place)
        if not domain.has_interior(conditions):
            return None
        if domain.implies(conditions, lo, hi):
            return 1
        return -1 if domain.implies(conditions, hi, lo) else None

    def _extreme(self, tree: nodes.Extreme, place: _Place) -> Tree:
        bend = -1 if isinstance(tree, nodes.Minimum) else 1
        if not place.integrals:  # there the format takes it by cases
            return type(tree)(tuple(self._within(option, place) for option in tree.options))
        if not place.allows(bend) or self._can_be_split(tree, place):
            return tree
        return self._auxiliary(tree, place)

    def _can_be_split(self, tree: nodes.Extreme, place: _Place) -> bool:
        """Whether the format takes it as it is: as one option up to some point, then the other."""
        alone: Tree = tree
        for integral in reversed(place.integrals):
            alone = nodes.Integral(integral.variable, Fraction(0), Fraction(1), alone)
        relation = ">=" if isinstance(tree, nodes.Minimum) else "<="
        try:
            self.statement.slack(Constraint("alone", alone, relation, Fraction(0)))
        except InputError:
            return False
        return True

    def _auxiliary(self, tree: nodes.Extreme, place: _Place) -> Tree:
        if earlier := [rewrite for rewrite in self.rewrites if rewrite.term == tree]:
            return earlier[0].auxiliary
        is_minimum = isinstance(tree, nodes.Minimum)
        auxiliary = self._declared("least" if is_minimum else "greatest", tree, place)
        relation, side = ("<=", "at most") if is_minimum else (">=", "at least")
        reason = f"it need only be {side} each option, as it is best when it equals one"
        self.rewrites.append(Rewrite(auxiliary, tree, reason))
        lo, hi = span_of(tree, self.statement).shortened()
        for option in tree.options:
            if option != (hi if is_minimum else lo):  # or its bound says this already
                self._define(auxiliary, relation, option)
        return auxiliary

    def _declared(self, stem: str, term: Tree, place: _Place) -> Tree:
        """A new unknown, at the points of the term. The variable of an integral comes first."""
        variables = [integral.variable for integral in reversed(place.integrals)]
        free = trees.free_points(term)
        points = list(dict.fromkeys([*(y for y in variables if y in free), *free]))
        if len(points) > limits.ARITY:
            raise InputError(
                f"in {quoted(place.constraint.name)}: {expression_text(term)} needs an auxiliary "
                f"function of {', '.join(map(symbol_text, points))}, "
                f"and a function has at most {limits.ARITY} arguments"
            )
        statement, arity = self.statement, len(points)
        name = next(name for name in _numbered(stem) if name not in statement.symbols)
        bounds = tuple(span_of(term, statement).shortened())
        if not points:
            scalars = *statement.scalars, ScalarSpec(name, (bounds[0], bounds[1]))
            self.statement = replace(statement, scalars=scalars)
            return nodes.Scalar(name)
        no_slope = ((None, None),) * arity
        spec = FunctionSpec(
            name, arity, (bounds[0], bounds[1]), (None,) * arity, no_slope, False, False
        )
        self.statement = replace(statement, functions=(*statement.functions, spec))
        return nodes.Call(name, tuple(map(nodes.Point, points)))

    def _define(self, auxiliary: Tree, relation: str, other: Tree) -> None:
        """The other side may hold terms that need a rewrite of their own."""
        stem = (
            auxiliary.function if isinstance(auxiliary, nodes.Call) else expression_text(auxiliary)
        )
        taken = {c.name for c in (*self.statement.constraints, *self.definitions)}
        name = next(name for k in count(1) if (name := f"{stem}, option {k}") not in taken)
        index = len(self.definitions)
        self.definitions.append(Constraint(name, auxiliary, relation, other))
        self.definitions[index] = self.constraint(self.definitions[index])


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem}{number}" for number in count(2))
