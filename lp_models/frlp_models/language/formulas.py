"""Putting a formula, such as lambda y: exp(y - 1), where an unknown function stood."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from frlp_models.algebra.expansion import Scope
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text, title_with_formula
from frlp_models.language.expression import Expression, Value, formula_at
from frlp_models.language.formula_shapes import check_never_flat, check_shape
from frlp_models.language.variables import new_point, variable_name
from frlp_models.reductions.chain import derivation_of, reduced
from frlp_models.statement.lemma import (
    DIRECTIONS,
    STRICT,
    Constraint,
    FunctionSpec,
    Range,
)
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Formula = Callable[[Expression], Value]
_ZERO, _ONE = Fraction(0), Fraction(1)


def with_formula(subject: Subject, function: FunctionSpec, formula: Formula) -> Subject:
    """The lemma about the formula, named after both. The function's shape becomes constraints."""
    statement, name = subject.statement, symbol_text(function.name)
    x = trees.fresh_name("x", set(statement.names))
    # A known formula needs other rewrites than an unknown did, so they are made afresh.
    written = derivation_of(statement).written
    if function not in written.functions:
        raise InputError(f"{name} is an auxiliary, and takes no formula: give it as a table")
    body = _body(function, formula, x)
    shown = nodes.Point(trees.fresh_name(variable_name(formula), set(statement.names)))
    sides = nodes.Call(function.name, (shown,)), trees.with_points(body, {x: shown})
    (domain,) = function.domain
    # What is asked of this scope holds on a half-line if it does on a piece, or is checked later.
    piece = Domain(domain.lo, nodes.Sum((domain.lo, _ONE))) if domain.is_endless else domain
    scope = statement.scope.with_points({x: piece, shown.name: piece})
    is_constant = scope.form(sides[1]).is_constant  # this refuses an undefined one
    if function.monotone[0] in STRICT and is_constant:
        raise InputError(f"{expression_text(body)} is constant, but {name} is strictly monotone")
    hypotheses = list(_bounds(function, body, x))
    is_smooth = _has_bounded_slopes(function, body, scope)
    if domain.is_endless:
        _check_suits_half_line(function, body, is_smooth, _is_entire(body, scope))
    if is_smooth:
        hypotheses = [*_direction(function, body), *hypotheses, *_bends(function, body)]
    elif not domain.is_endless:
        check_shape(statement, function, sides[1])
    if function.monotone[0] in STRICT and not _is_entire(body, scope):
        check_never_flat(statement, function, sides[1])

    def insert(node: Tree) -> Tree:
        if isinstance(node, nodes.Call | nodes.Derivative) and node.function == function.name:
            formula = body if isinstance(node, nodes.Call) else _slope(body)
            return trees.with_points(formula, {x: node.arguments[0]})
        return node

    inserted = partial(trees.rewritten, rule=insert)
    constraints = [c.with_sides(inserted) for c in written.constraints]
    changed = replace(
        written,
        functions=tuple(f for f in written.functions if f != function),
        constraints=(*(c.with_domains({x: domain}) for c in hypotheses), *constraints),
        objective=inserted(written.objective),
    )
    title = title_with_formula(subject.name, " = ".join(map(expression_text, sides)))
    return Subject(title, reduced(changed))


def _body(function: FunctionSpec, formula: Formula, x: str) -> Tree:
    """The formula at the point x. It is called once, with a point that no model has."""
    what = f"a formula for {symbol_text(function.name)}"
    if function.arity != 1:
        raise InputError(f"{what} can have only one argument: write it into the model itself")
    argument = new_point(variable_name(formula))
    body = formula_at(formula, what, Expression(argument))
    if trees.contains(body, nodes.Unknown | nodes.Binder):
        raise InputError(
            f"{what} has one argument, and no unknown or integral: "
            "write any other into the model itself"
        )
    if others := [point for point in trees.free_points(body) if point != argument.name]:
        raise InputError(f"{what} cannot depend on the point {symbol_text(others[0])}")
    return trees.with_points(body, {argument.name: nodes.Point(x)})


def _check_suits_half_line(
    function: FunctionSpec, body: Tree, is_smooth: bool, is_entire: bool
) -> None:
    """There, a shape is shown only by constraints on the formula's derivatives."""
    (monotone,), (slope,) = function.monotone, function.slope
    has_shape = monotone or slope != (None, None) or function.convex or function.concave
    if (has_shape and not is_smooth) or (monotone in STRICT and not is_entire):
        raise InputError(
            f"{expression_text(body)} is not shown to have the shape of "
            f"{symbol_text(function.name)} on a half-line: write it into the model itself"
        )


def _direction(function: FunctionSpec, body: Tree) -> Iterator[Constraint]:
    if direction := DIRECTIONS[function.monotone[0]]:
        name, relation = (
            f"{function.name} is {function.monotone[0]}",
            ">=" if direction > 0 else "<=",
        )
        yield Constraint(name, _slope(body), relation, _ZERO)


def _bounds(function: FunctionSpec, body: Tree, x: str) -> Iterator[Constraint]:
    lowest = highest = body
    (domain,) = function.domain
    if (direction := DIRECTIONS[function.monotone[0]]) and not domain.is_endless:
        first, last = (trees.with_points(body, {x: end}) for end in (domain.lo, domain.hi))
        lowest, highest = (first, last) if direction > 0 else (last, first)
    return _within(function.name, lowest, highest, function.bounds)


def _bends(function: FunctionSpec, body: Tree) -> Iterator[Constraint]:
    """The bounds on its slope, and its convexity."""
    name, slope = function.name, _slope(body)
    yield from _within(f"the slope of {name}", slope, slope, function.slope[0])
    if function.convex:
        yield Constraint(f"{name} is convex", _slope(slope), ">=", _ZERO)
    if function.concave:
        yield Constraint(f"{name} is concave", _slope(slope), "<=", _ZERO)


def _within(what: str, lowest: Tree, highest: Tree, ends: Range) -> Iterator[Constraint]:
    if ends[0] is not None:
        yield Constraint(f"{what}: lower bound", lowest, ">=", ends[0])
    if ends[1] is not None:
        yield Constraint(f"{what}: upper bound", highest, "<=", ends[1])


def _has_bounded_slopes(function: FunctionSpec, body: Tree, scope: Scope) -> bool:
    """Whether the derivatives in which its shape is stated are formulas too."""
    try:
        scope.form(slope := _slope(body))
        if function.convex or function.concave:
            scope.form(_slope(slope))
    except InputError:
        return False
    return True


def _is_entire(body: Tree, scope: Scope) -> bool:
    """Whether it has only polynomials and exp. If monotone and not constant, it is strictly so."""
    try:
        scope.without_formulas().form(body)
    except InputError:
        return False
    return True


def _slope(tree: Tree) -> Tree:
    """The derivative of a formula in its one point."""
    points = trees.free_points(tree)
    try:
        return slopes.slope(tree, *points) if points else _ZERO
    except slopes.NoSlope as error:
        raise InputError(f"{expression_text(error.part)} has no derivative at its corner") from None
