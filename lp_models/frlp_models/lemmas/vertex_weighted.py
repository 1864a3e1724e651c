"""Ranking with vertex weights, in random order.

The problem is online bipartite matching. An offline vertex of rank x keeps the share g(x, y) of its
weight if it is matched at time y.

Huang, Tang, Wu and Zhang prove 0.6534. Jin and Williamson prove 0.6629, and say that the method
cannot pass 0.6688. frlp proves no ceiling for this model.

Source: stated at second hand after Jin, Williamson 2021
Known value: 0.6629 published
Provenance: The inequalities were not read in either paper. Our figure is claimed only for them as
    we state them.
Command: frlp certify vertex-weighted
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
