"""Balance, for online b-matching.

The optimum bounds the share of the budgets that Balance leaves unspent. It is not a ratio: one
minus it only tends to the ratio, 1 − 1/e, as k grows.

Source: Mehta, Saberi, Vazirani and Vazirani
Known value: (1 − 1/k)^k = 0.348678…, for k = 10
Provenance: The LP is a reconstruction, and was not compared with the text of their paper.
Command: frlp certify examples/indexed/balance.py
"""

from frlp import Model, total

model = Model("balance")
k = model.parameter("k", 10)
x = model.sequence("x", domain=(1, k - 1), bounds=(0, None))
i = model.index("i", domain=(1, k - 1))

model.require("slab", total(lambda j: (k + i - j) / k * x[j], 1, i) <= i / k)
model.maximize(total(lambda j: (k - j) / k * x[j], 1, k - 1))
