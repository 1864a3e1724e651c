"""BALANCE for online b-matching, by Mehta, Saberi, Vazirani and Vazirani.

The optimum is (1 - 1/k)^k, and bounds the share of the budgets that BALANCE leaves unspent. It is
not a ratio: one minus it only tends to the ratio, 1 - 1/e, as k grows.
"""

from frlp import Model, total

model = Model("balance")
k = model.parameter("k", 10)
x = model.sequence("x", domain=(1, k - 1), bounds=(0, None))
i = model.index("i", domain=(1, k - 1))

model.require("slab", total(lambda j: (k + i - j) / k * x[j], 1, i) <= i / k)
model.maximize(total(lambda j: (k - j) / k * x[j], 1, k - 1))
