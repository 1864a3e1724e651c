"""A closed form for pricing with the least regret.

The buyer has an unknown value v, and the regret is that of the worst case. The model checks a
closed form: the chance of a sale at the value v is max{0, 1 + log v}.

Source: Bergemann and Schlag, 2008
Known value: 1/e = 0.36787…
Provenance: The inequality is a reconstruction, and was not compared with the text of any paper. The
    source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/minimax_regret.py --ceiling
"""

from frlp import Model, integral, log, maximum

model = Model("minimax-regret")
regret, v = model.scalar("regret"), model.point("v")


def sold(value):
    return maximum(0, 1 + log(value))


revenue = v * sold(v) - integral(sold, 0, v)
model.require("regret", v - revenue <= regret)
model.minimize(regret)
