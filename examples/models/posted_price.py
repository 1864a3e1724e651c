"""Selling one item to a buyer with a uniform value. The best function jumps.

share(v) is the chance of a sale at value v. The optimum is (1 - cost)^2 / 4, from one fixed price.
"""

from frlp import Model, integral

model = Model("posted-price")
share = model.function("share", monotone="nondecreasing", bounds=(0, 1))
cost = model.parameter("cost", 0)

model.maximize(integral(lambda v: (2 * v - 1 - cost) * share(v), 0, 1))
