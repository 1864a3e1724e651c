"""Choices for slanted conditions

These functions only choose. Any multiplier and any cut is sound.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from ..algebra.arguments import Argument, Location, Point, slopes_in, value_at
from ..algebra.terms import over_one_divisor
from ..basics.bernstein import Span
from ..basics.numbers import ZERO
from ..functions.boxes import UNITS, Box, Minorant, Side
from ..functions.minorants import lines_of_positions
from .counterexamples import Hunt
from .cutting import NARROWEST

STEPS_INWARD = [ZERO, Fraction(1, 1009), Fraction(1, 10**60)]


def multipliers_for(
    minorant: Minorant, gaps: Sequence[Argument], spans: Mapping[Point, Span]
) -> list[Fraction]:
    """For one gap after another, the best if the minorant were linear: it makes some side level."""
    degrees, b = tuple(minorant.degrees.values()), minorant.coefficients
    rises = {}
    for axis, point in enumerate(minorant.degrees):
        lines = lines_of_positions(degrees, axis)
        rises[point] = Fraction(sum(b[line[-1]] - b[line[0]] for line in lines), len(lines) * UNITS)
    corner = {point: span.lo for point, span in spans.items()}
    found = []
    for gap in gaps:
        of_gap = {p: slope * (spans[p].hi - spans[p].lo) for p, slope in slopes_in(gap).items()}
        # The gap at the corner where the minorant, less the multiple so far, is least.
        at_least = value_at(gap, corner) + sum(
            rise for p, rise in of_gap.items() if rises[p] < 0 or (rises[p] == 0 and rise > 0)
        )
        best = ZERO
        for multiple, size in sorted((rises[p] / rise, abs(rise)) for p, rise in of_gap.items()):
            if multiple > 0 > at_least:
                best, at_least = multiple, at_least + size
        found.append(best)
        rises |= {p: rises[p] - best * rise for p, rise in of_gap.items()}
    return found


def point_to_cut(minorant: Minorant, box: Box) -> Point:
    """That along which the minorant's slope varies most. If it is nearly linear, the widest.

    A bend at a knot may be too slight to show, so a cell waits for any wider side that has a knot.
    """
    degrees, b = tuple(minorant.degrees.values()), minorant.coefficients
    merits = {}
    for axis, point in enumerate(minorant.degrees):
        lines, width = lines_of_positions(degrees, axis), box[point].width
        steps = [b[j] - b[i] for line in lines for i, j in pairwise(line)]
        merit = (max(steps) - min(steps)) * degrees[axis] - min(b) * width / 8
        merits[point] = merit if width > NARROWEST else 0
    best = max(merits, key=merits.__getitem__)
    wider = [
        p
        for p, side in box.items()
        if not side.is_within_one_cell() and side.width > box[best].width
    ]
    return max(wider, key=merits.__getitem__) if wider and box[best].is_within_one_cell() else best


def is_worth_simplices(
    minorant: Minorant, side_to_cut: Side, gaps: Sequence[Argument], noise: int
) -> bool:
    """A cut across cells does more, unless the multipliers of several gaps are what falls short."""
    edges = {frozenset((p, abs(slope)) for p, slope in slopes_in(gap).items()) for gap in gaps}
    return side_to_cut.is_within_one_cell() or len(edges) > 1 or min(minorant.coefficients) > -noise


def longest_edge(simplex: Sequence[Location], spans: Mapping[Point, Span]) -> tuple[int, int]:
    def length(edge: tuple[int, int]) -> Fraction:
        a, b = (simplex[end] for end in edge)
        return sum((((a[p] - b[p]) / (hi - lo)) ** 2 for p, (lo, hi) in spans.items()), ZERO)

    return max(combinations(range(len(simplex)), 2), key=length)


def hunt_in(
    simplex: Sequence[Location], minorant: Minorant, spans: Mapping[Point, Span], hunt: Hunt
) -> None:
    """Tries each vertex at which the minorant is negative, or a place just inside it."""
    centre = {p: sum((vertex[p] for vertex in simplex), ZERO) / len(simplex) for p in spans}
    for vertex in simplex:
        if minorant_at(minorant, spans, vertex) < 0:
            for step in STEPS_INWARD if hunt.meets_a_jump(vertex) else [ZERO]:
                hunt.try_at({point: x + (centre[point] - x) * step for point, x in vertex.items()})


def minorant_at(minorant: Minorant, spans: Mapping[Point, Span], location: Location) -> Fraction:
    """By de Casteljau's rule, in integers."""
    values, divisor = over_one_divisor(list(map(Fraction, minorant.coefficients)))
    for point, degree in reversed(list(minorant.degrees.items())):
        t = (location[point] - spans[point].lo) / (spans[point].hi - spans[point].lo)
        rising, falling = t.numerator, t.denominator - t.numerator
        lines = [values[i : i + degree + 1] for i in range(0, len(values), degree + 1)]
        for _ in range(degree):
            lines = [[falling * a + rising * b for a, b in pairwise(line)] for line in lines]
        values, divisor = [only for (only,) in lines], divisor * t.denominator**degree
    return Fraction(values[0], divisor)
