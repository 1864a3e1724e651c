"""Gaps

A *gap* is a line in the points that is >= 0 on the domain. So taking away a multiple >= 0 of it
does not raise the slack there. What is left may be >= 0 on all of a box that the gap's edge cuts.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from math import ceil

from ..algebra.arguments import Argument, Point, Strip, combined, offset_of, slopes_in
from ..basics.bernstein import Span
from ..basics.numbers import ONE
from ..search.multipliers import multipliers_for
from .boxes import UNITS, Minorant


def gap_of(strip: Strip) -> Argument:
    return combined([(ONE, strip.greater), (ONE, strip.width), (-ONE, strip.lesser)])


def less_gaps(
    minorant: Minorant, gaps: Sequence[Argument], spans: Mapping[Point, Span]
) -> Minorant:
    """Nowhere above the minorant, where the gaps are >= 0."""
    multiples = zip(multipliers_for(minorant, gaps, spans), gaps, strict=True)
    return less_line(minorant, combined((abs(m), gap) for m, gap in multiples), spans)


def less_line(minorant: Minorant, line: Argument, spans: Mapping[Point, Span]) -> Minorant:
    """Below the minorant less the line, whose coefficients are its values at even steps."""
    slopes = slopes_in(line)
    along_each = []
    for point, degree in minorant.degrees.items():
        lo, hi = spans[point]
        start, rise = (slopes.get(point, 0) * x * UNITS for x in (lo, hi - lo))
        along_each.append([ceil(start + rise * j / degree) for j in range(degree + 1)])
    offset = ceil(offset_of(line) * UNITS)
    pairs = zip(minorant.coefficients, product(*along_each), strict=True)
    return Minorant(minorant.degrees, [b - offset - sum(parts) for b, parts in pairs])
