"""Prices that depend on history, for fractional fully online matching.

Source: read from the program of Tang, Zhang, arXiv 2202.02948
Known value: 0.6 published
Provenance: The inequalities were read from the published program of "Improved Bounds for Fractional
    Online Matching Problems", and not from the paper. Its authors publish no solution. Our h lives
    on the whole square, and has no slope bound.
Command: frlp certify history-pricing --ceiling
"""

from frlp_models import Expression, Model, integral

model = Model("history-pricing")
h = model.function("h", monotone="nondecreasing", bounds=(0, 1), arity=2)
ratio = model.scalar("ratio")
a, p, q = model.points("a", "p", "q")


def gain(start: Expression, price: Expression) -> Expression:
    return price * h(start, price) - integral(lambda z: h(start, z), start, price)


model.require("h(a, 1) = 1", h(a, 1) == 1)
model.require("T1", gain(a, p) + 1 - p >= ratio, where=[a <= p])
model.require(
    "T2",
    gain(a, p) + gain(1 - p, q) + (1 - q) * (1 - h(a, p)) >= ratio,
    where=[a <= p, 1 - p <= q],
)
model.maximize(ratio)
