"""A user's own functions, which are certified exactly as given and never repaired."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from frlp._saved import saved_functions
from frlp._subject import Subject
from frlp_certify.best_claim import best_claim, may_gain
from frlp_certify.certificate import Certificate
from frlp_certify.hypotheses import check_function
from frlp_certify.result import Result
from frlp_certify.verification import check_certificate, result_of
from frlp_models import trees
from frlp_models.budget import Budget
from frlp_models.errors import InputError, Undecided
from frlp_models.exact import quoted
from frlp_models.formulas import with_formula
from frlp_models.language import Expression, tree_of, variable_name
from frlp_models.model import given_number
from frlp_models.polyline import ExactFunction, Polyline, Surface
from frlp_models.printing import expression_text
from frlp_models.statement import Statement

_TOLERANCE = 3e-10  # twice this, and the rounding of the claim, stay within 1e-9


def with_functions(subject: Subject, functions: object) -> tuple[Subject, dict[str, ExactFunction]]:
    """The tables among the functions; and the subject, with the formulas among them put in."""
    specs = {spec.name: spec for spec in subject.statement.functions}
    if isinstance(functions, str | os.PathLike):
        functions = saved_functions(functions, specs)
    if not isinstance(functions, Mapping):
        raise InputError("functions must be the path of a table, or a dict from names to functions")
    tables = {}
    for name, function in functions.items():
        if name not in specs:
            raise InputError(
                f"{subject.name} has no function {name!r} (it has: {', '.join(specs)})"
            )
        if isinstance(function, Polyline | Surface) or not callable(function):
            tables[name] = _table(name, function)
            if tables[name].arity != specs[name].arity:
                raise InputError(
                    f"{name} takes {specs[name].arity} argument(s), and its table does not"
                )
            continue
        statement = with_formula(subject.statement, specs[name], function)
        x = variable_name(function)
        text = expression_text(tree_of(function(Expression(("point", x)))))
        defaults = tuple(other for other in subject.default_bounds if other != name)
        subject = Subject(f"{subject.name} with {name}({x}) = {text}", statement, defaults)
    return subject, tables


def broken_shape(subject: Subject, given: Mapping[str, ExactFunction]) -> Result | None:
    statement = subject.statement
    checks = [
        check
        for spec in statement.functions
        if spec.name in given
        for check in check_function(statement, spec, given[spec.name])
    ]
    if all(check.verdict == "proved" for check in checks):
        return None
    return result_of(Certificate(subject.name, statement), checks)


def leaves_only_the_objective(subject: Subject, given: Mapping[str, ExactFunction]) -> bool:
    statement = with_free_objective(subject.statement)
    return len(given) == len(statement.functions) and len(statement.scalars) == 1


def by_given_functions(
    subject: Subject, given: Mapping[str, ExactFunction], ratio: Fraction | None, budget: Budget
) -> Result:
    """The ratio if they support it, or without one, the best that they do support."""
    statement = with_free_objective(subject.statement)
    claim = best_claim(statement, {}, given, _TOLERANCE, budget) if ratio is None else ratio
    if claim is None:
        raise Undecided("the objective is unbounded: no constraint or bound holds it back")
    result = check_certificate(certificate_for(subject, {}, given, claim), budget)
    if not (failure := result.counterexample) or not _may_gain(statement, failure.name):
        return result
    # Another value of the objective might pass where this one fails, so nothing is refuted.
    if ratio is not None:
        return by_given_functions(subject, given, None, budget)
    return refuting_nothing(result)


def refuting_nothing(result: Result) -> Result:
    """The result of a failure that other values, which we chose ourselves, might not have."""
    checks = (
        replace(c, verdict="undecided") if c.verdict == "refuted" else c for c in result.checks
    )
    return replace(result, verdict="undecided", checks=tuple(checks))


def with_free_objective(statement: Statement) -> Statement:
    """The same problem, whose objective is a scalar that no equality ties down."""
    equalities = (c for c in statement.constraints if c.relation == "==")
    if any(statement.objective in trees.walk(c.slack) for c in equalities):
        statement = replace(statement, objective=("+", statement.objective))
    return statement.with_scalar_objective()


def certificate_for(
    subject: Subject,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, ExactFunction],
    claim: Fraction,
) -> Certificate:
    statement = subject.statement
    values = {**scalars, with_free_objective(statement).objective[1]: claim}
    return Certificate(
        subject.name,
        statement,
        claim,
        {scalar.name: values[scalar.name] for scalar in statement.scalars},
        {spec.name: functions[spec.name] for spec in statement.functions},
    )


def _may_gain(statement: Statement, failed: str) -> bool:
    """Whether a better value of the objective might lift the slack of the check that failed."""
    (scalar,) = statement.scalars
    worse_end = "<=" if statement.sign < 0 else ">="
    branches = (i for i in statement.inequalities if i.name == failed)
    at_bound = failed.startswith(f"{scalar.name} {worse_end} ")
    return at_bound or any(may_gain(statement, branch) for branch in branches)


def _table(name: str, function: Any) -> ExactFunction:
    if isinstance(function, Polyline | Surface):
        return function
    try:
        knots, values = (list(part) for part in function)
        if values and hasattr(values[0], "__len__") and not isinstance(values[0], str):
            rows = tuple(tuple(map(given_number, row)) for row in values)
            return Surface(tuple(map(given_number, knots)), rows)
        return Polyline(tuple(map(given_number, knots)), tuple(map(given_number, values)))
    except InputError as error:
        raise InputError(f"the function {name!r}: {error}") from None
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a formula or (knots, values), not {quoted(function)}"
        ) from None
