"""The prophet inequality for identical distributions.

There are many values, which are independent and identically distributed. A(t, u) is the chance that
the gambler is still there at time t, and would take a value of rank u. The optimum should be
Kertz's 0.745440.

Source: Hill and Kertz, 1982; Correa et al., 2017
Known value: 0.745 published
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/prophet.py --ceiling
"""

from frlp import Model, exp, inf, integral

model = Model("prophet")
A = model.function("A", domain=[(0, 1), (0, inf)], monotone=(None, "nonincreasing"), bounds=(0, 1))
v, t, u = model.scalar("v"), model.point("t"), model.point("u", domain=(0, inf))


def mass(t, u):
    return integral(lambda s: integral(lambda w: A(s, w), 0, u), 0, t)


model.require("alive", A(t, 0) <= 1 - mass(t, inf))
model.require("dominance", mass(1, u) >= v * (1 - exp(-u)))
model.maximize(v)
