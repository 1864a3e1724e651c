"""Going through a statement, and rewriting each term that the format cannot hold.

Outside an integral, an infimum needs only a new point: the constraint must hold for all its values.
Every other such term gets an auxiliary unknown.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import argument_tree
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.algebra.signs import factor_sign
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.rewrites.auxiliaries import Auxiliary, where_trees, with_auxiliary
from frlp_models.rewrites.places import CONCAVE, CONVEX, Place
from frlp_models.rewrites.ranges import as_bounds, range_of
from frlp_models.rewrites.tangents import curved_operand, tangents_of
from frlp_models.statement.statement import Constraint, Statement, check_variables
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _ONE = Argument.constant(0), Argument.constant(1)
_Envelope = nodes.Infimum | nodes.Supremum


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
    lemma = _Lemma(written)
    constraints = [_Rewriter(lemma, c).constraint() for c in written.constraints]
    goal = _Rewriter(lemma, written.goal(Fraction(0)), may_add_points=False).constraint()
    for definition in lemma.definitions:  # the list grows, as a definition may need rewrites too
        constraints.append(_Rewriter(lemma, definition).constraint())
    if not lemma.rewrites:
        return Rewritten(written, [])
    statement = replace(
        lemma.statement, constraints=tuple(constraints), objective=goal.left, written=written
    )
    return Rewritten(statement, lemma.rewrites)


def rewrites_behind(statement: Statement) -> list[Rewrite]:
    """Those that turn `statement.written` into the statement. There are none if it gives another.

    They are made afresh, so that nobody is shown a lemma other than the one that was proved.
    """
    if statement.written is None:
        return []
    try:
        _check_names(statement.written)
        again, rewrites = rewritten(statement.written)
    except InputError:
        return []
    return rewrites if again == statement else []


def _check_names(written: Statement) -> None:
    """Each name has one meaning. A `Model` sees to that, but a file may hold anything."""
    written.check_distinct_names()
    declared = set(written.names)
    for node in trees.walk(nodes.Sum(tuple(written.expressions))):
        match node:
            case (
                nodes.Scalar(name)
                | nodes.Parameter(name)
                | nodes.Call(name)
                | nodes.Derivative(name)
            ):
                is_right = name in declared
            case (
                nodes.Point(name)
                | nodes.Integral(name)
                | nodes.Infimum(name)
                | nodes.Supremum(name)
            ):
                is_right = name not in declared
            case _:
                continue
        if not is_right:
            raise InputError(f"the name {quoted(name)} is not declared, or has two meanings")


class _Lemma:
    """What the rewrites have added so far."""

    def __init__(self, written: Statement) -> None:
        self.statement = written  # it gains the auxiliary unknowns
        self.definitions: list[Constraint] = []
        self.rewrites: list[Rewrite] = []
        self.auxiliaries: dict[tuple[Tree, tuple[Condition, ...]], Auxiliary] = {}

    def define(self, definition: Constraint) -> None:
        taken = {c.name for c in (*self.statement.constraints, *self.definitions)}
        self.definitions.append(replace(definition, name=trees.fresh_name(definition.name, taken)))


class _Rewriter:
    """For one constraint."""

    def __init__(self, lemma: _Lemma, written: Constraint, may_add_points: bool = True) -> None:
        self._lemma, self._written, self._may_add_points = lemma, written, may_add_points
        self._new_points: list[str] = []
        self._new_conditions: list[Condition] = []

    @property
    def _statement(self) -> Statement:
        return self._lemma.statement

    def constraint(self) -> Constraint:
        written = self._written
        if not _is_curved(written.slack):
            return written
        try:
            check_variables(written)
            conditions = tuple(self._statement.conditions(written))
            if not domain.has_interior(conditions):
                return written  # to be refused later
            larger = Place({">=": 1, "<=": -1, "==": None}[written.relation], conditions)
            left = self._within(written.left, larger)
            right = self._within(written.right, larger.times(-1))
        except InputError as error:
            raise InputError(f"in {quoted(written.name)}: {error}") from None
        where = written.where + where_trees(tuple(self._new_conditions))
        return replace(written, left=left, right=right, where=where)

    def _within(self, tree: Tree, place: Place) -> Tree:
        if not _is_curved(tree):
            return tree
        if (operand := curved_operand(tree)) is not None:
            return self._by_tangents(tree, operand, place)
        match tree:
            case nodes.Sum(terms):
                return nodes.Sum(tuple(self._within(term, place) for term in terms))
            case nodes.Negation(a):
                return nodes.Negation(self._within(a, place.times(-1)))
            case nodes.Difference(a, b):
                return nodes.Difference(self._within(a, place), self._within(b, place.times(-1)))
            case nodes.Product(a, b):
                return nodes.Product(self._factor(a, b, place), self._factor(b, a, place))
            case nodes.Quotient(a, b) if trees.has_unknown(b):
                if trees.has_unknown(a):
                    raise InputError(
                        f"{expression_text(tree)} is a quotient of unknowns, so not linear"
                    )
                return self._within(nodes.Product(a, nodes.Quotient(Fraction(1), b)), place)
            case nodes.Quotient(a, b):
                return nodes.Quotient(self._factor(a, b, place), b)
            case nodes.Integral(variable, lo, hi, body):
                inside = place.in_integral(variable, self._argument(lo), self._argument(hi))
                return replace(tree, body=self._within(body, inside))
            case nodes.Minimum() | nodes.Maximum():
                return self._extreme(tree, place)
            case nodes.Infimum() | nodes.Supremum():
                return self._envelope(tree, place)
        return tree  # to be refused later

    def _factor(self, tree: Tree, other: Tree, place: Place) -> Tree:
        """One side of a product, or a dividend. A divisor has the sign of its reciprocal."""
        if not _is_curved(tree) or trees.has_unknown(other):
            return tree
        try:
            sign = factor_sign(other, self._statement.scope, place.conditions)
        except InputError:
            return tree
        return self._within(tree, place.times(sign))

    def _extreme(self, tree: nodes.Extreme, place: Place) -> Tree:
        """One that is not linear in its place is left for the statement to refuse."""
        if not place.variables:  # there the format takes it by cases
            return type(tree)(tuple(self._within(option, place) for option in tree.options))
        bend = CONCAVE if isinstance(tree, nodes.Minimum) else CONVEX
        if not place.allows(bend) or self._is_taken_as_it_is(tree, place):
            return tree
        if earlier := self._lemma.auxiliaries.get((tree, place.conditions)):
            return earlier.tree
        noun, side = ("least", "at most") if bend == CONCAVE else ("greatest", "at least")
        values = range_of(tree, self._statement)
        reason = f"it need only be {side} each option"
        auxiliary = self._auxiliary(noun, tree, bend, values, place, reason)
        lo, hi = as_bounds(values)
        own_bound = hi if bend == CONCAVE else lo  # an option that its bound states already
        options = (option for option in tree.options if option != own_bound)
        for number, option in enumerate(options, 1):
            name = f"{auxiliary.name}, option {number}"
            self._lemma.define(replace(auxiliary.definition(option), name=name))
        return auxiliary.tree

    def _is_taken_as_it_is(self, tree: nodes.Extreme, place: Place) -> bool:
        """As one option up to some point and then the other, or as a known formula."""
        alone: Tree = tree
        for variable in reversed(place.variables):
            alone = nodes.Integral(variable, Fraction(0), Fraction(1), alone)
        relation = ">=" if isinstance(tree, nodes.Minimum) else "<="
        try:
            self._statement.slack(Constraint("alone", alone, relation, Fraction(0)))
        except InputError:
            return False
        return True

    def _envelope(self, tree: _Envelope, place: Place) -> Tree:
        bend = CONCAVE if isinstance(tree, nodes.Infimum) else CONVEX
        place.check_allows(bend, tree)
        lo, hi = self._argument(tree.lo), self._argument(tree.hi)
        if not place.implies(lo, hi):
            raise InputError(
                f"{expression_text(tree)} needs its lower limit to be at most its upper one: "
                "add that to `where`"
            )
        if lo == hi or tree.variable not in trees.free_points(tree.body):
            value = _at(tree, lo)
            self._lemma.rewrites.append(Rewrite(value, tree, "it has no other value"))
            return self._within(value, place)
        if self._may_add_points and not place.variables:
            point = self._new_point(tree.variable, own_variable=tree.variable)
            self._new_conditions += [(lo, Argument(point)), (Argument(point), hi)]
            value = _at(tree, Argument(point))
            reason = f"its constraint is required for every {symbol_text(point)} between the limits"
            self._lemma.rewrites.append(Rewrite(value, tree, reason))
            return self._within(value, place.between(point, lo, hi))
        return self._auxiliary_envelope(tree, bend, lo, hi, place)

    def _auxiliary_envelope(
        self, tree: _Envelope, bend: int, lo: Argument, hi: Argument, place: Place
    ) -> Tree:
        if earlier := self._lemma.auxiliaries.get((tree, place.conditions)):
            return earlier.tree
        noun, side = ("least", "at most") if bend == CONCAVE else ("greatest", "at least")
        values, variable = range_of(tree.body, self._statement), Argument(tree.variable)
        moving_end = hi if lo == _ZERO else lo if hi == _ONE else _ZERO
        if moving_end.is_constant or moving_end.point in trees.free_points(tree.body):
            reason = f"it need only be {side} each value between the limits"
            auxiliary = self._auxiliary(noun, tree, bend, values, place, reason)
            self._lemma.define(
                auxiliary.definition(tree.body, more=((lo, variable), (variable, hi)))
            )
            return auxiliary.tree
        # An infimum only falls as its range grows. Declaring that spares the definition a point.
        grows = (moving_end == hi) != moving_end.is_mirrored
        direction = "nonincreasing" if grows == (bend == CONCAVE) else "nondecreasing"
        along = symbol_text(moving_end.point)
        reason = f"it is {direction} in {along}, and need only be {side} the value at that limit"
        monotone = {moving_end.point: direction}
        auxiliary = self._auxiliary(noun, tree, bend, values, place, reason, monotone)
        self._lemma.define(auxiliary.definition(_at(tree, moving_end)))
        return auxiliary.tree

    def _by_tangents(self, term: Tree, operand: Tree, place: Place) -> Tree:
        point = self._new_point("s")
        noun, bend, values, line, factor = tangents_of(term, operand, point, self._statement)
        place.check_allows(bend, term)
        if self._may_add_points and not place.variables and factor is None:
            reason = f"its constraint is required for the tangent at every {symbol_text(point)}"
            self._lemma.rewrites.append(Rewrite(line, term, reason))
            return line
        if earlier := self._lemma.auxiliaries.get((term, place.conditions)):
            return earlier.tree
        side = "below" if bend == CONCAVE else "above"
        reason = f"it need only lie {side} each tangent"
        auxiliary = self._auxiliary(noun, term, bend, values, place, reason)
        self._lemma.define(auxiliary.definition(line, factor))
        return auxiliary.tree

    def _auxiliary(
        self,
        noun: str,
        term: Tree,
        bend: int,
        values: Range,
        place: Place,
        reason: str,
        monotone: Mapping[str, str] | None = None,
    ) -> Auxiliary:
        lemma = self._lemma
        lemma.statement, auxiliary = with_auxiliary(
            lemma.statement, noun, term, bend, values, place, monotone or {}
        )
        lemma.auxiliaries[term, place.conditions] = auxiliary
        lemma.rewrites.append(Rewrite(auxiliary.tree, term, reason))
        return auxiliary

    def _new_point(self, wanted: str, own_variable: str | None = None) -> str:
        """A name that nothing else in the constraint has. A variable may keep its own."""
        nodes_within = trees.walk(self._written.slack)
        variables = [node.variable for node in nodes_within if isinstance(node, nodes.Binder)]
        if own_variable is not None:
            variables.remove(own_variable)
        taken = {*self._statement.names, *self._written.points, *self._new_points, *variables}
        self._new_points.append(name := trees.fresh_name(wanted, taken))
        return name

    def _argument(self, tree: Tree) -> Argument:
        return self._statement.scope.argument(tree)


def _is_curved(tree: Tree) -> bool:
    """Whether it holds any term that may need a rewrite."""
    return any(
        isinstance(node, nodes.Extreme | _Envelope)
        or curved_operand(node) is not None
        or (isinstance(node, nodes.Quotient) and trees.has_unknown(node.divisor))
        for node in trees.walk(tree)
    )


def _at(tree: _Envelope, argument: Argument) -> Tree:
    return trees.with_points(tree.body, {tree.variable: argument_tree(argument)})
