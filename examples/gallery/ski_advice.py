"""Ski rental with advice.

How good can we be when the advice is right, if we must be robust when it is not?

Skis cost 1, and the advice says that the season lasts beyond time 1. We buy at a random time with
this density. For robustness R ≥ e/(e − 1), the best consistency is R·ln(R/(R − 1)). `frlp sweep`
draws that curve.

Source: Purohit, Svitkina and Kumar, 2018; Wei and Zhang, 2020
Known value: 2·ln 2 = 1.38629…, for R = 2
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/ski_advice.py --ceiling
"""

from frlp import Model, integral

model = Model("ski-advice")
robustness = model.parameter("robustness", 2)
density = model.function("density", bounds=(0, None))
consistency, t = model.scalar("consistency"), model.point("t")


def cost(t):
    return integral(lambda x: (1 + x) * density(x), 0, t) + t * integral(density, t, 1)


model.require("density", integral(density, 0, 1) == 1)
model.require("robust", cost(t) <= robustness * t)
model.require("consistent", cost(1) <= consistency)
model.minimize(consistency)
