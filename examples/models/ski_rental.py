"""Randomised ski rental.

Skis cost 1, and so does renting them up to time 1. We buy at a random time with this density.

Source: Karlin, Manasse, McGeoch and Owicki, 1994
Known value: e/(e − 1) = 1.5819767…
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/models/ski_rental.py --ceiling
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
