"""A general lemma in which the given functions leave only the objective. It needs no LP."""

from collections.abc import Container, Mapping
from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.core.result import Check
from frlp_certify.general.prover import prove_enclosed
from frlp_certify.verification import Bound
from frlp_models.approximations.stations import denominator_name
from frlp_models.base.budget import Budget
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import trees
from frlp_models.syntax.trees import depends_on
from frlp_solvers.functions.best_claim import objective_range, short_claim_between
from frlp_solvers.functions.given import checked_claim, with_free_objective
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.level import LEAST_MARGIN, MARGIN_FACTORS, Level, Objective, Suspects
from frlp_solvers.sampled.linearity import factor_of, is_affine
from frlp_solvers.sampled.tables import exact_tables
from frlp_solvers.units.choice import unit_of

Given = Mapping[str, PiecewiseLinear]


def is_linear_in_objective(subject: Subject) -> bool:
    statement = with_free_objective(subject.statement)
    return all(is_affine(c.slack, {statement.objective_name}) for c in statement.constraints)


def by_least_slack(
    subject: Subject, given: Given, ratio: Fraction | None, budget: Budget
) -> Bound | Failure:
    """The ratio if they support it, or without one, the best that they do support."""
    statement = with_free_objective(subject.statement)
    if ratio is not None:
        side = checked_claim(subject, given, ratio, None, budget)
        if isinstance(side, Bound) or side.cause is not Cause.FALSE:
            return side
        if any(_fails_for_any_better(statement, given, ratio, c, budget) for c in side.checks):
            return side
        if not is_linear_in_objective(subject):
            return side.refuting_nothing()
    tables = exact_tables(statement, {}, given)
    objective = Objective(statement, Evaluator(statement.parameters, tables, budget))
    suspects = Suspects()
    for factor in MARGIN_FACTORS:
        level = objective.best_level(suspects)
        claim = level.claim(factor * LEAST_MARGIN)
        short = _short_claim(level) if factor == 1 else None
        side = checked_claim(subject, given, claim, short, budget)
        if isinstance(side, Bound) or side.cause is Cause.OUT_OF_TIME:
            return side
        if failure := failure_without(subject.statement, {statement.objective_name}, side):
            return failure
        suspects.add(side)
        failure = side.refuting_nothing()  # another value of the objective might pass
    assert failure
    return failure


def failure_without(
    statement: LinearLemma, unknowns: Container[str], side: Failure
) -> Failure | None:
    """Of a condition that has none of these unknowns. No other choice of them would help."""
    settled = {c.name for c in statement.constraints if not depends_on(c.slack, unknowns)}
    quotient = quotient_of(statement)
    is_divisor_settled = quotient is not None and not depends_on(quotient.divisor, unknowns)

    def is_settled(check: Check) -> bool:
        if check.is_constraint:
            return check.name in settled
        return is_divisor_settled and check.name == denominator_name(statement)

    if not (failed := [c for c in side.checks if c.verdict != "proved" and is_settled(c)]):
        return None
    pairs = zip(side.checks, side.refuting_nothing().checks, strict=True)
    checks = tuple(found if is_settled(found) else softened for found, softened in pairs)
    return replace(Failure.among(failed), checks=checks)


def _short_claim(level: Level) -> Fraction | None:
    if not level.size:
        return None
    unit, doubt = unit_of(level.size), level.sign * Fraction(level.doubt)
    short = short_claim_between((level.value - doubt) / unit, level.value / unit, unit)
    return None if short is None else short * unit


def _fails_for_any_better(
    statement: LinearLemma, given: Given, ratio: Fraction, check: Check, budget: Budget
) -> bool:
    """Whether the check, which was made at the ratio, would fail at each better value too."""
    if check.verdict != "refuted":
        return False
    name = statement.objective_name
    if not check.is_constraint:  # a declared bound of the objective, or else the goal
        worst_allowed, _ = objective_range(statement)[:: statement.sign]
        return worst_allowed is None or statement.sign * (ratio - worst_allowed) >= 0
    (constraint,) = (c for c in statement.constraints if c.name == check.name)
    if not depends_on(constraint.slack, {name}):
        return True
    if not is_affine(constraint.slack, {name}):
        return False
    # The checker must show that the slack does not grow with the objective, at the place where it
    # failed. An irrational coordinate is known only roughly, so that point stays free.
    place = {point: x for point, x in check.at.items() if isinstance(x, Fraction)}
    growth = trees.with_points(factor_of(name, constraint.slack), place)
    relation = "<=" if statement.sign > 0 else ">="
    never_grows = Constraint(constraint.name, growth, relation, Fraction(0))
    never_grows = never_grows.with_domains(dict(constraint.domains))
    return prove_enclosed(statement, never_grows, {}, given, budget).verdict == "proved"
