"""Edmonds' search for augmenting paths, to finish a matching that is nearly the largest.

NetworkX has this too, but starts from nothing, and takes cubic time.
"""

from collections import deque
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from frlp_models.base.budget import Budget

UNMATCHED = -1


def enlarge(
    mate: list[int], starts: NDArray[Any], others: NDArray[Any], most: int, budget: Budget
) -> int:
    """Add up to `most` edges to the matching, as many as can be added, and give their number."""
    added = 0
    # No later path passes through the tree of a search that has failed.
    spent: set[int] = set()

    def neighbours(u: int) -> list[int]:
        budget.check()
        return [v for v in others[starts[u] : starts[u + 1]].tolist() if v not in spent]

    for root in range(len(mate)):
        if added < most and mate[root] == UNMATCHED:
            tree = _Tree(root, mate)
            if tree.augment(neighbours):
                added += 1
            else:
                spent.update(tree.outer, tree.parent)
    return added


class _Tree:
    """An alternating tree. From an outer vertex, `mate` and `parent` lead in turn to the root."""

    def __init__(self, root: int, mate: list[int]) -> None:
        self.mate = mate
        self.outer = {root}
        self.parent: dict[int, int] = {}
        self._merged: dict[int, int] = {}
        self._queue = deque([root])

    def augment(self, neighbours: Callable[[int], list[int]]) -> bool:
        while self._queue:
            u = self._queue.popleft()
            for v in neighbours(u):
                if v in self.outer:
                    if self._base(u) != self._base(v):
                        self._shrink(u, v)
                elif v not in self.parent:
                    self.parent[v] = u
                    if self.mate[v] == UNMATCHED:
                        self._flip(v)
                        return True
                    self._reach(self.mate[v])
        return False

    def _reach(self, v: int) -> None:
        if v not in self.outer:
            self.outer.add(v)
            self._queue.append(v)

    def _flip(self, v: int) -> None:
        while v != UNMATCHED:
            u = self.parent[v]
            following = self.mate[u]
            self.mate[u], self.mate[v] = v, u
            v = following

    def _base(self, v: int) -> int:
        """The base of the outermost blossom that holds v."""
        path = []
        while v in self._merged:
            path.append(v)
            v = self._merged[v]
        for member in path:
            self._merged[member] = v
        return v

    def _shrink(self, u: int, v: int) -> None:
        """Make one blossom of the odd cycle that the edge uv closes."""
        base = self._common_base(u, v)
        members = []
        for near, far in (u, v), (v, u):
            while self._base(near) != base:
                self.parent[near] = far
                far = self.mate[near]
                self._reach(far)
                members += [near, far]
                near = self.parent[far]
        for member in members:
            if (old := self._base(member)) != base:
                self._merged[old] = base

    def _common_base(self, u: int, v: int) -> int:
        seen = set()
        while True:
            if u != UNMATCHED:
                u = self._base(u)
                if u in seen:
                    return u
                seen.add(u)
                u = self.parent.get(self.mate[u], UNMATCHED)
            u, v = v, u
