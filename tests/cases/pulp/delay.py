"""examples/indexed/delay.py, expanded by plain loops."""

from itertools import combinations

import pulp

G = 2.868


def build(k):
    problem = pulp.LpProblem(f"delay-{k}", pulp.LpMaximize)
    requests = range(1, k + 1)
    s = {i: problem.add_variable(f"s_{i}") for i in requests}
    a = {i: problem.add_variable(f"a_{i}") for i in requests}
    w = {i: problem.add_variable(f"w_{i}", lowBound=0) for i in requests}
    d = {i: problem.add_variable(f"d_{i}", lowBound=0) for i in requests}
    f = problem.add_variable("f", lowBound=0)

    problem += pulp.lpSum((1 + G) * (s[i] - a[i]) for i in requests)
    problem += f + pulp.lpSum(w[i] + d[i] for i in requests) == 1, "best_costs_1"
    for i in requests:
        problem += w[i] >= a[i], f"waits_late_{i}"
        problem += w[i] >= -a[i], f"waits_early_{i}"
        problem += s[i] >= a[i], f"served_after_arrival_{i}"
        if i < k:
            problem += s[i] <= s[i + 1], f"in_order_{i}"

    offers = {i: [] for i in requests}
    for i, j in combinations(requests, 2):
        later, earlier = ((G - 1) * s[r] - G * a[r] for r in (j, i))
        problem += later <= earlier + d[i] + d[j], f"triangle_{i}_{j}"
        offer = problem.add_variable(f"offer_{i}_{j}", lowBound=0)
        problem += offer >= G * (s[i] - a[j]) - d[j], f"offered_{i}_{j}"
        offers[i].append(offer)
    for i in requests[:-1]:
        problem += pulp.lpSum(offers[i]) <= f, f"no_earlier_opening_{i}"
    return problem


problem = build(10)
