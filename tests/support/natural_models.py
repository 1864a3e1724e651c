"""Seeded models of the kinds that researchers write, each feasible and bounded.

Each is built round a hidden solution of straight lines. A constraint compares a quantity with its
value at that solution plus a margin, which often touches zero, as in the lemmas of papers.

Of the first 500 seeds, one in seven is moved to another interval. Later seeds come in blocks of 20,
one block for each of `LATER_KINDS`.
"""

from fractions import Fraction as F
from random import Random
from types import SimpleNamespace
from unittest import mock

import frlp
from frlp import Model, certify, derivative, e, exp, integral, maximum, minimum
from frlp_solvers.functions.search import FunctionSearch

LINES = [(0, 0), (0, 1), (1, -1), (1, 0), (F(1, 2), 0), (0, F(1, 2)), (F(1, 3), F(1, 3))]
PLACES = [F(1, 2), F(1, 3), F(2, 3), F(1, 4), F(2, 5), F(7, 10)]

MARGINS = [
    lambda p, c: c,
    lambda p, c: c / 4 + p / 2,
    lambda p, c: exp(-p) / 3,
    lambda p, c: c * p,
    lambda p, c: 1 - p,
    lambda p, c: p**2,
    lambda p, c: p * (1 - p),
    lambda p, c: (1 - p) ** 2 / 2,
    lambda p, c: (p - c) ** 2,
    lambda p, c: 1 - exp(-p),
    lambda p, c: (e - exp(p)) / 3,
    lambda p, c: exp(p) - 1 - p,
]
# In each, u has the functions f, g and h, and the derivative dg.
IN_ONE_POINT = [
    lambda u, p: u.g(p),
    lambda u, p: u.f(p),
    lambda u, p: p * u.g(p),
    lambda u, p: u.f(p) + u.g(p),
    lambda u, p: u.g(p) - u.f(1 - p),
    lambda u, p: integral(u.g, 0, p),
    lambda u, p: integral(u.f, p, 1),
    lambda u, p: integral(lambda y: y * u.g(y), 0, p),
    lambda u, p: p * u.g(p) - integral(u.g, 0, p),
    lambda u, p: u.g(p) + integral(u.f, 0, p),
    lambda u, p: u.dg(p) + u.g(p),
    lambda u, p: exp(-p) * u.f(p),
]
IN_ORDERED_POINTS = [
    lambda u, p, q: u.g(q) - u.g(p),
    lambda u, p, q: integral(u.f, p, q),
    lambda u, p, q: u.g(q) - u.g(p) + integral(u.g, p, q),
    lambda u, p, q: (q - p) * u.f(p),
    lambda u, p, q: u.f(p) + u.g(q),
]
ORDERED_MARGINS = [
    lambda p, q, c: c,
    lambda p, q, c: c * (q - p),
    lambda p, q, c: q**2 - p**2,
    lambda p, q, c: exp(-p) - exp(-q),
    lambda p, q, c: q * (1 - p),
]
ON_A_SURFACE = [
    lambda u, p, q: u.h(p, q),
    lambda u, p, q: u.h(p, q) - u.g(p),
    lambda u, p, q: integral(lambda y: u.h(p, y), 0, q),
    lambda u, p, q: u.h(p, q) + u.h(q, p),
]
SURFACE_MARGINS = [
    lambda p, q, c: c,
    lambda p, q, c: p * q,
    lambda p, q, c: c * q,
    lambda p, q, c: (p + q) / 2,
]
GAINS = [
    lambda u, p, q: integral(u.g, 0, p) + 1 - u.g(p),
    lambda u, p, q: integral(u.g, 0, p) + (1 - p) * (1 - u.f(q)) + q * u.f(q),
    lambda u, p, q: p * u.f(p) - integral(u.f, 0, p) + 1 - p,
    lambda u, p, q: minimum(u.f(p) + p, 1 - u.g(p) / 2),
    lambda u, p, q: 1 - abs(u.g(p) - p**2) - maximum(u.f(q) - q, 0),
]


