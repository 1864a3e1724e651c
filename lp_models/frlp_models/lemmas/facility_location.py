"""Greedy facility location, for every number of cities at once.

The problem is metric. Cities lie along [0, 1] in the order in which they connect. City x has the
budget a(x), and the distance d(x) to a facility that costs f. Just before x connects, city y pays
r(y, x).

Source: reconstructed after Jain, Mahdian, Saberi 2002
Known value: 1.61 published
Provenance: The inequalities are the limit of our reconstruction of the factor-revealing LP in "A
    New Greedy Approach for Facility Location Problems". It was not compared with the text of that
    paper.
Command: frlp certify facility-location --ceiling
"""

from frlp_models import Model, integral, maximum

model = Model("facility-location")
a = model.function("a", monotone="nondecreasing", bounds=(0, None))
d = model.function("d", bounds=(0, None))
r = model.function("r", monotone=(None, "nonincreasing"), bounds=(0, None), arity=2)
f = model.scalar("f", bounds=(0, None))
x, y = model.points("x", "y")

offers_of_earlier = integral(lambda z: maximum(r(z, x) - d(z), 0), 0, x)
offers_of_later = integral(lambda z: maximum(a(x) - d(z), 0), x, 1)

model.require("cost", f + integral(d, 0, 1) <= 1)
model.require("triangle", a(x) <= r(y, x) + d(x) + d(y), where=[y <= x])
model.require("opening", offers_of_earlier + offers_of_later <= f)
model.maximize(integral(a, 0, 1), worst_case=True)
