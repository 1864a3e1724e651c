"""A kink that crosses a box along a curve, which no cut can follow, is taken by cases.

On each side of it the slack is smooth. There a gap is ≥ 0, so it is enough that the slack, less
some multiple ≥ 0 of the gap, is ≥ 0 on the whole box.
"""

from itertools import pairwise

from flint import fmpq, fmpq_mpoly

from frlp_certify.general import polynomials
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import Kink, NotShown
from frlp_certify.general.scopes import Scope


def holds_by_cases(scope: Scope, slack: Formula, kink: Kink) -> bool:
    """True only if the slack is shown to be ≥ 0 between each two of the kink's levels."""
    formula = kink.formula
    if formula is None:
        return False
    ends: list[fmpq | None] = [None, *kink.levels, None]
    try:
        values = scope.model(formula)
        for lo, hi in pairwise(ends):
            gaps = [values.upper - lo] if lo is not None else []
            gaps += [hi - values.lower] if hi is not None else []
            lower = scope.assuming({formula: (lo, hi)}).enclosure(slack).model.lower
            if not any(_is_above_a_multiple(lower, gap) for gap in gaps):
                return False
    except NotShown:
        return False
    return True


def _is_above_a_multiple(slack: fmpq_mpoly, gap: fmpq_mpoly) -> bool:
    """Whether, for some m ≥ 0, slack − m·gap has no negative Bernstein coefficient."""
    degrees = list(map(max, polynomials.degrees(slack), polynomials.degrees(gap)))
    if not polynomials.fits(degrees):
        return False
    pairs = list(zip(*(polynomials.bernstein(x, degrees) for x in (slack, gap)), strict=True))
    multiple = max([fmpq(0), *(a / b for a, b in pairs if b < 0)])
    return all(a >= multiple * b for a, b in pairs)
