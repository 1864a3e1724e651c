"""Evaluates the JSON of a known formula in 60 digits. It shares no method with either checker."""

from decimal import Context, Decimal, localcontext
from fractions import Fraction

from independent import trigonometry

ERROR = Fraction(1, 10**45)
_DIGITS = Context(prec=60)


def value_at(tree, x):
    """At the place x of its one point."""
    with localcontext(_DIGITS):
        return Fraction(_value(tree, _real(x)))


def _real(exact):
    exact = Fraction(exact)
    return Decimal(exact.numerator) / exact.denominator


def _value(tree, x):
    if isinstance(tree, str):
        return _real(tree)
    if tree[0] == "point":
        return x
    if tree[0] in ("sin", "cos", "pi"):
        return getattr(trigonometry, tree[0])(*(_value(operand, x) for operand in tree[1:]))
    a, *others = (_value(operand, x) for operand in tree[1:])
    if not others:
        return {"-": a.__neg__, "exp": a.exp, "log": a.ln, "sqrt": a.sqrt}[tree[0]]()
    if tree[0] in ("min", "max"):
        return (min if tree[0] == "min" else max)(a, *others)
    (b,) = others
    return {"+": a.__add__, "-": a.__sub__, "*": a.__mul__, "/": a.__truediv__, "^": a.__pow__}[
        tree[0]
    ](b)
