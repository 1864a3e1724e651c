"""Water-filling, for fractional fully online matching.

Source: Huang et al. 2019, fully online
Known value: 2 - sqrt(2) = 0.5857864...
Provenance: These are the standard primal-dual conditions for the problem. They were not compared
    with the text of the paper.
Command: frlp certify water-filling --ceiling
"""

from frlp_models import Model, integral

model = Model("water-filling")
g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
a, b = model.points("a", "b")

model.require("v is full", integral(g, 0, 1) >= ratio)
model.require("u is full", integral(g, 0, a) + integral(g, 0, b) + (1 - b) * (1 - g(a)) >= ratio)
model.maximize(ratio)
