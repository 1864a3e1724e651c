"""Means with exp, derivatives, uneven weights and two arguments, against plain quadrature.

Here a row's mean is a long list of places with weights, which owes nothing to the checkers.
"""

import math
import random
from collections import defaultdict
from fractions import Fraction as F
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

import frlp
from support.ceilings import bound_of, ceiling, group, standalone_bound
from support.seeds import seeds

KNOTS = [F(0), F(1, 3), F(1, 2), F(2, 3), F(1)]
PLACES = list(map(float, KNOTS))
LO, HI = -1, 2
STEP = 1e-5  # of a difference quotient


RULES = {n: np.transpose(np.polynomial.legendre.leggauss(n)).tolist() for n in (2, 4, 8)}


def gauss(count, lo, hi):
    return [(lo + (hi - lo) * (x + 1) / 2, (hi - lo) * w / 2) for x, w in RULES[count]]


class Samples:
    """A sum of weights times the function at some places."""

    __array_ufunc__ = None

    def __init__(self, pairs):
        self.pairs = list(pairs)

    def __add__(self, other):
        return Samples(self.pairs + other.pairs)

    def __rmul__(self, factor):
        return Samples((place, factor * weight) for place, weight in self.pairs)


def by_quadrature(p):
    """Integrals are cut wherever a function may jump: at the knots, and on the diagonals."""
    outer = [p]

    def integral(body, lo, hi):
        sign, (lo, hi) = (1 if lo <= hi else -1), sorted(map(float, (lo, hi)))
        jumps = [*PLACES, *outer, *(1 - x for x in outer)]
        cuts = sorted({lo, hi, *(x for x in jumps if lo < x < hi)})
        pairs = []
        for y, weight in (
            node for a, b in pairwise(cuts) if b - a > 1e-9 for node in gauss(4, a, b)
        ):
            outer.append(y)
            pairs += (sign * weight * body(y)).pairs
            outer.pop()
        return Samples(pairs)

    def derivative(f, axis=0):
        def moved(at, step):
            return f(*(x + step * (k == axis) for k, x in enumerate(at)))

        return lambda *at: 0.5 / STEP * (moved(at, STEP) + -1 * moved(at, -STEP))

    return SimpleNamespace(integral=integral, exp=math.exp, derivative=derivative)


def spread(site, degree, nodes):
    knot, after = divmod(site, degree + 2)
    if not after:
        return [(PLACES[knot], 1)]
    rank, (lo, hi) = after - 1, PLACES[knot : knot + 2]
    scale = (degree + 1) * math.comb(degree, rank)
    return [
        (lo + (hi - lo) * t, weight * scale * t**rank * (1 - t) ** (degree - rank))
        for t, weight in gauss(nodes, 0, 1)
    ]


def samples(terms, rows, degree):
    """The two points use different nodes, so that they meet on a diagonal only at knots."""

    def f(*place):
        return Samples([(tuple(map(float, place)), 1)])

    total = sum(weight for *_, weight in rows)
    return [
        pair
        for i, j, weight in rows
        for p, of_p in spread(i, degree, 8)
        for q, of_q in spread(j, 0, 2)
        for c, use in terms
        for pair in (weight / total * of_p * of_q * c * use(by_quadrature(p), f, p, q)).pairs
    ]


def bounds(terms, rows, degree, **declared):
    model = frlp.Model("means")
    f, t = model.function("f", **{"bounds": (LO, HI), **declared}), model.scalar("t")
    p, q = model.points("p", "q")
    model.require("sum", sum(c * use(frlp, f, p, q) for c, use in terms) >= t)
    model.maximize(t)
    total = sum(weight for *_, weight in rows)
    weighted = [[i, j, F(weight, total)] for i, j, weight in rows]
    content = ceiling(KNOTS, group("sum", weighted, "pq", degrees=[degree, 0]))
    statement = model._statement()
    ours, theirs = bound_of(statement, content), standalone_bound(statement, content)
    assert -1e-15 < ours - theirs < 1e-5  # so the other checker confirms what ours claims
    return float(min(ours, theirs))


def side(x, y):
    return 0 if abs(x - y) < 1e-12 else 1 if x > y else -1


def region(place, cuts):
    """A function may jump between any two of these, and on each edge and diagonal."""
    sides = [side(x, cut) for x in place for cut in cuts]
    return *sides, side(place[0], place[-1]), side(place[0], 1 - place[-1])


def best_gain(pairs, cuts=PLACES):
    masses = defaultdict(float)
    for place, weight in pairs:
        masses[region(place, cuts)] += weight
    return sum(max(LO * mass, HI * mass) for mass in masses.values())


