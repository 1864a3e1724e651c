"""BALANCE for online b-matching, by Mehta, Saberi, Vazirani and Vazirani.

The optimum is (1 - 1/k)^k, and bounds the share of the budgets that BALANCE leaves unspent. It is
not a ratio: one minus it only tends to the ratio, 1 - 1/e, as k grows.

    frlp bound examples/finite/balance.py
"""

import pulp


def build(k):
    problem = pulp.LpProblem(f"balance-{k}", pulp.LpMaximize)
    x = {i: problem.add_variable(f"x_{i}", lowBound=0) for i in range(1, k)}
    problem += pulp.lpSum((k - i) / k * x[i] for i in x)
    for i in x:
        problem += pulp.lpSum((k + i - j) / k * x[j] for j in range(1, i + 1)) <= i / k, f"slab_{i}"
    return problem


problem = build(10)
