"""Online fractional vertex cover.

The algorithm is water-filling, with the allocation function f. The published ratio is 1.901.

Source: stated at second hand after Wang, Wong 2015
Known value: 1.9007617
Provenance: The inequality was not read in their paper.
Command: frlp certify vertex-cover --ceiling
"""

from frlp_models import Model, integral

model = Model("vertex-cover")
f = model.function("f", monotone="nonincreasing", bounds=(1 / 12, 1))
ratio, z = model.scalar("ratio"), model.point("z")

model.require("charge", 1 + f(1 - z) + integral(lambda t: (1 - t) / f(t), z, 1) <= ratio)
model.minimize(ratio)
