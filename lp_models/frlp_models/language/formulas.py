"""Putting a formula, such as lambda y: exp(y - 1), where an unknown function stood."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import assert_never

from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.language.expression import Expression, Value, new_point, tree_of, variable_name
from frlp_models.statement.statement import (
    DIRECTIONS,
    STRICT,
    Constraint,
    FunctionSpec,
    Range,
)
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Formula = Callable[[Expression], Value]
_ZERO, _ONE = Fraction(0), Fraction(1)


def with_formula(subject: Subject, function: FunctionSpec, formula: Formula) -> Subject:
    """The lemma about the formula, named after both. The function's shape becomes constraints."""
    statement, name = subject.statement, symbol_text(function.name)
    x = trees.fresh_name("x", set(statement.names))
    body = _body(function, formula, x)
    if function.monotone[0] in STRICT and statement.scope.form(body).is_constant:
        raise InputError(f"{expression_text(body)} is constant, but {name} is strictly monotone")

    def insert(node: Tree) -> Tree:
        if isinstance(node, nodes.Call | nodes.Derivative) and node.function == function.name:
            formula = body if isinstance(node, nodes.Call) else _slope(body)
            return trees.with_points(formula, {x: node.arguments[0]})
        return node

    inserted = partial(trees.rewritten, rule=insert)
    constraints = [c.with_sides(inserted) for c in statement.constraints]
    changed = replace(
        statement,
        functions=tuple(f for f in statement.functions if f != function),
        constraints=(*_hypotheses(function, body, x), *constraints),
        objective=inserted(statement.objective),
    )
    changed.check()
    shown = nodes.Point(trees.fresh_name(variable_name(formula), set(statement.names)))
    sides = nodes.Call(function.name, (shown,)), trees.with_points(body, {x: shown})
    title = f"{subject.name} with {' = '.join(map(expression_text, sides))}"
    default_bounds = tuple(other for other in subject.default_bounds if other != function.name)
    return Subject(title, changed, default_bounds)


def _body(function: FunctionSpec, formula: Formula, x: str) -> Tree:
    """The formula at the point x. It is called once, with a point that no model has."""
    what = f"a formula for {symbol_text(function.name)}"
    if function.arity != 1:
        raise InputError(f"{what} can have only one argument: write it into the model itself")
    argument = new_point(x)
    body = tree_of(formula(Expression(argument)))
    if trees.contains(body, nodes.Unknown | nodes.Binder | nodes.Extreme):
        raise InputError(
            f"{what} has one argument, and only polynomials and exp: "
            "write any other into the model itself"
        )
    if others := [point for point in trees.free_points(body) if point != argument.name]:
        raise InputError(f"{what} cannot depend on the point {symbol_text(others[0])}")
    return trees.with_points(body, {argument.name: nodes.Point(x)})


def _hypotheses(function: FunctionSpec, body: Tree, x: str) -> Iterator[Constraint]:
    def within(what: str, lowest: Tree, highest: Tree, ends: Range) -> Iterator[Constraint]:
        if ends[0] is not None:
            yield Constraint(f"{what}: lower bound", lowest, ">=", ends[0])
        if ends[1] is not None:
            yield Constraint(f"{what}: upper bound", highest, "<=", ends[1])

    name, slope = function.name, _slope(body)
    direction = DIRECTIONS[function.monotone[0]]
    lowest = highest = body
    if direction:
        # An analytic function that is monotone and not constant is strictly monotone.
        relation = ">=" if direction > 0 else "<="
        yield Constraint(f"{name} is {function.monotone[0]}", slope, relation, _ZERO)
        at_0, at_1 = (trees.with_points(body, {x: end}) for end in (_ZERO, _ONE))
        lowest, highest = (at_0, at_1) if direction > 0 else (at_1, at_0)
    yield from within(name, lowest, highest, function.bounds)
    yield from within(f"the slope of {name}", slope, slope, function.slope[0])
    if function.convex:
        yield Constraint(f"{name} is convex", _slope(slope), ">=", _ZERO)
    if function.concave:
        yield Constraint(f"{name} is concave", _slope(slope), "<=", _ZERO)


def _slope(tree: Tree) -> Tree:
    """The derivative of a formula in its one point."""
    if not trees.free_points(tree):
        return _ZERO
    match tree:
        case Fraction() | nodes.Parameter():
            return _ZERO
        case nodes.Point():
            return _ONE
        case nodes.Sum(terms):
            return nodes.Sum(tuple(map(_slope, terms)))
        case nodes.Negation(a):
            return nodes.Negation(_slope(a))
        case nodes.Difference(a, b):
            return nodes.Difference(_slope(a), _slope(b))
        case nodes.Product(a, b):
            return nodes.Sum((nodes.Product(_slope(a), b), nodes.Product(a, _slope(b))))
        case nodes.Quotient(a, b):
            return nodes.Quotient(_slope(a), b)
        case nodes.Power(a, k):
            lowered = nodes.Power(a, nodes.Difference(k, _ONE))
            return _ZERO if k == 0 else nodes.Product(nodes.Product(k, lowered), _slope(a))
        case nodes.Exp(a):
            return nodes.Product(_slope(a), tree)
        case (
            nodes.Scalar()
            | nodes.Call()
            | nodes.Derivative()
            | nodes.Integral()
            | nodes.Infimum()
            | nodes.Supremum()
            | nodes.Log()
            | nodes.Sqrt()
            | nodes.Minimum()
            | nodes.Maximum()
        ):
            raise InputError(f"a formula cannot hold {expression_text(tree)}")
    assert_never(tree)
