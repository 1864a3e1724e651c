"""Random models in the public language, with random functions on uneven knots."""

from fractions import Fraction as F
from itertools import accumulate

from frlp import Expression, Model, derivative, e, exp, integral, maximum, minimum
from support.lemmas import document_of

DOMAINS = [
    lambda p, q, r: [],
    lambda p, q, r: [p <= q],
    lambda p, q, r: [1 - p <= q],
    lambda p, q, r: [p <= 1 - q],
    lambda p, q, r: [p <= q, q <= r],
    lambda p, q, r: [p <= q, 1 - r <= q],
    lambda p, q, r: [q <= p, q <= r],
    lambda p, q, r: [p <= q, p <= 1 - q],
    lambda p, q, r: [p <= 1 - p, r >= F(2, 7)],
    lambda p, q, r: [p >= F(1, 5), p <= q, r <= F(5, 6)],
    lambda p, q, r: [p <= q, q <= r, 1 - r <= p],
]


class RandomLemma:
    """`slack >= ratio`, or the same with both sides negated and the ratio minimised."""

    def __init__(self, random, arity):
        self.random, self.model = random, Model("random")
        model, self.sign = self.model, random.choice([1, 1, -1])
        rising = random.random() < 0.6
        self.f = model.function("f", bounds=None)
        self.g = model.function("g", "nondecreasing" if rising else "nonincreasing", bounds=None)
        self.tables = {"f": self.dipped(), "g": self.monotone(1 if rising else -1)}
        self.h = None
        if arity == 2:
            self.h = model.function("h", ("nondecreasing", None), bounds=None, arity=2)
            self.tables["h"] = self.surface()
        self.points = model.points(*"aqz"[: random.choice([1, 2, 2, 2, 3][arity - 1 :])])
        self.where = random.choice(DOMAINS)(*(self.points * 3)[:3]) if self.points[1:] else []
        if len(self.points) == 2:
            self.where = self.where[: random.choice([1, 2])]
        self.has_exp = random.random() < 0.3
        slack = sum(self.term() for _ in range(random.randint(1, 3))) + self.bowl()
        ratio = model.scalar("ratio")
        model.require("claim", slack >= ratio if self.sign > 0 else -slack <= ratio, self.where)
        (model.maximize if self.sign > 0 else model.minimize)(ratio)
        self._document = document_of(model, self.tables, 0)

    def claiming(self, least):
        ratio = str(self.sign * least)
        claim = {side: bound and ratio for side, bound in self._document["claim"].items()}
        return {**self._document, "claim": claim, "scalars": {"ratio": ratio}}

    def number(self):
        return F(self.random.choice([-1, 1]) * self.random.randint(1, 12), 7)

    def knots(self, most):
        inner = (F(self.random.randint(1, 29), self.random.choice([30, 31])) for _ in range(most))
        return sorted({F(0), F(1), *list(inner)[: self.random.randint(0, most)]})

    def dipped(self):
        """It has a narrow dip or spike: inside, or hard by an end."""
        values = {x: self.number() / 2 for x in self.knots(3)}
        width = F(1, 10 ** self.random.randint(2, 7))
        centre = self.random.choice([F(self.random.randint(2, 35), 37), 2 * width, 1 - 2 * width])
        if self.random.random() < 0.6:
            values |= {centre - width: 0, centre: self.number(), centre + width: 0}
        return sorted(values), [values[x] for x in sorted(values)]

    def monotone(self, direction):
        knots = self.knots(4)
        return knots, list(accumulate(direction * F(self.random.randint(0, 4), 9) for _ in knots))

    def surface(self):
        knots = self.knots(2)
        if self.random.random() < 0.3:
            knots = sorted({*knots, F(3, 7), F(3, 7) + F(1, 10**4)})
        rises = [[F(self.random.randint(0, 5), 8) for _ in knots] for _ in knots]
        return knots, [list(row) for row in zip(*map(accumulate, rises), strict=True)]

    def moving(self, points=None):
        point = self.random.choice(points or self.points)
        return point if self.random.random() < 0.65 else 1 - point

    def argument(self):
        return self.moving() if self.random.random() < 0.75 else self.random.choice([0, 1, F(2, 5)])

    def weight(self, points=None):
        x, y = self.moving(points), self.moving()
        options = [1, 1, x, x * y, x - F(1, 3), x**2]
        if self.has_exp:
            options += [exp(self.number() * x), x * exp(-x), e / (e - 1)]
            options += [] if points else [exp(x - x**2), exp(x) * exp(-y)]
        return self.random.choice(options)

    def value(self, x):
        """An unknown at x, or its slope there."""
        function = self.h if self.h and self.random.random() < 0.7 else None
        arguments = self.random.sample([x, self.argument()], 2) if function else [x]
        function = function or self.random.choice([self.f, self.g])
        axis = self.random.randrange(len(arguments))
        if self.random.random() < 0.15 and not isinstance(arguments[axis], F):
            function = derivative(self.g if function is self.f else function, axis)
        return function(*arguments)

    def linear(self):
        kind = self.random.choice(["value"] * 4 + ["integral"] * 3 + ["nested", "weight"])
        if kind == "value":
            part = self.value(self.argument())
        elif kind == "integral":
            part = self.integrated(lambda y: self.weight([y]) * self.value(self.moving([y])))
        elif kind == "nested":
            inner = lambda z: self.moving([z]) * self.g(self.moving([z]))  # noqa: E731
            part = self.integrated(lambda y: integral(inner, self.argument(), self.moving([y])))
        else:
            part = self.weight()
        return self.number() * self.weight() * part

    def integrated(self, body):
        return integral(body, self.argument(), self.argument())

    def term(self):
        kind = self.random.choice(["linear", "linear", "outside", "inside"])
        if kind == "linear":
            return self.linear()
        extreme, sign = self.random.choice([(minimum, 1), (maximum, -1)])
        factor = sign * self.random.choice([1, self.moving(), (self.moving() - F(1, 4)) ** 2])
        if kind == "outside":
            return factor * extreme(self.linear() + self.moving(), self.linear())
        x, cap = self.moving(), self.g(self.argument()) + self.moving() / 4 - F(1, 8)
        spans = [(0, x), (x, 1), (0, 1), (F(1, 4), F(2, 3)), (x, x)]
        lo, hi = self.random.choice(spans)
        if self.random.random() < 0.25 and lo is not hi:
            lo, hi, factor = hi, lo, -factor

        def capped(y):
            y = self.moving([y])
            movers = [self.g(y), 2 * self.g(y) - self.moving(), F(1, 2) - self.g(y), y]
            movers += [self.h(y, self.argument())] * 3 if self.h else []
            movers += [exp(y - 1)] if self.has_exp else []
            options = self.random.sample([self.random.choice(movers), cap], 2)
            return self.random.choice([1, y]) * extreme(*options)

        return factor * integral(capped, lo, hi)

    def bowl(self):
        """Draws the minimum away from the corners: between knots, and onto the diagonals."""
        depth = self.random.choice([0, 1, 5, 20])
        total = sum(depth * (p - F(self.random.randint(1, 12), 13)) ** 2 for p in self.points)
        for condition in self.where:
            low, high = (Expression(t) for t in (condition._left, condition._right))
            gap = high - low if condition._relation == "<=" else low - high
            total += self.random.choice([0, 10]) * gap
        return total
