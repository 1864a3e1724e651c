"""Choosing how to refine a patch

The patch is cut along a kink if that removes much of the error, and is otherwise halved along the
share that causes most.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import floor, lcm

from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Undecided
from ..general.charts import (
    Chart,
    Linear,
    coordinates_on,
    linear_constant,
    linear_coordinate,
    linear_model,
    linear_plus,
)
from ..general.models import Doubt, Model, parts_within, share_model
from ..general.patches import Attempt, Refinement
from ..general.taylor import bernstein_of, exact_taylor, other_factors
from .blame import (
    FINER,
    Blame,
    Crossing,
    blame_by_terms,
    blame_of,
    blames_added,
    doubt_blame,
    levels_within,
    model_variation,
    size_of_ends,
)
from .stretches import NEGLIGIBLE, slope_against

AT_KINK = -2  # in a patch's history, beside FINER and the shares that were halved
LONGEST_HISTORY = 400
MOST_HALVINGS_OF_A_SHARE = 110
LEAST_TOLERANCE = Fraction(1, 2**58)
MOST_CHARTS = 6
HIGHEST_ROOT = 6
MOST_TERMS_FOR_CASES = 300


def worst_last(attempts: Iterable[Attempt]) -> list[Attempt]:
    def least_slack(attempt: Attempt) -> tuple[int, Fraction]:
        return (-2, ZERO) if isinstance(attempt.outcome, Doubt) else attempt.outcome.span.lo

    return sorted(attempts, key=least_slack, reverse=True)


def refinement_of(attempt: Attempt) -> Refinement | None:
    """None to give up."""
    (charts, tolerance, history, powers), _, outcome = attempt
    chart = charts[-1]
    blame = doubt_blame(outcome) if isinstance(outcome, Doubt) else blame_of_slack(outcome)
    # A share that has often been halved counts for less, so that none is starved.
    halvings = Counter(history)
    weights = {
        i: x / 2 ** (halvings[i] // 4) for i, x in blame.by_share.items() if x and i < len(chart)
    }
    if not weights or len(history) > LONGEST_HISTORY:
        return None
    share = max(weights, key=weights.__getitem__)

    if not powers and share != FINER and (degrees := root_degrees(outcome, len(chart)))[share] > 1:
        return Refinement(tolerance, history, powers=degrees)
    for crossing in blame.crossings if not powers else ():
        if crossing.weight >= weights[share] / 4 and (gap := gap_along(crossing, chart)):
            return Refinement(tolerance, (*history, AT_KINK), gap=gap)
    if share == FINER:
        finer = tolerance / 64
        while finer > blame.by_share[FINER] / 4 and finer > LEAST_TOLERANCE:
            finer /= 64
        return Refinement(finer, (*history, FINER)) if tolerance > LEAST_TOLERANCE else None
    if len(charts) < MOST_CHARTS and (edge := edge_to_spread(attempt, blame)):
        return Refinement(tolerance, history, edge=edge)
    if halvings[share] >= MOST_HALVINGS_OF_A_SHARE:
        return None
    return Refinement(tolerance, (*history, share), gap=halving_gap(chart, share))


def root_degrees(outcome: Model | Doubt, count: int) -> tuple[int, ...]:
    """For each share, the power of it that would take its roots away."""
    model = outcome.cause if isinstance(outcome, Doubt) else outcome
    leads = [part.lead for part in parts_within(model)] if model else []
    degrees = (lcm(*(lead.get(i, ZERO).denominator for lead in leads)) for i in range(count))
    return tuple(degree if degree <= HIGHEST_ROOT else 1 for degree in degrees)


def blame_of_slack(slack: Model) -> Blame:
    """Bernstein coefficients also miss a polynomial by a part of each term that is curved."""
    taylor = slack.taylor.divided(slack.taylor.common_factors())
    curved = (
        (tuple(i for i in factors if factors.count(i) > 1), size_of_ends(ends))
        for factors, ends in taylor.terms.items()
    )
    # What no other cause explains may be a zero at a far corner, or a failure near one.
    unexplained = model_variation(slack).scaled(Fraction(1, 2**40))
    return blames_added([blame_of(slack), blame_by_terms(curved, 4 * taylor.divisor), unexplained])


def halving_gap(chart: Chart, axis: int) -> Linear:
    """Between fractions, it cuts at a short one, where a slack is likeliest to touch zero."""
    count = len(chart)
    _, lo, hi, _ = next(each for each in chart if each.axis == axis)
    middle = linear_plus(linear_plus(linear_constant(ZERO, count), HALF, lo), HALF, hi)
    if all(slope == 0 for slope in lo[:-1] + hi[:-1]):
        a, b = upper_end(lo[-1]), lower_end(hi[-1])
        if a < b:
            middle = linear_constant(shortest_fraction((2 * a + b) / 3, (a + 2 * b) / 3), count)
    return linear_plus(linear_coordinate(axis, count), -ONE, middle)


def shortest_fraction(lo: Fraction, hi: Fraction) -> Fraction:
    """From lo to hi, by continued fractions."""
    whole = floor(hi)
    if whole >= lo:
        return Fraction(whole)
    return whole + 1 / shortest_fraction(1 / (hi - whole), 1 / (lo - whole))


def gap_along(crossing: Crossing, chart: Chart) -> Linear | None:
    """A linear function that is nearly 0 along the kink, if one cuts the chart in earnest."""
    count = len(chart)
    coordinates = coordinates_on(chart, [share_model(i) for i in range(count)])
    slopes, rest = [ZERO] * count, crossing.taylor
    if not rest.shares or max(rest.shares) >= count:
        return None
    for axis, *_ in reversed(chart):
        slope = slope_against(rest, coordinates[axis].taylor, axis)
        slopes[axis] = slope if crossing.taylor.is_exact else near_fraction(slope, slope / 2**30)
        rest -= coordinates[axis].taylor * exact_taylor(slopes[axis])

    least, greatest = (end.number for end in rest.bounds)
    lo, hi = (end.number for end in crossing.taylor.bounds)
    miss = greatest - least
    levels = levels_within(crossing.levels, lo + 2 * miss, hi - 2 * miss)
    if not levels or 8 * miss > hi - lo or (miss > NEGLIGIBLE and count - slopes.count(ZERO) > 2):
        return None
    level = levels[len(levels) // 2]
    offset: Number = (least + greatest) / 2 - level.extent.lo.number
    if miss or not level.taylor.is_exact:
        exact = exact_offset(crossing, level, slopes, coordinates) if miss < NEGLIGIBLE else None
        offset = (
            near_fraction(lower_end(offset), miss / 16 + NEGLIGIBLE) if exact is None else exact
        )
    return (*slopes, offset) if any(slopes) else None


def curved_kink(slack: Model) -> tuple[Model, Model] | None:
    """An operand and the one level that it passes, if that causes most of the error."""
    blame = blame_of(slack)
    for weight, taylor, levels, operand in blame.crossings[:1]:
        is_straight = taylor.is_exact and all(len(factors) < 2 for factors in taylor.terms)
        levels = levels_within(levels, *(end.number for end in taylor.bounds))
        if operand and len(levels) == 1 and not is_straight and 4 * weight >= blame.total():
            return operand, levels[0]
    return None


def multiple_to_take(slack: Model, gap: Model) -> Fraction:
    """The least that lifts the slack's Bernstein coefficients where the gap's are negative."""
    a, b = slack.taylor, gap.taylor
    if slack.lead or gap.lead or len(a.terms) + len(b.terms) > MOST_TERMS_FOR_CASES:
        return ZERO
    zeros = dict.fromkeys([*a.terms, *b.terms], 0)
    lows = bernstein_of(zeros | {x: lo for x, (lo, _) in a.terms.items()})
    highs = bernstein_of(zeros | {x: hi for x, (_, hi) in b.terms.items()})
    needed = (Fraction(low, high) for low, high in zip(lows, highs, strict=True) if high < 0)
    return max([ZERO, *needed]) * Fraction(b.divisor, a.divisor)


def near_fraction(x: Fraction, error: Fraction) -> Fraction:
    return shortest_fraction(x - abs(error), x + abs(error))


def exact_offset(
    crossing: Crossing, level: Model, slopes: Sequence[Fraction], coordinates: Sequence[Model]
) -> Number | None:
    """For a kink at an irrational place."""
    if crossing.model is None:
        return None
    rest = crossing.model - level - linear_model((*slopes, ZERO), coordinates)
    offset = None if rest.loose else rest.exact(rest.shares)
    try:
        is_sharp = offset is not None and upper_end(offset) - lower_end(offset) < NEGLIGIBLE
    except Undecided:
        return None
    return offset if is_sharp else None


def edge_to_spread(attempt: Attempt, blame: Blame) -> tuple[int, int] | None:
    """Where terms vanish together with no common factor, halving meets the same again."""
    (charts, _, history, _), coordinates, outcome = attempt
    model, patience = (outcome.cause, 2) if isinstance(outcome, Doubt) else (outcome, 6)
    if model is None or sum(step >= 0 for step in history) < patience * len(charts):
        return None
    under_roots = [each.taylor for each in blame.crossings if not each.levels]
    for taylor in model.taylor, *under_roots:
        lowest, *others = sorted(taylor.terms, key=len) or [()]
        for factors in others:
            own, theirs = other_factors(lowest, factors), other_factors(factors, lowest)
            if own and theirs and max(own[0], theirs[0]) < len(coordinates):
                return own[0], theirs[0]
    return None