INTERVALS = [(1, 10), (-1, 1), (0, 100), (F(-7, 2), F(-1, 3)), (0, F(1, 100)), (1000, 1001)]
FIRST_SEEDS, BLOCK = 500, 20


def on_an_irrational_interval(builder):
    """One more function, with a constraint of its own that the constant 1/4 meets."""
    random, model = builder.random, builder.model
    lo, hi = random.choice([(1 / e, 1), (0, e), (0, frlp.log(2)), (1, frlp.sqrt(5))])
    shape = random.choice([{}, {"monotone": "nondecreasing"}, {"slope": (-1, 1)}, {"convex": True}])
    k, t = model.function("k", bounds=(0, 1), domain=(lo, hi), **shape), model.point("t", (lo, hi))
    quantities = [k(t), t * k(t) + integral(k, lo, t), k(t) + k(lo + hi - t)]
    quantities += [derivative(k)(t) + k(t), integral(lambda y: exp(-y) * k(y), t, hi) + k(t)]
    room = random.choice([1, 1 + t / 2, 2 - exp(-t), 1 + (t - lo) * (hi - t)])
    model.require("on its own domain", random.choice(quantities) <= room)
    builder.further_totals.append(integral(lambda y: y * k(y), lo, hi))


def with_formulas(builder):
    """A formula as a margin, as a factor and as a weight."""
    random, u, p = builder.random, builder.unknown, builder.p
    formulas = [
        lambda y: frlp.log(1 + 9 * y),
        lambda y: frlp.sqrt(y),
        lambda y: 1 / (2 - y),
        lambda y: abs(y - 1 / e),
        lambda y: (1 - y) ** 30,
        lambda y: -derivative(lambda x: exp(-x - x**2))(y),
    ]
    margin, factor, weight = (random.choice(formulas) for _ in range(3))
    quantities = [
        lambda u: factor(p) * u.f(p),
        lambda u: u.g(p) + integral(lambda y: factor(y) * u.f(y), 0, p),
        lambda u: u.g(1 - p) / (1 + p) - u.f(p),
    ]
    builder.require("with a formula", random.choice(quantities), F(1, 10) + margin(p) / 2)
    builder.further_totals.append(integral(lambda y: weight(y) * u.g(y), 0, 1))


def with_an_equation(builder):
    """One that the hidden lines meet."""
    random, p, q = builder.random, builder.p, builder.q
    c = random.choice(PLACES)
    quantities = [
        lambda u: u.g(p) + u.g(1 - p),
        lambda u: u.f(p) + u.g(p),
        lambda u: u.g(p) - 2 * u.f(1 - p) + u.g(c),
        lambda u: u.f(p) - integral(u.g, 0, 1),
        lambda u: u.dg(p) - u.dg(1 - p),
        lambda u: integral(u.g, 0, p) + integral(u.f, p, 1),
    ]
    if builder.has_surface:
        quantities = [lambda u: u.h(p, q) - u.h(q, p), lambda u: u.g(p) - u.h(p, 0)]
    quantity, where = random.choice(quantities), random.choice([[], [], [p <= c], [p >= c]])
    builder.model.require(
        "equation", quantity(builder.unknown) == quantity(builder.hidden) + 0 * p, where
    )


