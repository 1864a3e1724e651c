"""examples/indexed/facility_location.py, expanded by plain loops."""

import pulp


def build(k):
    problem = pulp.LpProblem(f"facility-location-{k}", pulp.LpMaximize)
    clients = range(1, k + 1)

    def variable(name):
        return problem.add_variable(name, lowBound=0)

    f = variable("f")
    a = {j: variable(f"a_{j}") for j in clients}
    d = {j: variable(f"d_{j}") for j in clients}
    r = {(j, i): variable(f"r_{j}_{i}") for i in clients for j in range(1, i)}
    offer = {(j, i): variable(f"offer_{j}_{i}") for i in clients for j in clients}

    problem += pulp.lpSum(a.values())
    problem += f + pulp.lpSum(d.values()) == 1, "cost"
    for i in clients:
        if i < k:
            problem += a[i] <= a[i + 1], f"order_{i}"
        for j in range(1, i):
            if i < k:
                problem += r[j, i] >= r[j, i + 1], f"closer_{j}_{i}"
            problem += a[i] <= r[j, i] + d[i] + d[j], f"triangle_{j}_{i}"
        for j in clients:  # an offer is the positive part of this difference
            problem += offer[j, i] >= (r[j, i] if j < i else a[i]) - d[j], f"offers_{j}_{i}"
        problem += pulp.lpSum(offer[j, i] for j in clients) <= f, f"opening_{i}"
    return problem


problem = build(10)
