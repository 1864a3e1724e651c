"""No admissible function beats a bound. Everything here is evaluated apart from the product."""

from fractions import Fraction as F
from functools import cache
from itertools import accumulate, pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frlp_models import Model, integral
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from support.ceilings import bound_of, ceiling, find_ceiling, group, lemma

# Exact for polynomials of degree 5, and it never looks at the ends, where a function may jump.
OPEN_RULE = [(F(k, 6), F(w, 20)) for k, w in enumerate([11, -14, 26, -14, 11], 1)]
BREAKS = [F(k, 6) for k in range(7)]
KNOTS = [0, F(1, 3), F(2, 3), 1]


def exact_integral(f, lo, hi):
    if hi < lo:
        return -exact_integral(f, hi, lo)
    cuts = [lo, *(x for x in BREAKS if lo < x < hi), hi]
    return sum((b - a) * w * f(a + (b - a) * t) for a, b in pairwise(cuts) for t, w in OPEN_RULE)


def mean(f, site):
    lo, hi = F(KNOTS[site // 2]), F(KNOTS[(site + 1) // 2])
    return f(lo) if lo == hi else exact_integral(f, lo, hi) / (hi - lo)


# Each term is a factor in the first point times a factor in the second.
FACTORS = [lambda x: 1, lambda x: x, lambda x: (1 - x) ** 2]
USES = [
    lambda f, integral, x: f(x),
    lambda f, integral, x: x * f(1 - x),
    lambda f, integral, x: x**2 * f(x),
    lambda f, integral, x: x * f(F(1, 3)),
    lambda f, integral, x: integral(f, 0, x),
    lambda f, integral, x: x * integral(f, 1 - x, F(2, 3)),
    lambda f, integral, x: integral(lambda y: y * f(1 - y), x, 1),
    lambda f, integral, x: x**2,
]
terms = st.lists(
    st.tuples(st.integers(-3, 3), st.sampled_from(USES), st.sampled_from(FACTORS)),
    min_size=1,
    max_size=4,
)
rows = st.lists(
    st.tuples(st.integers(0, 6), st.integers(0, 6), st.integers(1, 5)), min_size=1, max_size=3
)


def step(u, closed):
    return lambda x: int(x > u or (closed and x == u))


def hinge(u):
    return step(1, True) if u == 1 else lambda x: max(x - u, 0) / (1 - u)


def mirrored(f):
    return lambda x: f(1 - x)


def best_function(gain, direction, bend):
    """Among steps, hinges and end jumps into [0, 1], with their breaks at sixths."""
    if bend < 0:
        f = best_function(lambda f: gain(lambda x: 1 - f(x)), -direction, 1)
        return lambda x: 1 - f(x)
    if direction < 0:
        return mirrored(best_function(lambda f: gain(mirrored(f)), 1, bend))
    if not bend:
        return max((step(u, closed) for u in BREAKS for closed in (False, True)), key=gain)
    hinges = [lambda x: 0, *map(hinge, BREAKS)]
    if direction:
        return max(lambda x: 1, *hinges, key=gain)
    left, right = max(map(mirrored, hinges), key=gain), max(hinges, key=gain)
    return lambda x: left(x) + right(x)


def bound_and_gain(terms, rows, **shape):
    model = Model("random")
    f, t = model.function("f", bounds=(-1, 2), **shape), model.scalar("t")
    p, q = model.points("p", "q")
    model.require("sum", sum(c * use(f, integral, p) * by(q) for c, use, by in terms) >= t)
    model.maximize(t)
    total = sum(weight for *_, weight in rows)
    weights = group("sum", [[i, j, F(weight, total)] for i, j, weight in rows], "pq")

    def gain(unit_function):
        g = cache(lambda x: 3 * unit_function(x) - 1)
        return sum(
            F(weight * c, total)
            * mean(lambda x, use=use: use(g, exact_integral, x), i)
            * mean(by, j)
            for i, j, weight in rows
            for c, use, by in terms
        )

    return bound_of(model._statement(), ceiling(KNOTS, weights)), gain


@settings(max_examples=20)
@given(terms, rows, st.sampled_from([s for s in product([-1, 0, 1], repeat=2) if any(s)]))
def test_no_step_or_hinge_beats_a_supremum_and_one_comes_near(terms, rows, shape):
    direction, bend = shape
    monotone = {1: "nondecreasing", -1: "nonincreasing", 0: None}[direction]
    bound, gain = bound_and_gain(terms, rows, monotone=monotone, convex=bend > 0, concave=bend < 0)
    best = gain(best_function(gain, direction, bend))
    assert best <= bound <= best + F(1, 2)


def best_gain_with_no_shape(gain, cuts):
    """Among functions into [0, 1] that are constant between the cuts."""
    pieces = [lambda x, u=u: int(x == u) for u in KNOTS]
    pieces += [lambda x, a=a, b=b: int(a < x < b) for a, b in pairwise(cuts)]
    base = gain(lambda x: 0)
    return base + sum(max(gain(piece) - base, 0) for piece in pieces)


@pytest.mark.long
@settings(max_examples=20)
@given(terms, rows)
def test_no_function_without_a_shape_beats_a_supremum(terms, rows):
    bound, gain = bound_and_gain(terms, rows)
    assert 0 <= bound - best_gain_with_no_shape(gain, BREAKS) <= F(1, 2)


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("site", [1, 2, 5])
def test_each_kind_of_term_is_summed_exactly(use, sign, site):
    bound, gain = bound_and_gain([(sign, use, FACTORS[2])], [(site, 3, 1)])
    # These densities keep one sign on each cell, so the best function is constant there.
    assert bound == best_gain_with_no_shape(gain, KNOTS)


@cache
def ceiling_of(name):
    return find_ceiling(lemma(name), Grid.even(24), Budget()).bound


def corners(values):
    """(x, g, G) at both ends of each stair. The slacks below are multilinear between these."""
    cuts = [F(k, len(values)) for k in range(len(values) + 1)]
    areas = [0, *accumulate(value / len(values) for value in values)]
    return [(cuts[k + end], g, areas[k + end]) for k, g in enumerate(values) for end in (0, 1)]


def online_bipartite(values):
    points = corners(values)
    return min(points[-1][2], *(area + 1 - g for _, g, area in points))


def water_filling(values):
    points = corners(values)
    pairs = product(points, repeat=2)
    return min(points[-1][2], *(a + b + (1 - x) * (1 - g) for (_, g, a), (x, _, b) in pairs))


NEARLY_BEST = {
    "online-bipartite": (online_bipartite, lambda x: 2.718281828 ** (x - 1)),
    "water-filling": (water_filling, lambda x: 0.29289 + 0.58579 * x),
}


@pytest.mark.long
@given(st.sampled_from(list(NEARLY_BEST)), st.lists(st.integers(-9, 9), min_size=20, max_size=30))
def test_no_staircase_near_the_optimum_beats_a_ceiling(name, noise):
    ratio, best = NEARLY_BEST[name]
    heights = (best((k + 0.5) / len(noise)) + e / 2000 for k, e in enumerate(noise))
    values = sorted(min(F(round(1000 * height), 1000), F(1)) for height in heights)
    assert ceiling_of(name) - F(1, 25) < ratio(values) <= ceiling_of(name)
