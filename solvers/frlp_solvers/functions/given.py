"""A user's own functions, which are certified exactly as given and never repaired."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.hypotheses import check_function
from frlp_certify.core.result import Result
from frlp_certify.verification import check_certificate, result_of
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.statement import Statement
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_solvers.functions.best_claim import best_claim, may_gain

_TOLERANCE = 3e-10  # twice this, and the rounding of the claim, stay within 1e-9


def broken_shape(subject: Subject, given: Mapping[str, PiecewiseLinear]) -> Result | None:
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


def leaves_only_the_objective(subject: Subject, given: Mapping[str, PiecewiseLinear]) -> bool:
    statement = with_free_objective(subject.statement)
    return len(given) == len(statement.functions) and len(statement.scalars) == 1


def by_given_functions(
    subject: Subject, given: Mapping[str, PiecewiseLinear], ratio: Fraction | None, budget: Budget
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
        statement = replace(statement, objective=nodes.Sum((statement.objective,)))
    return statement.with_scalar_objective()


def certificate_for(
    subject: Subject,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
    claim: Fraction,
) -> Certificate:
    statement = subject.statement
    values = {**scalars, with_free_objective(statement).objective_name: claim}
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
