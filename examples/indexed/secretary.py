"""The secretary problem.

p[i] is the chance of hiring the i-th of k candidates. The optimum is a ratio for that k: the best
chance of hiring the best one. It is 11/24 for k = 4. It only tends to 1/e, the ratio that holds for
every k.

Source: Buchbinder, Jain and Singh
Known value: 13/30, for k = 5
Provenance: The LP is a reconstruction, and was not compared with the text of their paper.
Command: frlp certify examples/indexed/secretary.py
"""

from frlp import Model, total

model = Model("secretary")
k = model.parameter("k", 5)
p = model.sequence("p", domain=(1, k), bounds=(0, None))
i = model.index("i", domain=(1, k))

model.require("reaches", i * p[i] + total(p, 1, i - 1) <= 1)
model.maximize(total(lambda j: j / k * p[j], 1, k))