def on_a_half_line(builder):
    """One more function, with a constraint of its own that the function 0 meets."""
    random, model, inf = builder.random, builder.model, frlp.inf
    lo = random.choice([0, 0, 0, 1, -1, F(5, 2)])
    shapes = [{}, {"monotone": "nondecreasing"}, {"monotone": "nonincreasing"}, {"convex": True}]
    shape = random.choice(
        [{"bounds": (0, 1), **shape} for shape in shapes]
        + [{"bounds": (0, None), "slope": (-1, 1)}]
    )
    k, t = model.function("k", domain=(lo, inf), **shape), model.point("t", (lo, inf))
    quantities = [k(t), k(t) + integral(k, lo, t), (t - lo + 1) * k(t), k(t) + derivative(k)(t)]
    quantities += [k(t) + integral(lambda y: exp(lo - y) * k(y), t, inf)]
    rooms = [F(1, 2), exp(lo - t), 1 - exp(lo - t) / 2, (1 + t - lo) / 4, 1 / (2 + t - lo)]
    rooms += [exp(-((t - lo) ** 2)), minimum(1, (1 + t - lo) / 8)]
    model.require("on a half-line", random.choice(quantities) <= random.choice(rooms))
    weight = random.choice(
        [lambda y: exp(-y), lambda y: y * exp(-y), lambda y: (2 - y) * exp(-2 * y)]
    )
    builder.further_totals.append(integral(lambda y: weight(y - lo) * k(y), lo, inf))


def with_a_multiplier(builder):
    """Cost ≤ α · benchmark. Mostly α is the objective, and otherwise it has a price."""
    random, model, u, p = builder.random, builder.model, builder.unknown, builder.p
    costs = [2 + u.g(p), 1 + integral(u.f, 0, p), maximum(u.f(p), 1 - u.g(p), p)]
    benchmarks = [2 + u.f(p), 2 + integral(u.g, 0, 1), 2 - p + integral(u.g, 0, p)]
    pairs = [(random.choice(costs), random.choice(benchmarks))] * 2
    pairs.append((integral(lambda y: 2 + u.g(y), 0, p), integral(lambda y: 2 + u.f(y), 0, p)))
    cost, benchmark = random.choice(pairs)
    bounds = random.choice([None, (0, None), (0, None), (0, 20)])
    alpha = model.scalar("alpha", bounds=bounds)
    is_divided = bounds and random.random() < 0.3
    relation = cost / alpha <= benchmark if is_divided else cost <= alpha * benchmark
    model.require("competitive", relation)
    has_price = random.random() < 0.25
    builder.objectives = [lambda: model.minimize(alpha + builder.total() if has_price else alpha)]


def with_a_quotient(builder):
    random, model, u = builder.random, builder.model, builder.unknown
    denominator = 2 + random.choice([integral(u.g, 0, 1), u.f(1), integral(u.f, 0, F(1, 2))])
    sense = random.choice([model.maximize, model.minimize])
    builder.objectives = [lambda: sense(builder.total() / denominator)]


def with_moved_arguments(builder):
    """Each has one point."""
    random, p, c = builder.random, builder.p, builder.random.choice(PLACES)
    quantity, where = random.choice(
        [
            (lambda u: u.g(p / 2), []),
            (lambda u: u.f((p + 1) / 3) + u.g(p), []),
            (lambda u: u.dg(p) - u.g(c * p), []),
            (lambda u: u.dg(1 - p / 2) + u.f(p), []),
            (lambda u: u.f(2 * p) - u.f(p), [2 * p <= 1]),
            (lambda u: integral(u.g, p, p + c), [p + c <= 1]),
            (lambda u: integral(lambda y: y * u.f(y / 2), 0, p), []),
            (lambda u: integral(lambda y: exp(-y) * u.g(p + y), 0, 1 - p), []),
        ]
    )
    builder.require("moved", quantity, random.choice(MARGINS)(p, c), where)


