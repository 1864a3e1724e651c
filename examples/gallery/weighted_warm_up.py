"""A first bound for vertex-weighted Ranking in random order. The optimum is 5/4 - exp(-1/2).

After Huang, Tang, Wu and Zhang. The inequality was not read in their paper. It checks a closed
form for the share g(x, y), where the built-in vertex-weighted searches for the best one.
"""

from frlp import Model, exp, integral, minimum

model = Model("weighted-warm-up")
ratio = model.scalar("ratio")
gamma, tau = model.points("gamma", "tau")


def g(x, y):
    return (minimum(1, exp(x - 0.5)) + 1 - minimum(1, exp(y - 0.5))) / 2


gains = integral(lambda x: g(x, tau), 0, gamma) + integral(lambda y: g(y, gamma), 0, tau)
model.require("gain", (1 - tau) * (1 - gamma) + gains >= ratio)
model.maximize(ratio)
