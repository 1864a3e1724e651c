"""The best level of a multiplier or a quotient for functions that are all given. It needs no LP.

For fixed functions every slack is linear in the level, so the levels that pass form one stretch.
"""

from collections.abc import Mapping
from fractions import Fraction

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.best_claim import short_claim_between
from frlp_solvers.functions.given import best_claims, certificate_for
from frlp_solvers.scalar.levels import Levels
from frlp_solvers.scalar.margins import names_holding

Given = Mapping[str, PiecewiseLinear]

_TOLERANCE, _ROOM = 2e-9, 1e-8  # as parts of the level's size


def level_of_given_functions(
    subject: Subject, given: Given, ratio: Fraction | None, budget: Budget
) -> Bound | Failure:
    """The ratio if they support it, or without one, the best that they do support."""
    levels = Levels.of(subject.statement)

    def checked(value: Fraction) -> Bound | Failure:
        if not (fixed := levels.fixed_in(subject, value)):
            return Failure(Cause.NOT_SHOWN, f"a divisor is zero at {value}")
        return check_primal(certificate_for(fixed, {levels.name: value}, given, value), budget)

    at_ratio = None if ratio is None else checked(ratio)
    if isinstance(at_ratio, Bound) or (at_ratio and at_ratio.cause is not Cause.FALSE):
        return at_ratio
    best = _best_level(subject, levels, given, budget)
    # A failure at the ratio stands, unless a better level passes where it does not.
    if at_ratio and ratio is not None and levels.lemma.sign * (best - ratio) <= 0:
        side = checked(best)
        return at_ratio if isinstance(side, Bound) else _for_any_level(at_ratio, levels)
    short = short_claim_between(best, best + levels.lemma.sign * _room(levels, best), Fraction(1))
    if short is not None and isinstance(exact := checked(short), Bound):
        return exact
    side = checked(best)
    return side if isinstance(side, Bound) else _for_any_level(side, levels)


def _best_level(subject: Subject, levels: Levels, given: Given, budget: Budget) -> Fraction:
    """A little short of it. If none seems to pass, any level will do to show a failure."""
    root = levels.new_root()

    def step_at(merit: float) -> float:
        value = levels.value(merit)
        tangent = Subject(subject.name, levels.tangent(value, root).lemma)
        return float(levels.lemma.sign * (best_claims(tangent, given, budget)[0] - value))

    root.start_at_best_place(step_at)
    if not root.find(step_at, _TOLERANCE) and root.is_unbounded:
        raise Undecided("the objective is unbounded: no constraint or bound holds it back")
    best = levels.value(root.value)
    return levels.value(float(levels.lemma.sign * best - _room(levels, best)))


def _room(levels: Levels, value: Fraction) -> Fraction:
    return Fraction(_ROOM * levels.merits.scale(float(value)))


def _for_any_level(failure: Failure, levels: Levels) -> Failure:
    """A check that fails at one level refutes the functions only if the level has no part in it."""
    with_level = names_holding(levels.lemma.constraints, levels.name)
    failed = (check for check in failure.checks if check.verdict == "refuted")
    if any(check.is_constraint and check.name not in with_level for check in failed):
        return failure
    return failure.refuting_nothing()
