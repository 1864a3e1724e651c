"""The best value of the objective that fixed functions support. It is proved afterwards."""

from collections.abc import Container, Mapping
from fractions import Fraction

from frlp_certify.continuum.groups import lowest_of_sum
from frlp_certify.continuum.problem import Claim
from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Unknown
from frlp_models.algebra.signs import sign_on_cube
from frlp_models.base.budget import Budget
from frlp_models.base.exact import round_down
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_solvers.functions.rounding import CLAIM_PLACES, Ends, inner_range

_FAR = Fraction(10**6)
_MOST_STEPS = 40
_LARGEST_DENOMINATOR = 1000
_BY_CHANCE = 0.01  # about how often an interval holds so short a fraction though it means nothing
SOLVER_ERROR = Fraction(1, 10**8)


def may_gain(statement: LinearLemma, inequality: Inequality) -> bool:
    """Whether a better value of the objective, a scalar, might lift this slack somewhere."""
    factor = inequality.form.factor_of(Unknown(statement.objective_name))
    return sign_on_cube(factor.scaled(statement.sign)) not in (0, -1)


def is_adjustable(statement: LinearLemma) -> bool:
    """Whether giving up some of the objective can break nothing."""
    lo, hi = objective_range(statement)
    if lo is not None and lo == hi:
        return False
    return not any(may_gain(statement, inequality) for inequality in statement.inequalities)


def holds_back(statement: LinearLemma, inequality: Inequality) -> bool:
    """Whether giving up some of the objective, a scalar, lifts this slack at every point."""
    factor = inequality.form.factor_of(Unknown(statement.objective_name))
    return factor.is_constant and constants.sign(factor) == -statement.sign


def needing_slack(statement: LinearLemma) -> list[Inequality]:
    """The inequalities that giving up a little of the objective, a scalar, would not mend."""
    inequalities = [i for i in statement.inequalities if not i.is_equality]
    if not is_adjustable(statement):
        return inequalities
    return [i for i in inequalities if not holds_back(statement, i)]


def best_claim(
    statement: LinearLemma,
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
    tolerance: float,
    unit: Fraction,
    budget: Budget,
    settled: Container[Constraint] = (),
) -> Fraction | None:
    """It gives up at most about the tolerance. None if nothing limits the objective, a scalar.

    The statement and the claim are in the objective's `unit`.
    The `settled` constraints are taken to hold at the objective's value in `scalars`, and no more.
    """
    name, sign = statement.objective_name, statement.sign
    shift = max(unit, Fraction(1))  # a large objective keeps its places, as it may be exact
    bounds = objective_range(statement)
    best_allowed = bounds[1] if sign > 0 else bounds[0]
    limits = [] if best_allowed is None else [sign * best_allowed]
    for inequality in statement.inequalities:
        factor = inequality.form.factor_of(Unknown(name)).scaled(-sign)
        if not factor.terms or (factor.is_constant and not holds_back(statement, inequality)):
            continue
        if inequality.constraint in settled:
            limits.append(sign * scalars[name])
            continue
        # Go to the value that makes the worst point active, until the worst point stays put.
        value, limit = Fraction(0) if factor.is_constant else _FAR, None
        # A slack costs more of the objective if that has a small factor.
        allowed = tolerance * (min(constants.approximate(factor), 1) if factor.is_constant else 1)
        for _ in range(1 if factor.is_constant else _MOST_STEPS):
            form = inequality.form.with_scalars({**scalars, name: sign * value})
            worst = lowest_of_sum(Claim.of(inequality, form), functions, allowed, budget)
            at = {point: Argument.constant(x) for point, x in worst.at.items()}
            rate = constants.enclose(factor.substituted(at))[0]
            if rate <= 0 or (worst.slack >= 0 and not factor.is_constant):
                break
            spare = worst.slack - 2 * Fraction(worst.tolerance)
            value = limit = round_down((value + spare / rate) * shift, CLAIM_PLACES) / shift
        limits += [] if limit is None else [limit]
    return sign * min(limits) if limits else None


def short_claim_between(a: Fraction, b: Fraction, unit: Fraction) -> Fraction | None:
    """From about a to about b, all in the unit. It is short as the user sees it, or in the unit."""
    lo, hi = min(a, b) - SOLVER_ERROR, max(a, b) + SOLVER_ERROR
    as_seen = _shortest_fraction(lo * unit, hi * unit)
    return _shortest_fraction(lo, hi) if as_seen is None else as_seen / unit


def _shortest_fraction(lo: Fraction, hi: Fraction) -> Fraction | None:
    """If it is too short to be there by chance."""
    for denominator in range(1, _LARGEST_DENOMINATOR + 1):
        if denominator**2 * (hi - lo) > _BY_CHANCE:
            break
        if (fraction := Fraction(hi * denominator // 1, denominator)) >= lo:
            return fraction
    return None


def objective_range(statement: LinearLemma) -> Ends:
    (objective,) = (s for s in statement.scalars if s.name == statement.objective_name)
    return inner_range(statement, objective.bounds)
