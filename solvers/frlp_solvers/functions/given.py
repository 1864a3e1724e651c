"""A user's own functions, which are certified exactly as given and never repaired."""

import time
from collections.abc import Mapping, Sized
from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause, Failure, all_proved
from frlp_certify.core.hypotheses import check_function
from frlp_certify.core.result import Check
from frlp_certify.verification import Bound, check_primal
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Unknown
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes, trees
from frlp_solvers.functions.best_claim import best_claim, may_gain, short_claim_between
from frlp_solvers.functions.rounding import inner_range
from frlp_solvers.units.choice import units_for
from frlp_solvers.units.scaled import Units

_TOLERANCE = 3e-10  # twice this, and the rounding of the claim, stay within 1e-9
# On a half-line, a slack that is least along a ray is so along a curve of the tail's own points.
_TOLERANCE_ON_A_CURVE = 1e-6
# A short claim that only rounding keeps from a proof can take minutes to give up, and is a bonus.
_SHORT_CLAIM_SECONDS = 3
_SHORT_CLAIM_FACTOR = 10  # it also gets so many times what the longer claim took


def broken_shape(subject: Subject, given: Mapping[str, PiecewiseLinear]) -> Failure | None:
    statement = subject.statement
    checks = [
        check
        for spec in statement.functions
        if spec.name in given
        for check in check_function(statement, spec, given[spec.name])
    ]
    return None if all_proved(checks) else Failure.among(checks)


def leaves_only_the_objective(subject: Subject, given: Sized) -> bool:
    statement = with_free_objective(subject.statement)
    return len(given) == len(statement.functions) and len(statement.scalars) == 1


def by_given_functions(
    subject: Subject, given: Mapping[str, PiecewiseLinear], ratio: Fraction | None, budget: Budget
) -> Bound | Failure:
    """The ratio if they support it, or without one, the best that they do support."""
    statement = with_free_objective(subject.statement)
    claim, short = best_claims(subject, given, budget) if ratio is None else (ratio, None)
    side = checked_claim(subject, given, claim, short, budget)
    if isinstance(side, Bound) or side.cause is not Cause.FALSE:
        return side
    # Nothing is refuted if another value of the objective might pass where this one fails.
    failed = next(check for check in side.checks if check.verdict == "refuted")
    too_modest = _is_too_modest(statement, claim, failed)
    if ratio is not None:
        return by_given_functions(subject, given, None, budget) if too_modest else side
    return side.refuting_nothing() if too_modest or _has_objective(statement, failed) else side


def checked_claim(
    subject: Subject,
    given: Mapping[str, PiecewiseLinear],
    claim: Fraction,
    short: Fraction | None,
    budget: Budget,
) -> Bound | Failure:
    """The short claim instead, if that is better and is soon proved."""
    start = time.monotonic()
    side = check_primal(certificate_for(subject, {}, given, claim), budget)
    patience = _SHORT_CLAIM_SECONDS + _SHORT_CLAIM_FACTOR * (time.monotonic() - start)
    if short is None or subject.statement.sign * (short - claim) <= 0:
        return side
    exact = check_primal(certificate_for(subject, {}, given, short), budget.at_most(patience))
    return exact if isinstance(exact, Bound) else side


def best_claims(
    subject: Subject, given: Mapping[str, PiecewiseLinear], budget: Budget
) -> tuple[Fraction, Fraction | None]:
    """The best that the functions seem to support, and a short fraction if one is as near."""
    units = units_for(subject.statement, given, budget)
    statement = with_free_objective(units.scaled(subject.statement))
    functions = units.scaled_functions(given)
    has_curves = statement.cutoff and any(len(i.points) > 1 for i in statement.inequalities)
    tolerance = _TOLERANCE_ON_A_CURVE if has_curves else _TOLERANCE
    claim = best_claim(statement, {}, functions, tolerance, units.objective, budget)
    if claim is None:
        raise Undecided("the objective is unbounded: no constraint or bound holds it back")
    short = short_claim_between(claim, claim, units.objective)
    return claim * units.objective, None if short is None else short * units.objective


def with_free_objective(statement: LinearLemma) -> LinearLemma:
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
        subject.stated,
        claim,
        {scalar.name: values[scalar.name] for scalar in statement.scalars}
        | {**subject.given_scalars},
        {spec.name: functions[spec.name] for spec in statement.functions},
        restricted_by=subject.steps,
    )


def unscaled_certificate(
    subject: Subject,
    units: Units,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
    claim: Fraction,
) -> Certificate:
    """From values and a claim that are in these units."""
    scalars, functions = units.unscaled_scalars(scalars), units.unscaled_functions(functions)
    return certificate_for(subject, scalars, functions, claim * units.objective)


def _is_too_modest(statement: LinearLemma, claim: Fraction, failed: Check) -> bool:
    """Whether a better value of the objective might pass the check that failed."""
    (scalar,) = statement.scalars
    lowest, highest = inner_range(statement, scalar.bounds)
    worst_allowed = lowest if statement.sign > 0 else highest
    if worst_allowed is not None and statement.sign * (claim - worst_allowed) < 0:
        return True
    return any(may_gain(statement, i) for i in statement.inequalities if i.name == failed.name)


def _has_objective(statement: LinearLemma, failed: Check) -> bool:
    """Whether the slack depends on the objective, at the point where the check failed."""
    objective = Unknown(statement.objective_name)
    for branch in (i for i in statement.inequalities if i.name == failed.name):
        axes = {point: statement.axis(branch.constraint.domain_of(point)) for point in failed.at}
        at = {p: Argument.constant(Fraction(axes[p].share(x))) for p, x in failed.at.items()}
        if branch.form.factor_of(objective).substituted(at).terms:
            return True
    return False
