"""Points, arguments and domains

A point is a variable that ranges over [0, 1]. An argument is a rational constant, plus rational
multiples of points (format.md, Expressions). It is *plain* if it is a constant, a point, or one
minus a point. Each argument is written in just one way, so equal ones compare as equal.

A domain is given by conditions a <= b on arguments. One is *slanted* if a side is not plain.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from ..basics.bernstein import Span
from ..basics.numbers import ONE, ZERO, size_checked
from ..basics.outcomes import BUDGET


class Point(NamedTuple):
    name: str
    is_ours: bool = False  # A point that the checker makes up differs from all in the file.


class AtPoint(NamedTuple):
    """The argument p, or, if it is mirrored, 1 - p."""

    point: Point
    is_mirrored: bool = False


class Affine(NamedTuple):
    """An argument that is not plain: the offset, plus each point times its slope."""

    offset: Fraction
    slopes: frozenset[tuple[Point, Fraction]]


Argument = Fraction | AtPoint | Affine
Location = Mapping[Point, Fraction]  # a value for each point


def offset_of(x: Argument) -> Fraction:
    if isinstance(x, AtPoint):
        return ONE if x.is_mirrored else ZERO
    return x.offset if isinstance(x, Affine) else x


def slopes_in(x: Argument) -> dict[Point, Fraction]:
    if isinstance(x, AtPoint):
        return {x.point: -ONE if x.is_mirrored else ONE}
    return dict(x.slopes) if isinstance(x, Affine) else {}


def combined(multiples: Iterable[tuple[Fraction, Argument]]) -> Argument:
    """The sum of each number times its argument."""
    offset = ZERO
    sums: dict[Point, Fraction] = defaultdict(Fraction)
    for number, x in multiples:
        offset = size_checked(offset + number * offset_of(x))
        for point, slope in slopes_in(x).items():
            sums[point] = size_checked(sums[point] + number * slope)
    slopes = [(point, slope) for point, slope in sums.items() if slope != 0]
    match slopes:
        case []:
            return offset
        case [(point, slope)] if (offset, slope) in ((ZERO, ONE), (ONE, -ONE)):
            return AtPoint(point, is_mirrored=slope < 0)
    return Affine(offset, frozenset(slopes))


def difference_of(a: Argument, b: Argument) -> Argument:
    return combined([(ONE, a), (-ONE, b)])


def mirror(x: Argument) -> Argument:
    """1 - x."""
    return AtPoint(x.point, not x.is_mirrored) if isinstance(x, AtPoint) else difference_of(ONE, x)


def points_in(arguments: Iterable[Argument]) -> set[Point]:
    return {point for x in arguments for point in slopes_in(x)}


def replaced(x: Argument, images: Mapping[Point, Argument]) -> Argument:
    """x with each of its points replaced by the point's image, if it has one."""
    if isinstance(x, Affine):
        parts = [(slope, images.get(point, AtPoint(point))) for point, slope in x.slopes]
        return combined([(ONE, x.offset), *parts])
    if not isinstance(x, AtPoint) or x.point not in images:
        return x
    image = images[x.point]
    return mirror(image) if x.is_mirrored else image


def solved_for(point: Point, x: Argument, value: Argument) -> Argument:
    """What the point is, wherever x equals the value. x has the point."""
    step = 1 / slopes_in(x)[point]
    return combined([(ONE, AtPoint(point)), (step, value), (-step, x)])


def value_at(x: Argument, location: Location) -> Fraction:
    if isinstance(x, AtPoint):
        return 1 - location[x.point] if x.is_mirrored else location[x.point]
    return offset_of(x) + sum(slope * location[point] for point, slope in slopes_in(x).items())


def span_over(x: Argument, spans: Mapping[Point, Span]) -> Span:
    """The values that x takes, while each point is in its span, or in [0, 1] if it has none."""
    lo = hi = offset_of(x)
    for point, slope in slopes_in(x).items():
        start, end = spans.get(point, (ZERO, ONE))
        lo += slope * (start if slope > 0 else end)
        hi += slope * (end if slope > 0 else start)
    return Span(lo, hi)


def is_always_inside(x: Argument) -> bool:
    """Whether x lies in [0, 1] all over the cube."""
    lo, hi = span_over(x, {})
    return lo >= 0 and hi <= 1


def needs_tie(x: Argument) -> bool:
    """Whether it has several points, or can be outside [0, 1] where the conditions fail."""
    return isinstance(x, Affine) and (len(x.slopes) > 1 or not is_always_inside(x))


