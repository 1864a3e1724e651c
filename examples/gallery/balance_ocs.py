"""Balance with online correlated selection.

A vertex of load y is unmatched with chance at most unmatched(y). What a further unit of load gains
is split into a(y) for that vertex and b(y) for the arriving one. The optimum is about 0.593608.

Source: Gao et al., 2021
Known value: 0.593 published
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/balance_ocs.py --ceiling
"""

from frlp import Model, derivative, exp, inf, integral, sqrt

model = Model("balance-ocs")
c = (4 - 2 * sqrt(3)) / 3
a = model.function("a", domain=(0, inf), bounds=(0, None))
b = model.function("b", domain=(0, inf), bounds=(0, None), monotone="nonincreasing")
ratio, y = model.scalar("ratio"), model.point("y", domain=(0, inf))


def unmatched(y):
    return exp(-y - y**2 / 2 - c * y**3)


model.require("split", a(y) + b(y) <= -derivative(unmatched)(y))
model.require("feasible", integral(a, 0, y) + b(y) >= ratio)
model.maximize(ratio)
