"""Online bipartite matching in which the price g(t, y) may depend on a type t as well as a level y.

A vertex of type t must earn ratio * (1 + t)/2 at the least. Each type is a problem of its own, and
the hardest is t = 1, so the optimum is 1 - 1/e = 0.6321205...
"""

from frlp import Model, integral

model = Model("priced-pairs")
g = model.function("g", monotone=(None, "nondecreasing"), bounds=(0, 1), arity=2)
ratio = model.scalar("ratio")
t, level = model.points("t", "level")


def earned(up_to):
    return integral(lambda y: g(t, y), 0, up_to)


model.require("v is full", earned(1) >= ratio * (1 + t) / 2)
model.require("u is full", earned(level) + 1 - g(t, level) >= ratio * (1 + t) / 2)
model.maximize(ratio)