class Condition(NamedTuple):
    lesser: Argument
    greater: Argument


class Strip(NamedTuple):
    """The condition lesser <= greater + width, where the two have different points."""

    lesser: Argument
    greater: Argument
    width: Fraction


def is_slanted(condition: Condition) -> bool:
    return any(isinstance(x, Affine) for x in condition)


def condition_of(a: Argument, b: Argument) -> Condition:
    """a <= b, with plain sides if it can have them, and with no constant outside [0, 1]."""
    if not is_slanted(Condition(a, b)) and is_always_inside(a) and is_always_inside(b):
        return Condition(a, b)
    gap = difference_of(b, a)
    least, greatest = span_over(gap, {})
    if least >= 0:
        return Condition(ZERO, ONE)
    if greatest < 0:
        return Condition(ONE, ZERO)
    point, slope = min(slopes_in(gap).items())
    edge = solved_for(point, gap, ZERO)
    return Condition(edge, AtPoint(point)) if slope > 0 else Condition(AtPoint(point), edge)


def has_interior(conditions: Iterable[Condition]) -> bool:
    """Whether the conditions can all hold strictly in the open cube (format.md, Constraints).

    Draw an arrow from a to b for each a < b that is then required: the conditions, their mirror
    images, 0 < x < 1 for each point, and the order of the constants. A cycle is a contradiction.
    Without one, the arguments can be given values v that rise along the arrows, with each constant
    keeping its own. Then p = (v(p) + 1 - v(1 - p)) / 2 meets every condition strictly.
    """
    arrows = [(a, b) for a, b in conditions if a != b]  # a <= a holds by its form.
    if any(is_slanted(Condition(a, b)) for a, b in arrows):
        return can_all_be_positive(difference_of(b, a) for a, b in arrows)
    arrows += [(mirror(b), mirror(a)) for a, b in arrows]
    arguments = {x for arrow in arrows for x in arrow}
    constants = {ZERO, ONE}
    for x in arguments:
        if isinstance(x, AtPoint):
            arrows += [(ZERO, x), (x, ONE)]
        elif isinstance(x, Fraction):
            constants.add(x)
    arrows += pairwise(sorted(constants))
    BUDGET.spend(100 * len(arrows))
    graph: TopologicalSorter[Argument] = TopologicalSorter()
    for a, b in arrows:
        graph.add(b, a)
    try:
        graph.prepare()
    except CycleError:
        return False
    return True


def is_implied(condition: Condition, conditions: Iterable[Condition]) -> bool:
    """Whether a <= b all over a domain that has interior. If b < a anywhere, so it is inside."""
    a, b = condition
    return a == b or not has_interior([*conditions, Condition(b, a)])


def stays_inside(x: Argument, conditions: Sequence[Condition]) -> bool:
    """Whether 0 <= x <= 1 all over a domain that has interior."""
    return all(is_implied(end, conditions) for end in (Condition(ZERO, x), Condition(x, ONE)))


def can_all_be_positive(gaps: Iterable[Argument]) -> bool:
    """Whether some place of the open cube makes each gap > 0.

    Scale each gap so that its slope in one point is 1, -1 or 0. Those with 1 bound the point from
    below, and those with -1 from above. It has room just if each sum of one of either kind is > 0.
    This is Fourier and Motzkin's elimination.
    """
    left = set(gaps)
    points = sorted(points_in(left))
    left |= {x for point in points for x in (AtPoint(point), mirror(AtPoint(point)))}
    for point in points:
        slopes = {gap: slopes_in(gap).get(point, 0) for gap in left}
        rising = [(ONE / slope, gap) for gap, slope in slopes.items() if slope > 0]
        falling = [(-ONE / slope, gap) for gap, slope in slopes.items() if slope < 0]
        BUDGET.spend(1000 * len(rising) * len(falling))
        sums = {combined([a, b]) for a in rising for b in falling}
        left = {gap for gap, slope in slopes.items() if slope == 0} | sums
        left = {gap for gap in left if not is_plainly_positive(gap)}
    return all(offset_of(gap) > 0 for gap in left)


def is_plainly_positive(gap: Argument) -> bool:
    """Then it says no more than the cube's own sides do, which are kept."""
    least = span_over(gap, {}).lo
    return least > 0 or (least == 0 and len(slopes_in(gap)) > 1)
