"""Evaluates a constraint as it is written, in 60 digits. It shares no method with the checker."""

from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import cos, pi

TOLERANCE = Decimal("1e-13")


@cache
def real(text):
    exact = Fraction(text)
    return Decimal(exact.numerator) / exact.denominator


@cache
def gauss_rule(order=8):
    rule = []
    for i in range(order):
        x = Decimal(cos(pi * (i + 0.75) / (order + 0.5)))
        for _ in range(8):
            before, value = Decimal(1), x
            for k in range(2, order + 1):
                before, value = value, ((2 * k - 1) * x * value - (k - 1) * before) / k
            slope = order * (x * value - before) / (x * x - 1)
            x -= value / slope
        rule.append(((x + 1) / 2, 1 / ((1 - x * x) * slope * slope)))
    return rule


def interpolate(knots, values, arguments, axis):
    if not arguments:
        return real(values)
    i = sum(real(knot) <= arguments[0] for knot in knots[1:-1])
    a, b = real(knots[i]), real(knots[i + 1])
    left, right = (interpolate(knots, x, arguments[1:], axis - 1) for x in values[i : i + 2])
    slope = (right - left) / (b - a)
    return slope if axis == 0 else left + slope * (arguments[0] - a)


def extremes(tree):
    if isinstance(tree, list):
        yield from [tree] if tree[0] in ("min", "max") else (x for t in tree for x in extremes(t))


def quadrature(certificate, y, lo, hi, body, at):
    a, b = sorted([lo, hi])
    knots = {real(x) for table in certificate["functions"].values() for x in table["knots"]}
    cuts = {a, b} | {x for knot in knots for x in (knot, 1 - knot) if a < x < b}
    for _, first, second in extremes(body):

        def above(x, gap=("-", first, second)):
            return value(certificate, gap, at | {y: x}) > 0

        left, right, side = a, b, above(a)
        for _ in range(30):
            middle = (left + right) / 2
            left, right = (middle, right) if above(middle) == side else (left, middle)
        cuts.add(left)
    total = sum(
        (v - u) * weight * value(certificate, body, at | {y: u + (v - u) * t})
        for u, v in pairwise(sorted(cuts))
        for t, weight in gauss_rule()
    )
    return total if lo <= hi else -total


def value(certificate, tree, at):
    if isinstance(tree, str):
        return real(tree)
    operator, *rest = tree
    if operator == "point":
        return at[rest[0]]
    if operator == "scalar":
        return real(certificate["scalars"][rest[0]])
    if operator == "integral":
        lo, hi = (value(certificate, limit, at) for limit in rest[1:3])
        return quadrature(certificate, rest[0], lo, hi, rest[3], at)
    if operator in ("call", "derivative"):
        table = certificate["functions"][rest.pop(0)]
        axis = rest.pop(0) if operator == "derivative" else -1
        arguments = [value(certificate, x, at) for x in rest]
        return interpolate(table["knots"], table["values"], arguments, axis)
    x = [value(certificate, operand, at) for operand in rest]
    return {
        "+": lambda: sum(x),
        "-": lambda: x[0] - x[1] if len(x) == 2 else -x[0],
        "*": lambda: x[0] * x[1],
        "/": lambda: x[0] / x[1],
        "^": lambda: x[0] ** x[1] if x[1] else Decimal(1),
        "exp": lambda: x[0].exp(),
        "min": lambda: min(x),
        "max": lambda: max(x),
    }[operator]()


def slack(certificate, constraint, point):
    """None outside the domain. An equality's slack is minus its error."""
    with localcontext(prec=60):
        at = {name: real(x) for name, x in point.items()}
        for pair in constraint["where"]:
            if value(certificate, ["-", *pair], at) > Decimal("1e-50"):
                return None
        difference = value(certificate, ["-", constraint["left"], constraint["right"]], at)
        return {">=": difference, "<=": -difference, "==": -abs(difference)}[constraint["relation"]]
