"""Seeded expressions with every kind of node, as the JSON of a certificate."""

from fractions import Fraction as F

from support.enclosed import FUNCTIONS
from support.lemmas import texts

TABLES = {
    name: {"knots": texts(function.knots), "values": texts(function.values)}
    for name, function in FUNCTIONS.items()
}


def fraction(random, lo, hi):
    return str(lo + (hi - lo) * F(random.randint(0, 12), 12))


def share(random, points, depth):
    """Its values lie in [0, 1], and often reach the ends."""
    if depth <= 0:
        point = ["point", random.choice(points)]
        return random.choice([point, point, point, ["-", "1", point], fraction(random, 0, 1)])

    def part():
        return share(random, points, depth - random.randint(1, 2))

    return random.choice(
        [
            lambda: ["*", part(), part()],
            lambda: ["/", ["+", part(), part()], "2"],
            lambda: ["call", random.choice(["g", "h", "late", "square"]), part()],
            lambda: ["call", "roof", part(), part()],
            lambda: [random.choice(["min", "max"]), part(), part()],
            lambda: ["exp", ["-", part()]],
            lambda: ["^", part(), random.choice(["2", "3", "1/2", "3/2"])],
            lambda: ["sin", part()],
            part,
        ]
    )()


def formula(random, points, depth, binders=1):
    """A few are not defined everywhere."""
    if depth <= 0:
        return share(random, points, random.randint(0, 2))

    def part():
        return formula(random, points, depth - random.randint(1, 2), binders)

    def positive():
        return ["+", fraction(random, F(1, 5), 2), share(random, points, depth - 1)]

    def bound(kind):
        variable = f"y{binders}"
        body = formula(random, [*points, variable, variable], depth - 1, binders - 1)
        lo, hi = (share(random, points, random.randint(0, 1)) for _ in range(2))
        lo, hi = random.choice([(lo, hi), ("0", hi), (lo, "1"), ("0", "1")][kind != "integral" :])
        return [kind, variable, lo, hi, body]

    kinds = [
        lambda: ["+", part(), part(), fraction(random, -1, 1)],
        lambda: ["-", part(), part()],
        lambda: ["*", part(), part()],
        lambda: ["*", fraction(random, -3, 3), part()],
        lambda: ["/", part(), random.choice([positive(), ["-", positive()]])],
        lambda: ["^", positive(), random.choice([part(), "-1/2", "-2", "1/3", ["pi"]])],
        lambda: [random.choice(["exp", "sin", "cos"]), part()],
        lambda: [random.choice(["log", "sqrt"]), positive()],
        lambda: ["sqrt", part()],
        lambda: [random.choice(["min", "max"]), part(), part()],
        lambda: ["max", "-1", ["log", share(random, points, depth - 1)]],
    ]
    if binders:
        kinds += [lambda: bound("integral")] * 4 + [
            lambda: bound(random.choice(["inf", "sup"]))
        ] * 2
    return random.choice(kinds)()
