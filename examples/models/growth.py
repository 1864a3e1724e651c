"""A function that grows no faster than its own size, from 1. The optimum is e = 2.7182818..."""

from frlp import Model, derivative

model = Model("growth")
h = model.function("h", bounds=(0, 3))
y = model.point("y")

model.require("it starts at 1", h(0) == 1)
model.require("its growth is limited", derivative(h)(y) <= h(y))
model.maximize(h(1))
