"""Fractional online matching with general vertex arrivals, with prices that depend on history.

The optimum is about 0.526105.

The inequalities were not compared with the text of any paper.
"""

from frlp import Model, integral

model = Model("general-arrival")
h = model.function("h", arity=2, monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
a, p = model.points("a", "p")
gain = p * h(a, p) - integral(lambda z: h(a, z), a, p)
model.require("edge", gain + (1 - p) * h(1 - p, 1 - p) >= ratio, where=[a <= p])
model.maximize(ratio)
