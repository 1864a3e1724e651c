"""The secretary problem, by Buchbinder, Jain and Singh.

p[i] is the chance of hiring the i-th of k candidates. The optimum is a ratio for that k: the best
chance of hiring the best one, 11/24 for k = 4 and 13/30 for k = 5. It only tends to 1/e, the ratio
that holds for every k.

This is plain PuLP. examples/indexed/secretary.py states the same LP with indices.

    frlp bound examples/finite/secretary.py
"""

import pulp


def build(k):
    problem = pulp.LpProblem(f"secretary-{k}", pulp.LpMaximize)
    p = {i: problem.add_variable(f"p_{i}", lowBound=0) for i in range(1, k + 1)}
    problem += pulp.lpSum(i / k * p[i] for i in p)
    for i in p:
        problem += i * p[i] + pulp.lpSum(p[j] for j in range(1, i)) <= 1, f"reaches_{i}"
    return problem


problem = build(5)