def with_slanted_conditions(builder):
    """Or with an argument in two points."""
    random, p, q, c = builder.random, builder.p, builder.q, builder.random.choice(PLACES)
    quantity, where = random.choice(
        [
            (lambda u: u.g(p) + u.g(q) - u.g(p + q), [p + q <= 1]),
            (lambda u: u.f(p + q) - u.f(q), [p + q <= c]),
            (lambda u: u.f(p) + u.g(q) - 2 * u.g((p + q) / 2), []),
            (lambda u: u.g(2 * p - q), [q <= 2 * p, 2 * p <= 1 + q]),
            (lambda u: integral(u.f, p, p + q), [p + q <= 1]),
            (lambda u: u.g(q) - u.f(p), [2 * p <= q]),
            (lambda u: q * u.g(p) + integral(u.g, 0, q), [p + 2 * q <= 1 + c]),
        ]
    )
    builder.require("slanted", quantity, random.choice(SURFACE_MARGINS)(p, q, c), where)


# Each gets the `_Builder` once its constraints are stated, and before its objective is.
# It may add to them, and to `further_totals`. Append new kinds, so that each seed keeps its model.
LATER_KINDS = [on_an_irrational_interval, with_formulas, with_an_equation, on_a_half_line]
LATER_KINDS += [with_a_multiplier, with_a_quotient, with_moved_arguments, with_slanted_conditions]
SEEDS = range(FIRST_SEEDS + BLOCK * len(LATER_KINDS))


def seeds_of(kind):
    first = FIRST_SEEDS + BLOCK * LATER_KINDS.index(kind)
    return range(first, first + BLOCK)


