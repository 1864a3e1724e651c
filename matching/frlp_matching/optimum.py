"""The offline optimum: the largest fractional matching, and the largest integral one."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import block_array, coo_array
from scipy.sparse.csgraph import connected_components, maximum_flow

from frlp_matching.blossoms import UNMATCHED, enlarge
from frlp_matching.instance import Instance
from frlp_models.base.budget import Budget


class Optimum(NamedTuple):
    integral: int
    fractional: Fraction
    bipartite: bool


def offline_optimum(instance: Instance, budget: Budget) -> Optimum:
    budget.check("finding the offline optimum")
    count = len(instance.vertices)
    ends = tuple(instance.edges.T.astype(np.int32))
    one_way = coo_array((np.ones(len(instance.edges), dtype=np.int32), ends), shape=(count, count))
    graph = (one_way + one_way.T).tocsr()
    # The double cover has a left and a right copy of each vertex. Its largest matching is twice
    # the largest fractional one, and it splits a component in two just if that is bipartite.
    successor = _match_copies(graph)
    fractional = Fraction(count - successor.count(UNMATCHED), 2)
    cover = block_array([[None, one_way], [one_way, None]])
    bipartite = bool(
        connected_components(cover, directed=False)[0]
        == 2 * connected_components(one_way, directed=False)[0]
    )
    mate = _rounded(successor)
    size = (count - mate.count(UNMATCHED)) // 2
    size += enlarge(mate, graph.indptr, graph.indices, int(fractional) - size, budget)
    return Optimum(size, fractional, bipartite)


def _match_copies(graph: Any) -> list[int]:
    """For each left copy, its right copy in a largest matching of the double cover.

    This is a flow because SciPy's own bipartite matching can stall on graphs of short lifetimes.
    """
    count = graph.shape[0]
    ones = np.ones((1, count), dtype=np.int32)
    nothing = coo_array((1, 1), dtype=np.int32)
    network = block_array(  # the left copies, the right copies, the source and the sink
        [
            [coo_array((count, count), dtype=np.int32), graph, None, None],
            [None, None, None, coo_array(ones.T)],
            [coo_array(ones), None, nothing, None],
            [None, None, None, nothing],
        ],
        format="csr",
    )
    flow = maximum_flow(network, 2 * count, 2 * count + 1).flow
    left, right = (flow[:count] > 0).nonzero()
    successor = np.full(count, UNMATCHED)
    successor[left] = right - count
    return list(successor.tolist())


def _rounded(successor: Sequence[int]) -> list[int]:
    """Every other edge of the paths and cycles in `successor`. Only an odd cycle loses by this."""
    mate = [UNMATCHED] * len(successor)
    followers = set(successor)
    for u in sorted(range(len(successor)), key=followers.__contains__):
        while u != UNMATCHED and mate[u] == UNMATCHED:
            v = successor[u]
            if v == UNMATCHED or mate[v] != UNMATCHED:
                break
            mate[u], mate[v] = v, u
            u = successor[v]
    return mate
