"""Randomised ski rental, a minimum. The optimum is e/(e - 1) = 1.5819767...

Skis cost 1, and so does renting them up to time 1. We buy at a random time with this density.
"""

from frlp import Model, integral

model = Model("ski-rental")
density = model.function("density", bounds=(0, 4))
ratio = model.scalar("ratio")
t = model.point("t")

spent = integral(lambda x: (x + 1) * density(x), 0, t) + t * integral(density, t, 1)

model.require("it is a density", integral(density, 0, 1) == 1)
model.require("the snow melts at t", spent <= ratio * t)
model.minimize(ratio)
