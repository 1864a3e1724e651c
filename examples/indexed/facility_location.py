"""Greedy facility location, for k clients.

The optimum is not a ratio: it only tends to one, the supremum over all k. It is about 1.588390 for
k = 50.

Source: Jain, Mahdian and Saberi
Known value: about 1.541468 for k = 10, by our own solves
Provenance: The LP is a reconstruction, and was not compared with the text of their paper.
Command: frlp certify examples/indexed/facility_location.py
"""

from frlp import Model, maximum, total

model = Model("greedy-facility-location")
k = model.parameter("k", 10)
a = model.sequence("a", domain=(1, k), bounds=(0, None), monotone="nondecreasing")
d = model.sequence("d", domain=(1, k), bounds=(0, None))
r = model.sequence("r", domain=[(1, k), (1, k)], bounds=(0, None))
f = model.scalar("f", bounds=(0, None))
i, j = model.indices("i", "j", domain=(1, k))

earlier = total(lambda m: maximum(r[m, i] - d[m], 0), 1, i - 1)
later = total(lambda m: maximum(a[i] - d[m], 0), i, k)

model.require("cost", f + total(d, 1, k) == 1)
model.require("closer", r[j, i] >= r[j, i + 1], where=[j < i, i < k])
model.require("triangle", a[i] <= r[j, i] + d[i] + d[j], where=[j < i])
model.require("opening", earlier + later <= f)
model.maximize(total(a, 1, k))
