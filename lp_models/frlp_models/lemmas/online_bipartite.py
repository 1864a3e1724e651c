"""Online bipartite matching, where one side is known from the start."""

from frlp_models import Model, integral

model = Model("online-bipartite")
g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
ratio = model.scalar("ratio")
theta = model.point("theta")

model.require("v is full", integral(g, 0, 1) >= ratio)
model.require("u is full", integral(g, 0, theta) + 1 - g(theta) >= ratio)
model.maximize(ratio)
