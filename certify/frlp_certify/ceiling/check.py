"""Checking a ceiling: the bound that weights put on every admissible function."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from frlp_certify.ceiling.images import NotAKnot
from frlp_certify.ceiling.scope import (
    differentiated_points,
    has_derivative_on_diagonal,
    has_rough_factor,
    refuse_unsupported,
    shares_a_point,
)
from frlp_certify.ceiling.sums import WeightedSum
from frlp_certify.ceiling.supremum import (
    Infinite,
    Suprema,
    added_up,
    overestimates,
)
from frlp_certify.ceiling.weights import Group, Weights
from frlp_certify.core.result import Check, Verdict
from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted, round_down, round_up
from frlp_models.base.names import symbol_text
from frlp_models.statement.bound_text import PLACES, bound_decimal, dual_word, leading_zeros
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes

Box = Mapping[str, tuple[Fraction, Fraction]]


class BadWeights(Exception):
    """The weights prove nothing. The message says why, and `at` where."""

    verdict: Verdict = "refuted"

    def __init__(self, reason: str, at: Mapping[str, Fraction] | None = None) -> None:
        super().__init__(reason)
        self.at = at or {}


class DoubtfulWeights(BadWeights):
    """The weights may be right, but this checker cannot see that they are."""

    verdict = "undecided"


def check_ceiling(
    statement: LinearLemma, weights: Weights, claim: Fraction, budget: Budget
) -> list[Check]:
    """Whether well-formed weights prove that the objective cannot pass the claim."""
    refuse_unsupported(statement)
    try:
        bound = proved_bound(statement, weights, budget)
    except BadWeights as failure:
        return [Check(_name(statement), failure.verdict, at=failure.at, detail=str(failure))]
    return [_compared(statement, bound, claim)]


def best_ceiling(
    statement: LinearLemma, weights: Weights, budget: Budget, unit: Fraction
) -> tuple[Fraction, Check]:
    """The best short claim that well-formed weights prove, and its check. May raise BadWeights."""
    refuse_unsupported(statement)
    bound = proved_bound(statement, weights, budget)
    claim = statement.sign * round_up(statement.sign * bound, PLACES + leading_zeros(unit / 10))
    return claim, _compared(statement, bound, claim)


def _compared(statement: LinearLemma, bound: Fraction, claim: Fraction) -> Check:
    # The exact bound may be very long. Rounding the slack down keeps its sign.
    slack = round_down(statement.sign * (claim - bound), 30 + leading_zeros(claim))
    reach = _decimal(statement, bound)
    if slack >= 0:
        detail = f"the weights bound the objective by {reach}"
        return Check(_name(statement), "proved", slack, detail=detail)
    detail = f"the weights give {reach} by an estimate that errs outward, and may reach the claim"
    return Check(_name(statement), "undecided", slack, detail=detail)


def _name(statement: LinearLemma) -> str:
    return f"the {dual_word(statement)}"


def _decimal(statement: LinearLemma, bound: Fraction) -> str:
    return bound_decimal(bound, -statement.sign, 12)


def proved_bound(statement: LinearLemma, weights: Weights, budget: Budget) -> Fraction:
    """What no admissible choice of the unknowns can pass. May raise BadWeights."""
    total = WeightedSum.on_knots_of(weights)
    add_rows(total, statement, weights, budget)
    if not total.goal_weight > 0:
        raise BadWeights("the objective has no weight")
    return _bound(statement, total, budget)


def add_rows(total: WeightedSum, statement: LinearLemma, weights: Weights, budget: Budget) -> None:
    """Each is first shown to be ≥ 0 for all admissible functions. May raise BadWeights."""
    slacks = []
    for group in weights.groups:
        budget.check("checking the ceiling's rows")
        slacks.append(group.resolved(statement))
    for group, (form, conditions) in zip(weights.groups, slacks, strict=True):
        budget.check("adding up the ceiling's rows")
        _check_slack(statement, group, form, total)
        _check_rows(statement, group, conditions, weights.knots, budget)
        _check_derivatives(statement, group, form)
        try:
            total.add(form, group, budget)
        except NotAKnot as missing:
            name = quoted(group.source(statement).name)
            raise BadWeights(
                f"a row of {name} uses a function at {missing.value}, which is not one of its knots"
            ) from None
        if group.constraint is None:
            total.goal_weight += sum(row.weight for row in group.rows)


def _bound(statement: LinearLemma, total: WeightedSum, budget: Budget) -> Fraction:
    """For a maximum 0 ≤ total − goal_weight·t, and for a minimum t changes sign."""
    suprema = overestimates(statement, total, budget)
    supremum = added_up(total, suprema)
    bounds = _with_objective_as_t(statement, total, suprema)
    if not isinstance(supremum, Infinite):
        return statement.sign * min([supremum / total.goal_weight, *bounds])
    if bounds:
        return statement.sign * min(bounds)
    raise DoubtfulWeights(f"the weights may leave {supremum.unknown} free to reach an open bound")


def _with_objective_as_t(
    statement: LinearLemma, total: WeightedSum, suprema: Suprema
) -> list[Fraction]:
    """One more bound on sign·t, if the objective is a scalar: its term joins that of t.

    Rational weights cannot cancel an irrational multiple of a free scalar. This way they need not.
    """
    if not isinstance(statement.objective, nodes.Scalar):
        return []
    name = statement.objective.name
    rest = added_up(total, {other: x for other, x in suprema.items() if other != name})
    weights = [total.goal_weight - statement.sign * c for c in constants.ends(total.scalars[name])]
    if isinstance(rest, Infinite) or not min(weights) > 0:
        return []
    return [max(rest / weight for weight in weights)]


def _check_slack(statement: LinearLemma, group: Group, form: Form, total: WeightedSum) -> None:
    source = group.source(statement)
    try:
        statement.slack(source, signs_on_cube=True)
    except InputError as error:
        raise DoubtfulWeights(f"in {quoted(source.name)}, without its `where`: {error}") from None
    for unknown in form.unknowns:
        use = f"{quoted(source.name)} uses {symbol_text(unknown.name)}"
        if unknown.name in total.images:
            if shares_a_point(unknown):
                raise BadWeights(
                    f"{use} with one point in both arguments, and it has its own knots"
                )
            continue
        for argument in unknown.arguments:
            if not argument.is_plain:
                raise BadWeights(f"{use} at an affine argument, and it has no knots of its own")
            if argument.is_constant and argument.offset not in total.means.number_of:
                raise BadWeights(f"{use} at {argument.offset}, which is not a knot")


def _check_derivatives(statement: LinearLemma, group: Group, form: Form) -> None:
    source = group.source(statement)
    points = differentiated_points(statement, source, group.changes)
    if points is None or has_derivative_on_diagonal(form):
        raise BadWeights(f"{quoted(source.name)} has a derivative at a constant or on a diagonal")
    if has_rough_factor(form):
        raise DoubtfulWeights(
            f"in {quoted(source.name)}, a derivative's factor may have a corner, or be too steep"
        )
    for row in group.rows if points else ():
        for point, site in zip(group.points, group.sites_of(row), strict=True):
            if point in points and not site.is_cell:
                name = quoted(source.name)
                raise BadWeights(f"the row {list(row.sites)} of {name} has a derivative at a knot")


def _check_rows(
    statement: LinearLemma,
    group: Group,
    conditions: Sequence[Condition],
    knots: Sequence[Fraction],
    budget: Budget,
) -> None:
    source, gaps = group.source(statement), [b - a for a, b in conditions]
    for row in budget.in_time(group.rows):
        box = {
            point: (knots[site.ends[0]], knots[site.ends[1]])
            for point, site in zip(group.points, group.sites_of(row), strict=True)
        }
        if row.weight < 0 and source.relation != "==":
            fault = "has a negative weight"
        elif not all(_least(gap, box) >= 0 for gap in gaps):
            fault = "reaches outside its `where`, or splits an integral outside its limits"
        else:
            continue
        middle = {point: (lo + hi) / 2 for point, (lo, hi) in box.items()}
        raise BadWeights(f"the row {list(row.sites)} of {quoted(source.name)} {fault}", middle)


def _least(gap: Argument, box: Box) -> Fraction:
    return gap.value({point: box[point][0 if slope > 0 else 1] for point, slope in gap.items()})
