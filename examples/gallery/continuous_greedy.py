"""Continuous greedy, for a monotone submodular function.

F(t) is the algorithm's share of the best value at time t. The theorem is that every such F ends at
1 − 1/e or more, so this is a worst-case model.

Source: Calinescu, Chekuri, Pál and Vondrák, 2011
Known value: 1 − 1/e = 0.63212…
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/continuous_greedy.py --ceiling
"""

from frlp import Model, integral

model = Model("continuous-greedy")
F = model.function("F", monotone="nondecreasing", bounds=(0, 1))
s, t = model.points("s", "t")
model.require("progress", F(t) - F(s) >= integral(lambda y: 1 - F(y), s, t), where=[s <= t])
model.minimize(F(1), worst_case=True)
