"""examples/indexed/balance.py, expanded by plain loops."""

import pulp


def build(k):
    problem = pulp.LpProblem(f"balance-{k}", pulp.LpMaximize)
    x = {i: problem.add_variable(f"x_{i}", lowBound=0) for i in range(1, k)}
    problem += pulp.lpSum((k - i) / k * x[i] for i in x)
    for i in x:
        problem += pulp.lpSum((k + i - j) / k * x[j] for j in range(1, i + 1)) <= i / k, f"slab_{i}"
    return problem


problem = build(10)
