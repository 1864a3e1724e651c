"""Seeded models with curved terms in many kinds of place. Some are not linear, and are refused."""

from fractions import Fraction as F
from random import Random

from frlp_models import (
    Model,
    derivative,
    e,
    exp,
    inf,
    infimum,
    integral,
    log,
    maximum,
    minimum,
    sqrt,
    supremum,
)

DOMAINS = [(0, 1), (0, 1), (0, 1), (1, 3), (-2, F(1, 2)), (1 / e, 1), (0, inf), (1, inf)]
BOUNDS = [(1, 2), (F(1, 3), 1), (1, e), (0, 1), (1, None), (-1, 1)]


def curved_model(seed):
    return _Builder(Random(seed)).model


class _Builder:
    def __init__(self, random):
        self.random, self.model = random, Model("curved")
        self.lo, self.hi = domain = random.choice(DOMAINS)
        self.g = self.model.function(
            "g", bounds=random.choice(BOUNDS), slope=(-1, 2), domain=domain
        )
        self.h = self.model.function("h", bounds=random.choice(BOUNDS), domain=[domain] * 2)
        self.alpha = self.model.scalar("alpha", bounds=(1, 2))
        self.p, self.q = self.model.points("p", "q", domain=domain)
        ratio, gain = self.model.scalar("ratio"), self.gain(self.p, self.q, depth=2)
        gain += self.q - self.p
        self.model.require("gain", gain >= ratio, where=[self.p <= self.q])
        if random.random() < 0.3:  # it shares its auxiliaries
            self.model.require("again", 1 - ratio >= -gain, where=[self.p <= self.q])
        rest = self.gain(self.lo, self.lo + F(1, 2), depth=1) if random.random() < 0.3 else 0
        self.model.maximize(ratio + rest)

    def choose(self, *ways):
        return self.random.choice(ways)()

    def factor(self, x):
        """It is ≥ 0."""
        d = x - self.lo
        return self.choose(
            lambda: 1,
            lambda: 2,
            lambda: d,
            lambda: exp(-d),
            lambda: 1 / (1 + d),
            lambda: 1 - d + d**2,
            lambda: 1 if self.hi is inf else self.hi - x,
            lambda: 1 if self.hi is inf else (self.hi - self.lo) ** 2 - d**2,
            lambda: 1 - exp(-d),
            lambda: sqrt(d),
            lambda: log(1 + d),
            lambda: exp(d - d**2),
        )

    def linear(self, x, y):
        g, lo = self.g, self.lo
        return self.choose(
            lambda: g(x),
            lambda: g(x),
            lambda: self.h(x, y),
            lambda: 4 - g(x) + g(y) / 2,
            lambda: g(x) - g(x) / 3,
            lambda: 1 + self.factor(x) * g(x),
            lambda: self.factor(y) + g(x) - self.factor(x) * g(x) / 9,
            lambda: 1 + integral(lambda z: self.factor(z) * g(z), lo, x),
            lambda: 3 + integral(lambda z: z * derivative(g)(z), lo, x),
            lambda: 2 + derivative(g)(x),
            lambda: g((x + y) / 2),
        )

    def gain(self, x, y, depth):
        """A concave expression in x ≤ y."""
        lo, hi = self.lo, self.hi

        def u():
            return self.linear(x, y)

        def inner(a=x, b=y):
            return self.gain(a, b, depth - 1)

        if not depth:
            return self.choose(
                u,
                lambda: minimum(u(), self.linear(y, x), 3),
                lambda: -maximum(u(), self.factor(x)),
                lambda: -abs(u() - 1),
                lambda: -self.factor(x) / u(),
                lambda: -(u() ** self.random.choice([2, 3, 4, -1])),
                lambda: sqrt(u()),
                lambda: log(u()),
            )
        return self.choose(
            lambda: self.factor(x) * inner(),
            lambda: (y - x) * inner() + self.gain(x, y, 0),
            lambda: self.alpha * inner(),
            lambda: minimum(inner(), u()),
            lambda: integral(lambda z: self.factor(z) * inner(z, y), lo, x),
            lambda: integral(lambda z: (y - z) * inner(x, z), x, y),
            lambda: -integral(lambda z: inner(z, z), y, x),
            lambda: integral(lambda z: exp(-z) * inner(z, z), y, hi),
            lambda: infimum(lambda z: inner(z, z), lo, x),
            lambda: infimum(lambda z: inner(z, z), y, hi),
            lambda: -supremum(lambda z: -inner(x, z), x, y),
            lambda: infimum(lambda z: inner(z, y), x, x),
        )
