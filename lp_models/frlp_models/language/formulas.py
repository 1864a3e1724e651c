"""Putting a formula, such as lambda y: exp(y - 1), where an unknown function stood."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text, title_with_formula
from frlp_models.general.formula_limits import check_lost_faces, slopes_defined
from frlp_models.general.formula_shapes import shape_constraints
from frlp_models.general.given_formulas import (
    GivenFormula,
    arguments_within_domain,
    positive_denominator,
)
from frlp_models.general.routes import statement_of
from frlp_models.indexed.unrolling import unrolled_expression
from frlp_models.language.expression import Expression, Value, tree_of
from frlp_models.language.variables import new_point, takes, variable_name
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import expression_text

Formula = Callable[..., Value]


def with_formula(subject: Subject, function: FunctionSpec, formula: Formula) -> Subject:
    """The lemma about the formula, named after both. The function's shape becomes constraints."""
    # In `subject.statement` a scalar may have a value, and neither it nor its bounds are left.
    statement, name = subject.stated, symbol_text(function.name)
    # A known formula needs other rewrites than an unknown did, so they are made afresh.
    written = derivation_of(statement).written
    if function not in written.functions:
        raise InputError(f"{name} is an auxiliary, and takes no formula: give it as a table")
    given = given_formula(function, formula, statement)
    hypotheses = shape_constraints(statement, function, given)
    inserted = partial(given.put_for, function.name, taken=frozenset(written.symbols))
    objective = inserted(written.objective)
    implied = (
        *arguments_within_domain(statement, function, given),
        *positive_denominator(written, objective),
    )
    changed = replace(
        written,
        functions=tuple(f for f in written.functions if f != function),
        constraints=(
            *hypotheses,
            *(c.with_sides(inserted) for c in (*implied, *written.constraints)),
        ),
        objective=objective,
    )
    sides = nodes.Call(function.name, tuple(map(nodes.Point, given.points))), given.body
    title = title_with_formula(subject.name, " = ".join(map(expression_text, sides)))
    about_formula = statement_of(changed)
    check_lost_faces(written, about_formula, function)
    if more := slopes_defined(written, about_formula, function, given):
        about_formula = statement_of(replace(changed, constraints=(*more, *changed.constraints)))
    renamed = Subject(title, about_formula, guess=subject.guess)
    if about_formula.is_general:  # or else an LP finds the best values
        for scalar, value in subject.given_scalars.items():
            renamed = renamed.with_scalar(scalar, value)
    return renamed


def given_formula(function: FunctionSpec, formula: Formula, statement: LinearLemma) -> GivenFormula:
    """The formula is called once, with points that no model has."""
    what = f"a formula for {symbol_text(function.name)}"
    if not takes(formula, function.arity):
        raise InputError(f"{what} must take {function.arity} argument(s)")
    wanted = [variable_name(formula, axis) for axis in range(function.arity)]
    arguments = list(map(new_point, wanted))
    body = tree_of(formula(*map(Expression, arguments)))
    if trees.has_unknown(body):
        raise InputError(f"{what} can have no unknown: write it into the model itself")
    if others := [p for p in trees.free_points(body) if nodes.Point(p) not in arguments]:
        raise InputError(f"{what} cannot depend on the point {symbol_text(others[0])}")
    body = trees.with_variables_apart(unrolled_expression(body, statement), statement.set_of_names)
    points: list[str] = []
    for name in wanted:
        points.append(trees.fresh_name(name, statement.names, points, trees.variables(body)))
    renamed = {old.name: nodes.Point(new) for old, new in zip(arguments, points, strict=True)}
    return GivenFormula(tuple(points), trees.with_points(body, renamed))
