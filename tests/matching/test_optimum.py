import networkx as nx
import pytest
from scipy.optimize import linprog

from frlp_matching.blossoms import UNMATCHED, enlarge
from frlp_matching.families import random_lifetimes
from frlp_matching.instance import Vertex, build_instance
from frlp_matching.optimum import offline_optimum
from frlp_models.base.budget import Budget

GRAPHS = [nx.gnp_random_graph(5 + s % 40, (2 + s % 3) / (5 + s % 40), seed=s) for s in range(300)]


def optimum_of(graph):
    return offline_optimum(build_instance([Vertex(v, 0, 1) for v in graph], graph.edges), Budget())


@pytest.mark.long
def test_against_networkx():
    for graph in GRAPHS:
        optimum = optimum_of(graph)
        assert optimum.integral == len(nx.max_weight_matching(graph))
        assert optimum.bipartite == nx.is_bipartite(graph)


def test_the_fractional_optimum_against_its_lp():
    for graph in GRAPHS[10:40]:
        rows = nx.incidence_matrix(graph)
        lp = linprog([-1] * rows.shape[1], A_ub=rows, b_ub=[1] * rows.shape[0])
        assert optimum_of(graph).fractional == pytest.approx(-lp.fun)


def test_blossoms_from_an_empty_matching():
    for graph in GRAPHS:
        rows, mate = nx.to_scipy_sparse_array(graph), [UNMATCHED] * len(graph)
        size = enlarge(mate, rows.indptr, rows.indices, len(graph), Budget())
        pairs = {(u, v) for u, v in enumerate(mate) if u < v and mate[v] == u}
        assert nx.is_matching(graph, pairs)
        assert size == len(pairs) == len(nx.max_weight_matching(graph))


def test_short_lifetimes():
    instance = random_lifetimes(500, 4, seed=0)
    expected = len(nx.max_weight_matching(nx.Graph(instance.edges.tolist())))
    assert offline_optimum(instance, Budget()).integral == expected


def test_no_edges():
    assert optimum_of(nx.empty_graph(3)) == (0, 0, True)
