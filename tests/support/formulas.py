"""Known formulas written by hand: fixed ones, random ones, and some with their integrals."""

from fractions import Fraction as F
from random import Random

import pytest

from support.written_by_hand import Formula, apply, exp, maximum, minimum, p


def log(a):
    return apply("log", a)


def sqrt(a):
    return apply("sqrt", a)


def sin(a):
    return apply("sin", a)


def cos(a):
    return apply("cos", a)


pi = Formula(["pi"])

# Each is a function of its argument, with its integral from 0.
WITH_AREAS = {
    "root": (sqrt, lambda x: x ** F(3, 2) * F(2, 3)),
    "reciprocal": (lambda x: 1 / (x - 2), lambda x: log(1 - x / 2)),
    "log": (lambda x: log(1 + x), lambda x: (1 + x) * log(1 + x) - x),
    "power": (lambda x: (1 - x) ** F(2, 3), lambda x: (1 - (1 - x) ** F(5, 3)) * F(3, 5)),
    "wave": (lambda x: cos(7 * x + 1), lambda x: (sin(7 * x + 1) - sin(1)) / 7),
    "corner": (
        lambda x: maximum(0, 1 + log(x)),
        lambda x: maximum(x, exp(-1)) * log(maximum(x, exp(-1))) + exp(-1),
    ),
}
FIXED = {
    **{name: formula(p) for name, (formula, _) in WITH_AREAS.items()},
    "both ends": sqrt(p - p**2),
    "inner root": sqrt(maximum(3 * p - 1, 1 - 3 * p)),
    "point in the exponent": 2**p * p ** sqrt(2),
    "high power": maximum((2 * p - 1) ** 27, (p - 2) ** -3),
    "infinite option": minimum(2, -log(1 - p), exp(p * p)),
    "steep": 1 / (F(1, 100) + (p - F(1, 3)) ** 2),
    "half turns": sin(pi * (3 * p - F(1, 6))) / (2 + cos(pi * p * p - p)),
    "negative divisor": 1 / (p / 2 - F(3, 4)),
}


def random_formula(seed):
    """It is defined by its making."""
    random = Random(seed)

    def share():
        return F(random.randint(1, 12), 12)

    def positive(depth):
        if depth == 0:
            return share() + share() * random.choice([p, 1 - p, p * p])
        a, b = positive(depth - 1), positive(random.randrange(depth))
        power = F(random.choice([-7, -3, -1, 1, 2, 5]), 3)
        choices = [a + b, a * b, a / b, a**power, sqrt(a), log(1 + a), exp(-a), minimum(a, b)]
        return random.choice(choices)

    return maximum(log(positive(2)), share() - 2 * p)


def each_formula(random_ones):
    return FIXED | {f"seed {seed}": random_formula(seed) for seed in range(random_ones)}


def with_long(names, *slow):
    """As the parameters of a test, with the slow ones marked."""
    return [pytest.param(name, marks=[pytest.mark.long] * (name in slow)) for name in names]


def spans(seed):
    """Wide and narrow ones, at both ends, and across the corners at 1/3 and 1/e."""
    random = Random(seed)
    yield from [(F(0), F(1)), (F(0), F(1, 64)), (F(255, 256), F(1)), (F(3, 10), F(2, 5))]
    for width in F(1, 8), F(1, 1000):
        lo = F(random.randrange(870), 1000)
        yield lo, lo + width


SHARES = [F(0), F(1, 1000), F(2, 7), F(1, 2), F(9, 11), F(1)]  # of the way across a span
