"""Online conversion by a threshold: sell one unit, as prices in [1, top] arrive online.

phi(y) is the price at which we sell once the share y has gone. What is left goes at the price 1.
The optimum is 1 + W((top − 1)/e), with Lambert's W: 2.101003 for top = 10.
The inequalities were not compared with the text of any paper.
"""

from frlp import Model, integral

model = Model("threshold")
top = model.parameter("top", 10)
phi = model.function("phi", monotone="nondecreasing", bounds=(1, top))
alpha, y = model.scalar("alpha", bounds=(1, top)), model.point("y")
model.require("it ends at the top", phi(1) == top)
model.require("competitive", phi(y) <= alpha * (integral(phi, 0, y) + 1 - y))
model.minimize(alpha)
