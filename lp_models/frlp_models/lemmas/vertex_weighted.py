"""Vertex-weighted online bipartite matching by Ranking, when the arrivals are in random order.

After Huang, Tang, Wu and Zhang, and Jin and Williamson. The inequalities were not read in either
paper. An offline vertex of rank x keeps the share g(x, y) of its weight if it is matched at time y.
"""

from frlp_models import Expression, Model, derivative, infimum, integral

model = Model("vertex-weighted")
g = model.function("g", monotone=("nondecreasing", "nonincreasing"), bounds=(0, 1), arity=2)
ratio = model.scalar("ratio")
u, v, tau, gamma = model.points("u", "v", "tau", "gamma")
by_rank, by_time = derivative(g, 0), derivative(g, 1)


def gain(theta: Expression, y: Expression) -> Expression:
    return 1 - g(theta, y) + integral(lambda x: g(x, y) - g(x, tau), 0, theta)


offline = integral(lambda x: g(x, tau), 0, gamma)
online = integral(lambda y: infimum(lambda theta: gain(theta, y), 0, gamma), 0, tau)

model.require("growth in rank", by_rank(u, v) <= g(u, v))
model.require("decay in time", by_time(u, v) >= g(u, v) - 1)
model.require("the last rank gains less with time", by_time(1, v) <= by_time(u, v))
model.require("gain", (1 - tau) * (1 - gamma) + offline + online >= ratio)
model.maximize(ratio)
