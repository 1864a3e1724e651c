"""Online facility location with linear delay.

This LP bounds a greedy algorithm's ratio. Request i of k arrives at time a[i] and is served at time
s[i]. In the best solution, whose facility costs f, it waits |a[i]| and travels d[i]. Only the upper
bound is a theorem, and only for this k.

Source: we have no reference for it
Known value: about 4.384814 for k = 10, by our own solves
Provenance: The LP is a reconstruction that was not compared with the paper's text.
Command: frlp certify examples/indexed/delay.py --ceiling
"""

from frlp import Model, maximum, total

model = Model("delay")
k, g = model.parameter("k", 10), model.parameter("g", 2.868)
s = model.sequence("s", domain=(1, k), bounds=(None, None), monotone="nondecreasing")
a = model.sequence("a", domain=(1, k), bounds=(None, None))
d = model.sequence("d", domain=(1, k), bounds=(0, None))
f = model.scalar("f", bounds=(0, None))
i, j = model.indices("i", "j", domain=(1, k))


def budget(m):
    return (g - 1) * s[m] - g * a[m]


model.require("cost", f + total(lambda m: abs(a[m]) + d[m], 1, k) <= 1)
model.require("served after arrival", s[i] >= a[i])
model.require("triangle", budget(j) <= budget(i) + d[i] + d[j], where=[i < j])
model.require("opening", total(lambda m: maximum(g * (s[i] - a[m]) - d[m], 0), i + 1, k) <= f)
model.maximize((1 + g) * total(lambda m: s[m] - a[m], 1, k), worst_case=True)
