"""Ranking with arrivals in random order.

The optimum is 5/8 for k = 2, and about 0.684413 for k = 10. Mahdian and Yan's family is strongly
factor-revealing: if this is their LP, its value at every k is a ratio, with no limit.

Source: Mahdian and Yan
Known value: about 0.667052 for k = 5, by our own solves
Provenance: The LP is a reconstruction, and was not compared with the text of their paper.
Command: frlp certify examples/indexed/ranking_random_order.py
"""

from frlp import Model, total

model = Model("ranking-random-order")
k = model.parameter("k", 5)
x = model.sequence("x", domain=[(1, k)] * 3, bounds=(0, None))
ell, r, p = model.indices("ell", "r", "p", domain=(1, k))


def y(ell, r, p):
    return total(lambda j: x[j, r, p], 1, ell)


def matched(ell, r):
    return total(lambda q: x[ell, r, q], 1, k)


model.require("dominance", y(ell, r, ell) + y(r, ell, p) >= 1 / k)
model.require("monotone", y(ell + 1, r, ell + 1) >= y(ell, r, p), where=[p <= ell, ell < k])
model.require("across", y(ell + 1, r, p) >= y(ell, r, ell + 1), where=[p <= ell, ell < k])
model.require("unmoved", y(ell, r, p) == y(ell, r, ell + 1), where=[p > ell + 1])
model.require("symmetry", matched(ell, r) == matched(r, ell), where=[ell < r])
model.minimize(total(lambda u: total(lambda v: matched(u, v), 1, k), 1, k) / k)
