"""Measured continuous greedy, for a submodular function that need not be monotone.

F(t) is the algorithm's share of the best value at time t. The theorem is that every such F ends at
1/e or more, so this is a worst-case model.

The inequalities were not compared with the text of any paper.
"""

from frlp import Model, derivative, exp

model = Model("measured-greedy")
F, t = model.function("F", bounds=(0, 1)), model.point("t")
model.require("progress", derivative(F)(t) >= exp(-t) - F(t))
model.minimize(F(1), worst_case=True)
