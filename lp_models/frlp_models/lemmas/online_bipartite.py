"""Online bipartite matching.

One side of the graph is known from the start.

Source: Karp, Vazirani, Vazirani 1990
Known value: 1 - 1/e = 0.6321205...
Provenance: These are the standard primal-dual conditions for the problem. They were not compared
    with the text of the paper.
Command: frlp certify online-bipartite --ceiling
"""

from frlp_models import Model, integral

model = Model("online-bipartite")
g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
theta = model.point("theta")

model.require("v is full", integral(g, 0, 1) >= ratio)
model.require("u is full", integral(g, 0, theta) + 1 - g(theta) >= ratio)
model.maximize(ratio)
