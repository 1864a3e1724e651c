"""Selfish routing with affine costs: the least mu with x·y ≤ x² + mu·y² for all x, y ≥ 0.

Scaling makes x = 1 − p and y = p. The optimum is 1/4, and the price of anarchy is 1/(1 − mu) = 4/3.

The inequalities were not compared with the text of any paper.
"""

from frlp import Model

model = Model("smoothness")
mu, p = model.scalar("mu"), model.point("p")
model.require("smooth", p * (1 - p) <= (1 - p) ** 2 + mu * p**2)
model.minimize(mu)
