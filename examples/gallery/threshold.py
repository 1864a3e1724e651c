"""One-way trading by a threshold function.

We sell one unit, as prices in [1, top] arrive online. phi(y) is the price at which we sell once the
share y has gone. What is left goes at the price 1. The optimum is 1 + W((top − 1)/e), with
Lambert's W.

Source: Sun, Lee, Hajiesmaili, Wierman and Tsang, 2021
Known value: 1 + W(9/e) = 2.101003, for top = 10
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/threshold.py --ceiling
"""

from frlp import Model, integral

model = Model("threshold")
top = model.parameter("top", 10)
phi = model.function("phi", monotone="nondecreasing", bounds=(1, top))
alpha, y = model.scalar("alpha", bounds=(1, top)), model.point("y")
model.require("it ends at the top", phi(1) == top)
model.require("competitive", phi(y) <= alpha * (integral(phi, 0, y) + 1 - y))
model.minimize(alpha)
