"""Putting a formula, such as lambda y: exp(y - 1), where an unknown function stood."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from frlp_models.algebra.expansion import Scope
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.names import symbol_text, title_with_formula
from frlp_models.general.given_formulas import (
    GivenFormula,
    arguments_within_domain,
    check_slopes_have_limits,
    positive_denominator,
    shape_constraints,
    within,
)
from frlp_models.general.routes import statement_of
from frlp_models.language.expression import Expression, Value, formula_at
from frlp_models.language.formula_shapes import check_never_flat, check_shape
from frlp_models.language.variables import new_point, variable_name
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.lemma import (
    DIRECTIONS,
    STRICT,
    Constraint,
    FunctionSpec,
)
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Formula = Callable[..., Value]
_ZERO, _ONE = Fraction(0), Fraction(1)


def with_formula(subject: Subject, function: FunctionSpec, formula: Formula) -> Subject:
    """The lemma about the formula, named after both. The function's shape becomes constraints."""
    statement, name = subject.statement, symbol_text(function.name)
    # A known formula needs other rewrites than an unknown did, so they are made afresh.
    written = derivation_of(statement).written
    if function not in written.functions:
        raise InputError(f"{name} is an auxiliary, and takes no formula: give it as a table")
    given = _given(function, formula, statement)
    hypotheses = _hypotheses(statement, function, given)
    implied = (
        *arguments_within_domain(statement, function, given),
        *positive_denominator(written, function),
    )
    inserted = partial(given.put_for, function.name, taken=frozenset(written.symbols))
    changed = replace(
        written,
        functions=tuple(f for f in written.functions if f != function),
        constraints=(
            *hypotheses,
            *(c.with_sides(inserted) for c in (*implied, *written.constraints)),
        ),
        objective=inserted(written.objective),
    )
    sides = nodes.Call(function.name, tuple(map(nodes.Point, given.points))), given.body
    title = title_with_formula(subject.name, " = ".join(map(expression_text, sides)))
    about_formula = statement_of(changed)
    check_slopes_have_limits(written, about_formula, function, given)
    return Subject(title, about_formula)


def _given(function: FunctionSpec, formula: Formula, statement: LinearLemma) -> GivenFormula:
    """The formula is called once, with points that no model has."""
    what = f"a formula for {symbol_text(function.name)}"
    if not _takes(formula, function.arity):
        raise InputError(f"{what} must take {function.arity} argument(s)")
    wanted = [variable_name(formula, axis) for axis in range(function.arity)]
    arguments = list(map(new_point, wanted))
    body = formula_at(formula, what, *map(Expression, arguments))
    if trees.has_unknown(body):
        raise InputError(f"{what} can have no unknown: write it into the model itself")
    if others := [p for p in trees.free_points(body) if nodes.Point(p) not in arguments]:
        raise InputError(f"{what} cannot depend on the point {symbol_text(others[0])}")
    body = trees.with_variables_apart(body, statement.set_of_names)
    points: list[str] = []
    for name in wanted:
        points.append(trees.fresh_name(name, statement.names, points, trees.variables(body)))
    renamed = {old.name: nodes.Point(new) for old, new in zip(arguments, points, strict=True)}
    return GivenFormula(tuple(points), trees.with_points(body, renamed))


def _takes(formula: Formula, arity: int) -> bool:
    try:
        inspect.signature(formula).bind(*range(arity))
    except TypeError:
        return False
    except ValueError:  # it does not say
        pass
    return True


def _hypotheses(
    statement: LinearLemma, function: FunctionSpec, given: GivenFormula
) -> list[Constraint]:
    """What is left to prove of its shape. That of a known formula in one point takes least."""
    if function.arity == 1 and not trees.contains(given.body, nodes.Binder):
        try:
            return _of_known_formula(statement, function, given)
        except NotLinear:
            if function.domain[0].is_endless:
                raise
    return shape_constraints(statement, function, given)


def _of_known_formula(
    statement: LinearLemma, function: FunctionSpec, given: GivenFormula
) -> list[Constraint]:
    x, name = trees.fresh_name("x", set(statement.names)), symbol_text(function.name)
    body, (shown,), (domain,) = given.at([nodes.Point(x)]), given.points, function.domain
    # What is asked of this scope holds on a half-line if it does on a piece, or is checked later.
    piece = Domain(domain.lo, nodes.Sum((domain.lo, _ONE))) if domain.is_endless else domain
    scope = statement.scope.with_points({x: piece, shown: piece})
    is_constant = scope.form(given.body).is_constant  # this refuses an undefined one
    if function.monotone[0] in STRICT and is_constant:
        raise InputError(f"{expression_text(body)} is constant, but {name} is strictly monotone")
    hypotheses = list(_bounds(function, body, x))
    is_smooth = _has_bounded_slopes(function, body, scope)
    if domain.is_endless:
        _check_suits_half_line(function, body, is_smooth, _is_entire(body, scope))
    if is_smooth:
        hypotheses = [*_direction(function, body), *hypotheses, *_bends(function, body)]
    elif not domain.is_endless:
        check_shape(statement, function, given.body)
    if function.monotone[0] in STRICT and not _is_entire(body, scope):
        check_never_flat(statement, function, given.body)
    return [hypothesis.with_domains({x: domain}) for hypothesis in hypotheses]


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
    return within(function.name, lowest, highest, function.bounds)


def _bends(function: FunctionSpec, body: Tree) -> Iterator[Constraint]:
    """The bounds on its slope, and its convexity."""
    name, slope = function.name, _slope(body)
    yield from within(f"the slope of {name}", slope, slope, function.slope[0])
    if function.convex:
        yield Constraint(f"{name} is convex", _slope(slope), ">=", _ZERO)
    if function.concave:
        yield Constraint(f"{name} is concave", _slope(slope), "<=", _ZERO)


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