def natural_model(seed):
    has_domains = hasattr(frlp, "inf")  # the benchmark also runs earlier checkouts
    if seed < FIRST_SEEDS and seed % 7 == 6 and has_domains:
        from support.moving import moved

        return moved(on_the_unit_interval(seed), *INTERVALS[seed // 7 % len(INTERVALS)])
    if seed < FIRST_SEEDS:
        return on_the_unit_interval(seed)
    kind = LATER_KINDS[(seed - FIRST_SEEDS) // BLOCK]
    return _Builder(Random(seed), f"natural-{seed}", kind).model


def on_the_unit_interval(seed):
    return _Builder(Random(seed), f"natural-{seed}").model


def shortfall(model, n=None, **options):
    """The result of certifying it, and how far its bound by functions is short of their last LP."""
    solved, proof = [], FunctionSearch.proof

    def recorded(self, grid, optimum, *others):
        # The benchmark also runs earlier checkouts, which have no units.
        unit = self.units.objective if hasattr(self, "units") else 1
        solved.append((optimum.objective * float(unit), optimum.program.maximize))
        return proof(self, grid, optimum, *others)

    with mock.patch.object(FunctionSearch, "proof", recorded):
        result = certify(model, n, **options)
    if result.verdict != "proved" or not solved:
        return result, None
    value, is_maximum = solved[-1]
    bound = result.lower if is_maximum else result.upper
    return result, None if bound is None else (value - float(bound)) * (1 if is_maximum else -1)


class _Builder:
    def __init__(self, random, name, later_kind=None):
        self.random, self.model = random, Model(name)
        self.further_totals = []  # they are added to each `total`
        self.p, self.q = self.model.points("p", "q")
        self.unknown, self.hidden = SimpleNamespace(), SimpleNamespace()
        self.declare("f")
        slope = self.declare("g")
        self.hidden.dg = lambda _: slope
        self.unknown.dg = derivative(self.unknown.g)
        self.has_surface = random.random() < 0.1
        if self.has_surface:
            self.declare_surface()
            self.on_a_surface("surface")
        kinds = [self.in_one_point] * 4 + [self.in_ordered_points, self.without_points]
        for number in range(random.randint(1, 3 - self.has_surface)):
            random.choice(kinds)(f"c{number}")
        self.objectives = [self.best_ratio, self.best_total, self.best_total, self.best_factor]
        if later_kind:
            later_kind(self)
        random.choice(self.objectives)()

    def declare(self, name):
        """Gives the slope of its hidden line."""
        random = self.random
        start, slope = random.choice(LINES)
        monotone = "nonincreasing" if slope < 0 else "nondecreasing"
        shapes = [{}, {}, {"monotone": monotone}, {"monotone": monotone}, {"slope": (-2, 2)}]
        shapes += [{"convex": True}, {"concave": True}, {"monotone": monotone, "convex": True}]
        self.is_monotone = "monotone" in (shape := random.choice(shapes))
        bounds = random.choice([(0, 1), (0, 1), (0, 2), (-1, 1), (0, e)])
        setattr(self.unknown, name, self.model.function(name, bounds=bounds, **shape))
        setattr(self.hidden, name, lambda x: start + slope * x)
        return slope

    def declare_surface(self):
        monotone = self.random.choice([None, "nondecreasing"])
        self.unknown.h = self.model.function("h", monotone, bounds=(0, 1), arity=2)
        surfaces = [lambda x, y: 0 * x, lambda x, y: x * y, lambda x, y: (x + y) / 4]
        self.hidden.h = self.random.choice(surfaces)

    def require(self, name, quantity, margin, where=()):
        value, at_hidden = quantity(self.unknown), quantity(self.hidden)
        sides = value <= at_hidden + margin, value >= at_hidden - margin
        self.model.require(name, self.random.choice(sides), list(where))

    def in_one_point(self, name):
        random, p = self.random, self.p
        quantity, c = random.choice(IN_ONE_POINT), random.choice(PLACES)
        where = random.choice([[], [], [], [], [p <= c], [p >= c]])
        self.require(name, lambda u: quantity(u, p), random.choice(MARGINS)(p, c), where)

    def in_ordered_points(self, name):
        self.in_two_points(name, IN_ORDERED_POINTS, ORDERED_MARGINS, [self.p <= self.q])

    def on_a_surface(self, name):
        self.in_two_points(name, ON_A_SURFACE, SURFACE_MARGINS, [])

    def in_two_points(self, name, quantities, margins, where):
        random, p, q = self.random, self.p, self.q
        quantity, margin = random.choice(quantities), random.choice(margins)
        self.require(name, lambda u: quantity(u, p, q), margin(p, q, random.choice(PLACES)), where)

    def without_points(self, name):
        quantities = [lambda u: u.g(0), lambda u: u.f(1), lambda u: integral(u.g, 0, 1)]
        quantity = self.random.choice(quantities)
        self.model.require(name, quantity(self.unknown) == quantity(self.hidden))

    def total(self):
        random, u = self.random, self.unknown
        weights = [lambda y: 1, lambda y: y, lambda y: 1 - 2 * y, lambda y: exp(-y)]
        first, second = random.choice(weights), random.choice(weights)
        sign = random.choice([1, -1])
        total = integral(lambda y: first(y) * u.g(y) + sign * second(y) * u.f(y), 0, 1)
        if self.has_surface:
            total += random.choice([1, -1]) * integral(
                lambda x: integral(lambda y: u.h(x, y), 0, 1), 0, 1
            )
        return sum(self.further_totals, total)

    def best_total(self):
        self.random.choice([self.model.maximize, self.model.minimize])(self.total())

    def best_ratio(self):
        ratio, u, p = self.model.scalar("ratio"), self.unknown, self.p
        gain = self.random.choice(GAINS)(u, p, self.q)
        if self.is_monotone and self.random.random() < 0.3:
            cap = self.model.parameter("cap", self.random.choice(PLACES))
            gain = integral(lambda y: minimum(u.g(y), cap), 0, p) + 1 - u.g(p)
        self.model.require("gain", gain >= ratio)
        self.model.require("total", self.total() + F(1, 2) >= ratio)
        self.model.maximize(ratio)

    def best_factor(self):
        """The objective multiplies something that is zero at one end."""
        v, p = self.model.scalar("v"), self.p
        benchmark = self.random.choice([p, 1 - exp(-p), p * (2 - p), p**2])
        self.model.require("dominance", integral(self.unknown.g, 0, p) >= v * benchmark)
        self.model.maximize(v)
