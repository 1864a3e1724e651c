"""An oblivious algorithm for the maximum directed cut.

A vertex of bias u is selected with chance P(u), and y is a dual solution of the LP that finds the
worst graph for P. The model is not linear, so the search is local, and the bound may not be the
best.

Source: The code of singerng/oblivious-csps, on GitHub
Known value: 0.4853 published
Provenance: The inequalities were worked out from that code, and not from the text of a paper.
    A comparison with the published value holds only for them as they are stated here.
Command: frlp certify examples/gallery/oblivious_dicut.py
"""

from frlp import Model

model = Model("oblivious-dicut")
P = model.function("P", monotone="nondecreasing", bounds=(0, 1))
y = model.function("y", bounds=(-10, 10))
ratio = model.scalar("ratio")
u, v = model.points("u", "v")
model.require("symmetric", P(u) + P(1 - u) == 1)
model.require("both", P(u) * P(v) >= ratio + (1 - u) * y(u) + (1 - v) * y(v))
model.require("one", P(u) * (1 - P(v)) >= (1 - u) * y(u) - v * y(v))
model.require("neither", (1 - P(u)) * (1 - P(v)) >= -u * y(u) - v * y(v))
model.maximize(ratio)
