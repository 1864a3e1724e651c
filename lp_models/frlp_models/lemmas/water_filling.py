"""Water-filling in fractional fully online matching."""

from frlp_models import Model, integral

model = Model("water-filling")
g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
a, b = model.points("a", "b")

model.require("v is full", integral(g, 0, 1) >= ratio)
model.require("u is full", integral(g, 0, a) + integral(g, 0, b) + (1 - b) * (1 - g(a)) >= ratio)
model.maximize(ratio)
