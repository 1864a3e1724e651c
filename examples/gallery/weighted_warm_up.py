"""A closed form for Ranking with vertex weights.

This is a first bound for arrivals in random order. It checks a closed form for the share g(x, y),
where the built-in vertex-weighted searches for the best one.

Source: Huang, Tang, Wu and Zhang, 2018
Known value: 5/4 − e^(−1/2) = 0.64346…
Provenance: The inequality is a reconstruction, and was not compared with the text of any paper. The
    source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/weighted_warm_up.py --ceiling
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
