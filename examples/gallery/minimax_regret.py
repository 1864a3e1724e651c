"""Pricing for a buyer of unknown value v, with the least worst-case regret. The optimum is 1/e.

After Bergemann and Schlag. The inequality was not read in their paper. It checks a closed form:
the chance of a sale at the value v is max{0, 1 + log v}.
"""

from frlp import Model, integral, log, maximum

model = Model("minimax-regret")
regret, v = model.scalar("regret"), model.point("v")


def sold(value):
    return maximum(0, 1 + log(value))


revenue = v * sold(v) - integral(sold, 0, v)
model.require("regret", v - revenue <= regret)
model.minimize(regret)
