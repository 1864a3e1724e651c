"""Measured continuous greedy, for any submodular function.

The function need not be monotone. F(t) is the algorithm's share of the best value at time t. The
theorem is that every such F ends at 1/e or more, so this is a worst-case model.

Source: Feldman, Naor and Schwartz, 2011
Known value: 1/e = 0.36787…
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/measured_greedy.py --ceiling
"""

from frlp import Model, derivative, exp

model = Model("measured-greedy")
F, t = model.function("F", bounds=(0, 1)), model.point("t")
model.require("progress", derivative(F)(t) >= exp(-t) - F(t))
model.minimize(F(1), worst_case=True)
