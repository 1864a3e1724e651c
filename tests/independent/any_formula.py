"""Evaluates the JSON of any expression in 40 digits. It shares no method with either checker.

An integral is by Simpson's rule, halved until it settles, and an infimum by a scan that zooms in.
Those are good to about `ERROR`. Where the expression is not defined, it raises ArithmeticError.
"""

from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import pairwise

from independent import trigonometry
from independent.decimal_slack import interpolate, real

ERROR = Fraction(1, 10**9)
_SETTLED = Decimal("4e-12")


def value_at(tree, place, functions):
    """`functions` is as in a certificate."""
    with localcontext(prec=40):
        at = {name: real(x) for name, x in place.items()}
        return Fraction(_value(tree, at, functions))


def _value(tree, at, functions):
    if isinstance(tree, str):
        return real(tree)
    operator, *rest = tree
    if operator == "point":
        return at[rest[0]]
    if operator in ("integral", "inf", "sup"):
        variable, lo, hi, body = rest
        lo, hi = _value(lo, at, functions), _value(hi, at, functions)
        over = {"integral": _integral, "inf": _infimum, "sup": _supremum}[operator]
        return over(lambda y: _value(body, at | {variable: y}, functions), lo, hi)
    if operator in ("call", "derivative"):
        table = functions[rest.pop(0)]
        axis = rest.pop(0) if operator == "derivative" else -1
        arguments = [_value(x, at, functions) for x in rest]
        if not all(-_SETTLED <= x <= 1 + _SETTLED for x in arguments):
            raise ArithmeticError("an argument is outside its domain")
        return interpolate(table["knots"], table["values"], arguments, axis)
    x = [_value(operand, at, functions) for operand in rest]
    if operator in ("sin", "cos", "pi"):
        return getattr(trigonometry, operator)(*x)
    return {
        "+": lambda: sum(x),
        "-": lambda: x[0] - x[1] if len(x) == 2 else -x[0],
        "*": lambda: x[0] * x[1],
        "/": lambda: x[0] / x[1],
        "^": lambda: x[0] ** x[1] if x[1] else Decimal(1),
        "exp": lambda: x[0].exp(),
        "log": lambda: x[0].ln(),
        "sqrt": lambda: x[0].sqrt(),
        "min": lambda: min(x),
        "max": lambda: max(x),
    }[operator]()


def _integral(body, lo, hi):
    def simpson(a, b, first, middle, last):
        return (b - a) * (first + 4 * middle + last) / 6

    def settled(a, b, first, middle, last, seemed_so=False):
        m = (a + b) / 2
        left = a, m, first, body((a + m) / 2), middle
        right = m, b, middle, body((m + b) / 2), last
        finer = simpson(*left) + simpson(*right)
        change = finer - simpson(a, b, first, middle, last)
        # Once is not enough: five values in five cells of an even table may lie on a cubic.
        seems_so = abs(change) <= _SETTLED
        if seems_so and seemed_so:
            return finer + change / 15
        return settled(*left, seems_so) + settled(*right, seems_so)

    cuts = [lo + (hi - lo) * k / 7 for k in range(7)] + [hi]
    return sum(settled(a, b, body(a), body((a + b) / 2), body(b)) for a, b in pairwise(cuts))


def _infimum(body, lo, hi):
    if lo > hi:
        raise ArithmeticError("the limits are in the wrong order")

    def scan(a, b, count):
        places = [a + (b - a) * k / count for k in range(count)] + [b]
        values = list(map(body, places))
        dips = (k for k in range(count + 1) if values[k] == min(values[max(k - 1, 0) : k + 2]))
        return sorted((values[k], places[max(k - 1, 0)], places[min(k + 1, count)]) for k in dips)

    def zoomed(value, a, b):
        for _ in range(36):
            value, a, b = scan(a, b, 4)[0]
        return value

    return min(zoomed(*dip) for dip in scan(lo, hi, 101)[:3])


def _supremum(body, lo, hi):
    return -_infimum(lambda y: -body(y), lo, hi)
