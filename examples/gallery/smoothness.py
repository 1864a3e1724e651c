"""Selfish routing with affine costs: the price of anarchy is at most lam/(1 − mu), which is 4/3.

Each cost c must have c(y)·x ≤ lam·c(x)·x + mu·c(y)·y for all flows x, y ≥ 0. It is enough to ask
that of c = 1 and of c(y) = y. Scaling makes x = 1 − p and y = p.
The inequalities were not compared with the text of any paper.
"""

from frlp import Model

model = Model("smoothness")
lam, mu, p = model.scalar("lam"), model.scalar("mu"), model.point("p")
x, y = 1 - p, p
model.require("constant costs", x <= lam * x + mu * y)
model.require("linear costs", x * y <= lam * x**2 + mu * y**2)
model.minimize(lam / (1 - mu))
