"""Fractional matching with general vertex arrivals.

The prices depend on a vertex's history. The optimum is about 0.526105.

Source: Wang and Wong, 2015; with prices, Tang and Zhang, arXiv 2202.02948
Known value: 0.526 published
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/general_arrival.py --ceiling
"""

from frlp import Model, integral

model = Model("general-arrival")
h = model.function("h", arity=2, monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
a, p = model.points("a", "p")
gain = p * h(a, p) - integral(lambda z: h(a, z), a, p)
model.require("edge", gain + (1 - p) * h(1 - p, 1 - p) >= ratio, where=[a <= p])
model.maximize(ratio)
