"""Choosing the stretches of an integral, an inf or a sup

A stretch is cut while its own share causes more error than the tolerance, and than the others do.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import TypeVar

from ..basics.numbers import ZERO
from ..general.models import Doubt, Model, constant_model, model_sum, share_model
from ..general.smooth import model_quotient
from ..general.taylor import Factors, Taylor, exact_taylor
from .blame import (
    FINER,
    Blame,
    Crossing,
    blame_of,
    blames_added,
    doubt_blame,
    error_of,
    levels_within,
    magnitude_of,
    seen_from_outside,
    variation_of,
)

CUT_GRID = 2**80
NEGLIGIBLE = Fraction(1, 2**90)

AnyStretch = TypeVar("AnyStretch")


def outer_blame(blame: Blame, share: int) -> Fraction:
    return max((x for i, x in blame.by_share.items() if 0 <= i < share), default=ZERO)


def is_worth_cutting(blame: Blame, share: int, tolerance: Fraction) -> bool:
    return blame.by_share.get(share, ZERO) > max(tolerance, outer_blame(blame, share) / 2)


def is_blurred(start: Model, end: Model) -> bool:
    """Whether the ends are too uncertain for a cut between them to help."""
    length = end.taylor - start.taylor
    return not length.is_exact and 4 * error_of(length) > magnitude_of(length)


def may_lift_doubt(doubt: Doubt, share: int, depth: int) -> bool:
    """A first cut is always tried, as it makes a face of the far end."""
    blame = doubt_blame(doubt)
    own = blame.by_share.get(share, ZERO)
    others = max(outer_blame(blame, share), blame.by_share.get(FINER, ZERO))
    return own > 0 and (depth == 0 or own > others / 2)


def middle_coefficient(taylor: Taylor, factors: Factors) -> Fraction:
    return Fraction(sum(taylor.terms.get(factors, (0, 0))), 2 * taylor.divisor)


def slope_against(taylor: Taylor, coordinate: Taylor, share: int) -> Fraction:
    """The multiple of the coordinate that has the same lowest term in its share."""
    sure = (x for x, (lo, hi) in coordinate.terms.items() if share in x and lo * hi > 0)
    if (lowest := min(sure, key=len, default=None)) is None:
        return ZERO
    return middle_coefficient(taylor, lowest) / middle_coefficient(coordinate, lowest)


def model_near(taylor: Taylor) -> Model:
    """An exact polynomial with short coefficients."""
    summands = [constant_model(ZERO)]
    for factors in taylor.terms:
        x = middle_coefficient(taylor, factors)
        if not taylor.is_exact:
            x = Fraction(round(x * CUT_GRID), CUT_GRID)
        if x:
            summands.append(reduce(mul, map(share_model, factors), constant_model(x)))
    return model_sum(summands) if len(summands) != 2 else summands[1]


def proposed_cuts(blame: Blame, variable: Model, share: int) -> Iterator[Model]:
    """Where a kink is, if it lies between the ends all over the cube."""
    for weight, taylor, levels, _ in blame.crossings:
        if share not in taylor.shares or weight < blame.by_share.get(share, ZERO) / 16:
            continue
        low, high = sorted([taylor.at_start_of(share).bounds, taylor.at_end_of(share).bounds])
        levels = levels_within(levels, low.lo.number, high.hi.number)
        if levels := levels_within(levels, low.hi.number - NEGLIGIBLE, high.lo.number + NEGLIGIBLE):
            gap = taylor - levels[len(levels) // 2].taylor
            if (cut := zero_along(gap, variable.taylor, share)) is not None:
                yield cut


def zero_along(gap: Taylor, variable: Taylor, share: int) -> Model | None:
    """By the secant. That is exact if the gap has a constant slope in the variable."""
    slope = slope_against(gap, variable, share)
    rest = gap - variable * exact_taylor(slope)
    if slope and magnitude_of(rest - rest.at_start_of(share)) < NEGLIGIBLE:
        return model_near(rest.at_start_of(share) * exact_taylor(-1 / slope))
    start, end = model_near(variable.at_start_of(share)), model_near(variable.at_end_of(share))
    first, last = model_near(gap.at_start_of(share)), model_near(gap.at_end_of(share))
    try:
        zero = start - first * model_quotient(end - start, last - first, variable.shares)
    except Doubt:
        return None
    return None if zero.lead else model_near(zero.taylor + Taylor({(): (0, 1)}, CUT_GRID**2))


def dips_of(above: Taylor, share: int) -> tuple[Fraction, Fraction]:
    """How far a body may lie below the sample: on its whole stretch, and at the start."""
    return -above.bounds.lo.number, -above.at_start_of(share).bounds.lo.number


def stretches_to_refine(
    bodies: Mapping[AnyStretch, Model],
    above: Mapping[AnyStretch, Taylor],
    share: int,
    tolerance: Fraction,
) -> list[tuple[AnyStretch, Blame]]:
    """A dip at a start comes from the other shares, and no cut of a stretch removes it."""
    dips = {stretch: dips_of(taylor, share) for stretch, taylor in above.items()}
    lasting = max(at_start for _, at_start in dips.values())
    chosen = []
    for stretch, (dip, _) in dips.items():
        if dip >= 0:
            blame = blame_of(bodies[stretch])
            allowed = max(tolerance, 2 * lasting, outer_blame(blame, share))
            if dip > allowed or is_worth_cutting(blame, share, max(tolerance, lasting)):
                chosen.append((stretch, blame))
    return chosen


def note_of_infimum(
    bodies: Mapping[AnyStretch, Model],
    above: Mapping[AnyStretch, Taylor],
    share: int,
    tolerance: Fraction,
) -> Blame:
    dips = {stretch: dips_of(taylor, share) for stretch, taylor in above.items()}
    dip = max(dip for dip, _ in dips.values())
    worst = max(dips, key=lambda stretch: dips[stretch][1])
    gap, lasting = above[worst].at_start_of(share), dips[worst][1]
    crossing = Crossing(lasting, gap, [constant_model(ZERO)])
    blames = [Blame(variation_of(gap).spread(2 * lasting).by_share, [crossing])]
    blames.append(Blame({FINER: min(dip - lasting, tolerance)}))
    in_play = [blame_of(bodies[stretch]) for stretch, (dip, _) in dips.items() if dip >= 0]
    if in_play:
        blames.append(seen_from_outside(max(in_play, key=Blame.total), share, tolerance))
    return blames_added(blames)