SURFACE_USES = [
    lambda m, f, p, q: p * f(p, q),
    lambda m, f, p, q: q * f(1 - q, p),
    lambda m, f, p, q: p * f(F(1, 3), 1 - p),
    lambda m, f, p, q: p * f(p, p),
    lambda m, f, p, q: p * f(1 - p, p),
    lambda m, f, p, q: p * p * f(1 - p, 1 - p),
    lambda m, f, p, q: m.integral(lambda y: y * f(y, q), 0, p),
    lambda m, f, p, q: p * m.integral(lambda y: y * f(y, p), 0, p),
    lambda m, f, p, q: p * m.integral(lambda y: y * f(p, y), 0, p),
    lambda m, f, p, q: p * m.integral(lambda y: f(y, p), p, 1),
    lambda m, f, p, q: p * m.integral(lambda y: y * f(y, p), 0, 1 - p),
    lambda m, f, p, q: p * m.integral(lambda y: y * f(1 - p, y), 0, p),
    lambda m, f, p, q: m.exp(p) * m.integral(lambda y: m.exp(-y) * f(1 - y, p), 0, p),
    lambda m, f, p, q: p * m.integral(lambda y: m.integral(lambda z: z * f(y, z), 0, p), 0, p),
    lambda m, f, p, q: p * m.integral(lambda y: m.integral(lambda z: y * f(y, z), 0, 1 - p), 0, p),
]
CURVE_USES = [
    lambda m, f, p, q: p * f(1 - p),
    lambda m, f, p, q: m.exp(q) * m.exp(p * p - p) * f(p),
    lambda m, f, p, q: p * m.exp(-2 * p) * f(1 - p),
    lambda m, f, p, q: m.exp(1) * m.integral(lambda y: m.exp(y) * f(1 - y), p, 1),
    lambda m, f, p, q: m.integral(lambda y: m.exp(-y) * m.integral(lambda z: z * f(z), 0, y), 0, p),
]
DERIVATIVE_USES = [
    lambda m, f, p, q: m.derivative(f)(p),
    lambda m, f, p, q: q * p * p * m.derivative(f)(1 - p),
    lambda m, f, p, q: p * m.exp(p) * m.derivative(f)(1 - p),
    lambda m, f, p, q: m.integral(lambda y: y * m.exp(y) * m.derivative(f)(y), 1 - p, 1),
]
USES = [(2, use) for use in SURFACE_USES] + [(1, use) for use in CURVE_USES]


@pytest.mark.long
@pytest.mark.parametrize(("arity", "use"), USES)
def test_the_total_of_each_kind_of_term_is_right(arity, use):
    terms, rows = [(1, use)], [(2, 1, 1), (6, 4, 2), (7, 5, 3)]
    total = sum(weight for _, weight in samples(terms, rows, 1))
    assert bounds(terms, rows, 1, arity=arity, bounds=(3, 3)) == pytest.approx(3 * total, abs=1e-5)


@pytest.mark.parametrize("use", SURFACE_USES[2:])
@pytest.mark.parametrize("site", [2, pytest.param(7, marks=pytest.mark.long)])
def test_each_mass_lies_in_its_own_region(use, site):
    """A mass under one diagonal cancels just what lies there, and so shows where that is."""
    for probe in (
        lambda m, f, p, q: m.integral(lambda y: f(p, y), 0, p),
        lambda m, f, p, q: m.integral(lambda y: f(p, y), 0, 1 - p),
    ):
        terms, rows = [(1, use), (-1, probe)], [(site, 0, 1)]
        best = best_gain(samples(terms, rows, 1))
        assert best - 1e-7 <= bounds(terms, rows, 1, arity=2) <= best + 0.15


def random_case(seed, uses, on_cells=False):
    generator = random.Random(seed)
    degree = generator.randrange(3)
    sites = [s for s in range(4 * (degree + 2) + 1) if s % (degree + 2) or not on_cells]
    terms = [(generator.choice([-2, -1, 1, 3]), use) for use in generator.sample(uses, 3)]
    rows = [(generator.choice(sites), generator.randrange(9), weight) for weight in (1, 2)]
    return terms, rows, degree


@pytest.mark.parametrize("seed", seeds(16, quick=[1, 3, 4, 5, 6, 7]))
def test_no_surface_that_jumps_on_edges_and_diagonals_beats_a_bound(seed):
    case = random_case(seed, SURFACE_USES[:13])
    best = best_gain(samples(*case))
    assert best - 1e-7 <= bounds(*case, arity=2) <= best + 0.3


@pytest.mark.parametrize("seed", seeds(10, quick=range(5)))
def test_no_step_beats_a_bound_with_exp(seed):
    case = random_case(seed, CURVE_USES)
    pairs = samples(*case)
    steps = [(u, closed) for u in PLACES for closed in (0, 1)] + [(2, 0)]
    best = max(
        sum(weight * (HI if side(x, u) > -closed else LO) for (x,), weight in pairs)
        for u, closed in steps
    )
    assert best - 1e-7 <= bounds(*case, monotone="nondecreasing") <= best + 0.3


@pytest.mark.parametrize("seed", seeds(12, quick=range(6)))
def test_no_kink_beats_a_bound_with_derivatives(seed):
    """The best convex function that rises is a constant or a hinge."""
    case = random_case(seed, DERIVATIVE_USES + CURVE_USES[:1], on_cells=True)
    pairs = samples(*case)

    def gain(f):
        return sum(weight * f(x) for (x,), weight in pairs)

    def hinge(u):
        return lambda x: LO + (HI - LO) * max(x - u, 0) / (1 - u)

    bound = bounds(*case, monotone="nondecreasing", convex=True)
    candidates = [lambda x: LO, lambda x: HI, *map(hinge, PLACES[:-1])]
    assert max(map(gain, candidates)) - 1e-6 <= bound
    # With one value and a cap on it, the bound is exactly the gain of that constant.
    assert bounds(*case, bounds=(3, 3)) == pytest.approx(gain(lambda x: 3), abs=1e-6)


def line_integral(m, f, p, q):
    return m.integral(lambda y: f(y), 0, 1)


@pytest.mark.parametrize("use", DERIVATIVE_USES)
@pytest.mark.parametrize(("degree", "site"), [(0, 1), (1, 5), (2, 10)])
def test_a_mean_derivative_is_right_on_a_line(use, degree, site):
    """The large terms cost nothing for a straight line, and much for any other convex function."""
    case = (
        [(1, use), (900, line_integral), (-450, lambda m, f, p, q: f(0) + f(1))],
        [(site, 8, 1)],
        degree,
    )
    pairs = samples(*case)
    lines = [(a, b) for a in (LO, HI) for b in (LO, HI)]
    best = max(sum(weight * (a + (b - a) * x) for (x,), weight in pairs) for a, b in lines)
    assert bounds(*case, convex=True) == pytest.approx(best, abs=1e-5)
