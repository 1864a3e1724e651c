"""Online fractional vertex cover, by water-filling with the allocation function f.

After Wang and Wong. The inequality was not read in their paper.
"""

from frlp_models import Model, integral

model = Model("vertex-cover")
f = model.function("f", monotone="nonincreasing", bounds=(1 / 12, 1))
ratio, z = model.scalar("ratio"), model.point("z")

model.require("charge", 1 + f(1 - z) + integral(lambda t: (1 - t) / f(t), z, 1) <= ratio)
model.minimize(ratio)
