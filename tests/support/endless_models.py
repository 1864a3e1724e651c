"""LPs with ranges and sums to inf, whose optima are known in another way."""

import math
from fractions import Fraction

from frlp import Model, binomial, exp, inf, maximum, minimum, total


def geometric():
    """a[m] = min(m, 3), so the sum is 1/2 + 2/4 + 3/4."""
    model = Model("geometric")
    a, i = model.sequence("a", domain=(0, inf), bounds=(0, 3)), model.index("i", domain=(0, inf))
    model.require("cap", a[i] <= i)
    model.maximize(total(lambda m: a[m] / 2**m, 0, inf))
    return model, Fraction(7, 4)


def ski_rental(price=5):
    """Buy on day m with probability p[m]. The optimum is Karlin's 1/(1 − (1 − 1/B)^B)."""
    model = Model("skis")
    p, ratio = model.sequence("p", domain=(1, inf), bounds=(0, None)), model.scalar("ratio")
    n = model.index("n", domain=(1, inf))
    cost = total(lambda m: (m - 1 + price) * p[m], 1, n) + n * total(p, n + 1, inf)
    model.require("season", cost <= ratio * minimum(n, price))
    model.require("mass", total(p, 1, inf) == 1)
    model.minimize(ratio)
    return model, 1 / (1 - (1 - Fraction(1, price)) ** price)


def congestion(degree=3):
    """The price of anarchy for polynomial latencies, by Aland and others."""
    model = Model("congestion")
    lam, mu = model.scalar("lam", bounds=(0, None)), model.scalar("mu", bounds=(0, 0.99))
    x, y = model.indices("x", "y", domain=(0, inf))
    power = degree + 1
    model.require("smooth", y * (x + 1) ** degree <= lam * y**power + mu * x**power)
    model.minimize(lam / (1 - mu))
    return model, {1: Fraction(5, 2), 2: Fraction(115, 12), 3: Fraction(1163, 28)}[degree]


def mean_of_a_distribution():
    """F rises to 1, and is at most (i + 1)/4. The least mean is 3/4 + 2/4 + 1/4."""
    model = Model("mean")
    F = model.sequence("F", domain=(0, inf), bounds=(0, 1), monotone="nondecreasing")
    i = model.index("i", domain=(0, inf))
    model.require("slow", F[i] <= (i + 1) / 4)
    model.minimize(total(lambda m: 1 - F[m], 0, inf))
    return model, Fraction(3, 2)


def falling():
    """Only its direction bounds the sequence, which is 1 everywhere."""
    model = Model("falling")
    a = model.sequence("a", domain=(0, inf), bounds=(None, None), monotone="nonincreasing")
    model.require("start", a[0] <= 1)
    model.maximize(total(lambda m: (m + 1) * a[m] / 3**m, 0, inf))
    return model, Fraction(9, 4)


def subadditive():
    """f[n] = n is the greatest."""
    model = Model("subadditive")
    f = model.sequence("f", domain=(0, inf), bounds=(0, None))
    x, y = model.indices("x", "y", domain=(1, inf))
    model.require("parts", f[x + y] <= f[x] + f[y], where=x <= y)
    model.require("unit", f[1] <= 1)
    model.maximize(f[7])
    return model, Fraction(7)


def apart():
    """Among different integers it is least where one is 0, and the other is 1."""
    model = Model("apart")
    c = model.scalar("c")
    x, y = model.indices("x", "y", domain=(0, inf))
    model.require("gap", (x - y) ** 2 - 1 / (x + 1) - 2**-y >= c, where=x != y)
    model.maximize(c)
    return model, Fraction(-1, 2)


def convolution():
    """The row n = 4 is the objective. a[m] = m − 1 meets every row with equality."""
    model = Model("convolution")
    a = model.sequence("a", domain=(1, inf), bounds=(0, None))
    n = model.index("n", domain=(1, inf))
    model.require("twice", total(lambda m: m * a[n - m], 1, n - 1) >= binomial(n, 3))
    model.minimize(3 * a[1] + 2 * a[2] + a[3])
    return model, Fraction(4)


def hinges():
    """min(i, 2)/i falls from 1 towards 0, so the worst case is the limit at infinity."""
    model = Model("hinges")
    slope, error = model.scalar("slope"), model.scalar("error")
    i = model.index("i", domain=(0, inf))
    model.require("near", abs(slope * i - minimum(i, 2)) <= error * maximum(i, 1))
    model.minimize(error)
    return model, Fraction(1, 2)


def discounted():
    """With e: a[m] = min(m, 2), so the sum is 1/e + 2/(e² − e)."""
    model = Model("discounted")
    a, i = model.sequence("a", domain=(0, inf), bounds=(0, 2)), model.index("i", domain=(0, inf))
    model.require("cap", a[i] <= i + exp(-i) * i)
    model.require("first", a[1] <= 1)
    model.maximize(total(lambda m: exp(-m) * a[m], 0, inf))
    return model, 1 / math.e + 2 / (math.e**2 - math.e)


def table():
    """Each of three rows has the mass j, and puts it as early as it may."""
    model = Model("table")
    r = model.sequence("r", domain=[(1, 3), (0, inf)], bounds=(0, 1))
    j = model.index("j", domain=(1, 3))
    model.require("mass", total(lambda m: r[j, m], 0, inf) <= j)
    model.maximize(total(lambda k: total(lambda m: r[k, m] / 2**m, 0, inf), 1, 3))
    return model, Fraction(17, 4)


def increments():
    """The sum has two shifts. All of the rise comes at once, at the first step."""
    model = Model("increments")
    F = model.sequence("F", domain=(0, inf), bounds=(0, 1), monotone="nondecreasing")
    model.maximize(total(lambda m: (F[m + 1] - F[m]) / 2**m, 0, inf))
    return model, Fraction(1)
