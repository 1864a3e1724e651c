"""Selfish routing with affine costs.

The price of anarchy is at most lam/(1 − mu). Each cost c must have c(y)·x ≤ lam·c(x)·x + mu·c(y)·y
for all flows x, y ≥ 0. It is enough to ask that of c = 1 and of c(y) = y. Scaling makes x = 1 − p
and y = p.

Source: Roughgarden and Tardos, 2002
Known value: 4/3
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/smoothness.py --ceiling
"""

from frlp import Model

model = Model("smoothness")
lam, mu, p = model.scalar("lam"), model.scalar("mu"), model.point("p")
x, y = 1 - p, p
model.require("constant costs", x <= lam * x + mu * y)
model.require("linear costs", x * y <= lam * x**2 + mu * y**2)
model.minimize(lam / (1 - mu))
