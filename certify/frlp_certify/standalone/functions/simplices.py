"""Simplices

A place of a simplex is a mixture of its vertices, with *shares* that are >= 0 and add up to 1. So a
polynomial is >= 0 there if, written in the shares, it has no negative coefficient.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, permutations
from math import lcm

from ..algebra.arguments import Argument, Location, Point, value_at
from ..algebra.terms import over_one_divisor
from ..basics.bernstein import Span
from ..basics.numbers import HALF
from ..basics.outcomes import BUDGET
from ..search.multipliers import longest_edge
from .boxes import Minorant

Simplex = Sequence[Location]
# For each product of shares, named by their vertices in rising order, what multiplies it.
InMixture = Mapping[tuple[int, ...], int]


def simplices_of(
    spans: Mapping[Point, Span], ties: Mapping[Point, Argument], gaps: Sequence[Argument]
) -> list[Simplex]:
    """They cover the box's part in which all the gaps are > 0.

    Raise the points one by one, from the lowest corner to the highest. The places on the way are
    the vertices of a simplex, and those of all the orders cover the box.
    """
    simplices: list[Simplex] = []
    for order in permutations(spans):
        BUDGET.spend(1000)
        vertices = [{point: span.lo for point, span in spans.items()}]
        for point in order:
            vertices.append({**vertices[-1], point: spans[point].hi})
        simplices.append(
            [v | {point: value_at(x, v) for point, x in ties.items()} for v in vertices]
        )
    for gap in gaps:
        simplices = [part for simplex in simplices for part in clipped(simplex, gap)]
    return simplices


def clipped(simplex: Simplex, gap: Argument) -> list[Simplex]:
    """They cover its part in which the gap is > 0. An edge is cut where the gap changes sign."""
    BUDGET.spend(300 * len(simplex))
    values = [value_at(gap, vertex) for vertex in simplex]
    least, greatest = min(values), max(values)
    if greatest <= 0:
        return []
    if least >= 0:
        return [simplex]
    parts = cut_on_edge(
        simplex, values.index(least), values.index(greatest), least / (least - greatest)
    )
    return [smaller for part in parts for smaller in clipped(part, gap)]


def cut_on_edge(simplex: Simplex, i: int, j: int, along: Fraction) -> list[Simplex]:
    """Two that cover it. They meet at a place so far along the edge from vertex i to vertex j."""
    cut = {point: x + (simplex[j][point] - x) * along for point, x in simplex[i].items()}
    return [[*simplex[:end], cut, *simplex[end + 1 :]] for end in (i, j)]


def holds_on_simplex(
    minorant: Minorant, spans: Mapping[Point, Span], whole: Simplex, most_halvings: int
) -> bool:
    """True only if the polynomial, which is one on these spans, is >= 0 on the simplex."""
    waiting = [whole]
    for _ in range(2 * most_halvings + 1):
        simplex = waiting.pop()
        negative = [shares for shares, c in in_mixture(minorant, spans, simplex).items() if c < 0]
        if any(len(set(shares)) == 1 for shares in negative):  # at a vertex, so no halving helps
            return False
        if negative:
            waiting += cut_on_edge(simplex, *longest_edge(simplex, spans), HALF)
        if not waiting:
            return True
    return False


def in_mixture(minorant: Minorant, spans: Mapping[Point, Span], simplex: Simplex) -> InMixture:
    """The polynomial, by de Casteljau's rule: a and b give (1 - t) a + t b, until one is left.

    t and 1 - t are each the sum over the vertices of the share times the value there. To keep to
    integers, the polynomial and each share are scaled by positive numbers, which changes no sign.
    """
    ts = [{p: (vertex[p] - lo) / (hi - lo) for p, (lo, hi) in spans.items()} for vertex in simplex]
    scales = [lcm(*(t.denominator for t in of_vertex.values())) for of_vertex in ts]
    integers, _ = over_one_divisor(list(map(Fraction, minorant.coefficients)))
    polynomials: list[InMixture] = [{(): b} for b in integers]
    for point, degree in reversed(list(minorant.degrees.items())):
        rising = [int(t[point] * scale) for t, scale in zip(ts, scales, strict=True)]
        falling = [scale - t for t, scale in zip(rising, scales, strict=True)]
        lines = [polynomials[i : i + degree + 1] for i in range(0, len(polynomials), degree + 1)]
        for _ in range(degree):
            lines = [[mixed(a, falling, b, rising) for a, b in pairwise(line)] for line in lines]
        polynomials = [only for (only,) in lines]
    return polynomials[0]


def mixed(a: InMixture, of_a: Sequence[int], b: InMixture, of_b: Sequence[int]) -> InMixture:
    """a and b, each times a sum of multiples of the shares, added up."""
    BUDGET.spend(10 * len(a) * len(of_a))
    total: dict[tuple[int, ...], int] = defaultdict(int)
    for polynomial, multiples in (a, of_a), (b, of_b):
        for vertex, multiple in enumerate(multiples):
            for shares, c in polynomial.items() if multiple else ():
                total[tuple(sorted((*shares, vertex)))] += c * multiple
    return total
