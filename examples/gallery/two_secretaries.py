"""Two choices for the two best secretaries.

Each choice scores if it is one of the two best candidates. qjk(x) is the chance of choosing a
candidate who arrives at time x and is the k-th best so far, with the quota j. The optimum is the
expected score.

Source: Chan, Chen and Jiang, 2015
Known value: 0.977256 published
Provenance: The inequalities are a reconstruction, and were not compared with the text of any paper.
    The source and the published value are from memory: check them before you cite them.
Command: frlp certify examples/gallery/two_secretaries.py --ceiling
"""

from frlp import Model, integral

model = Model("two-secretaries")
x, both = model.point("x"), (1, 2)
q = {(j, k): model.function(f"q{j}{k}", bounds=(0, None)) for j in both for k in both}
used = {j: sum(integral(q[j, k], 0, x) for k in both) for j in both} | {3: 1}
for j, k in q:
    model.require(f"quota {j}, rank {k}", x * q[j, k](x) <= used[j + 1] - used[j])


def score(j):
    return integral(lambda y: y * (2 - y) * q[j, 1](y) + y**2 * q[j, 2](y), 0, 1)


model.maximize(score(1) + score(2))
