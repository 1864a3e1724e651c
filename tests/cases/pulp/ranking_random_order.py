"""examples/indexed/ranking_random_order.py, expanded by plain loops."""

from itertools import product

import pulp


def build(k):
    problem = pulp.LpProblem(f"ranking-random-order-{k}", pulp.LpMinimize)
    ranks = range(1, k + 1)
    triples = list(product(ranks, repeat=3))
    x = {t: problem.add_variable("x_{}_{}_{}".format(*t), lowBound=0) for t in triples}
    y = {t: problem.add_variable("y_{}_{}_{}".format(*t)) for t in triples}

    problem += pulp.lpSum(x.values()) / k
    for ell, r, p in triples:
        at = f"{ell}_{r}_{p}"
        problem += y[ell, r, p] == y.get((ell - 1, r, p), 0) + x[ell, r, p], f"sum_{at}"
        problem += y[ell, r, ell] + y[r, ell, p] >= 1 / k, f"dominance_{at}"
        if p <= ell < k:
            problem += y[ell + 1, r, ell + 1] >= y[ell, r, p], f"monotone_{at}"
            problem += y[ell + 1, r, p] >= y[ell, r, ell + 1], f"monotone_across_{at}"
        if p > ell + 1:  # in PuLP 4, == between two bare variables is no constraint
            problem += y[ell, r, p] - y[ell, r, ell + 1] == 0, f"unmoved_{at}"
    for ell, r in product(ranks, repeat=2):
        if ell < r:
            difference = pulp.lpSum(x[ell, r, p] - x[r, ell, p] for p in ranks)
            problem += difference == 0, f"symmetry_{ell}_{r}"
    return problem


problem = build(5)
