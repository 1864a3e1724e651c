"""π, sin and cos of Decimals, to the precision in force. It shares no method with a checker."""

from decimal import Decimal, getcontext, localcontext

SPARE_DIGITS = 40


def pi():
    """By the means of Gauss and Legendre, which double the digits in each round."""
    with localcontext(prec=getcontext().prec + SPARE_DIGITS) as context:
        a, b, t = Decimal(1), Decimal("0.5").sqrt(), Decimal("0.25")
        for k in range(context.prec.bit_length()):
            a, b, t = (a + b) / 2, (a * b).sqrt(), t - 2**k * ((a - b) / 2) ** 2
        value = (a + b) ** 2 / (4 * t)
    return +value


def _on_circle(angle):
    """Turns by a tiny part of the angle, and doubles that turn again and again."""
    halvings = 2 * getcontext().prec + 4 * max(angle.adjusted(), 0)
    with localcontext(prec=getcontext().prec + halvings + SPARE_DIGITS):
        y = angle / 2**halvings
        x = (1 - y * y).sqrt()
        for _ in range(halvings):
            x, y = x * x - y * y, 2 * x * y
    return +x, +y


def cos(angle):
    return _on_circle(angle)[0]


def sin(angle):
    return _on_circle(angle)[1]
