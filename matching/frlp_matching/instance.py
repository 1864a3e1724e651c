"""An instance of fully online matching, and the events in which an algorithm meets it."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, quoted

Time = int | float | Fraction
Edge = tuple[Hashable, Hashable]
Indices = NDArray[np.int64]


class Vertex(NamedTuple):
    name: Hashable
    arrival: Time
    deadline: Time


class Event(NamedTuple):
    """`neighbours` are those that have arrived and not yet left, in order of arrival."""

    kind: Literal["arrival", "deadline"]
    vertex: int
    neighbours: list[int]


@dataclass(frozen=True, eq=False)
class Instance:
    """Each row of `edges` holds two places in `vertices`, and no edge is there twice."""

    vertices: Sequence[Vertex]
    edges: Indices

    @cached_property
    def turns(self) -> Indices:
        """The place among all events of each arrival (row 0) and each deadline (row 1)."""
        times = [v.arrival for v in self.vertices] + [v.deadline for v in self.vertices]
        # The sort is stable: at equal times arrivals come first, and then the given order.
        order = sorted(range(len(times)), key=times.__getitem__)
        return np.argsort(np.array(order, dtype=np.int64)).reshape(2, -1)

    def events(self) -> Iterator[Event]:
        count = len(self.vertices)
        arrives, leaves = self.turns
        # An edge is seen twice: as its later end arrives, and as its first end leaves.
        seen = self._neighbours_by(-arrives), self._neighbours_by(leaves)
        for index in np.argsort(self.turns.ravel()).tolist():
            is_deadline, vertex = divmod(index, count)
            starts, others = seen[is_deadline]
            neighbours = others[starts[vertex] : starts[vertex + 1]].tolist()
            yield Event("deadline" if is_deadline else "arrival", vertex, neighbours)

    def most_in_play(self) -> int:
        """The most vertices at once that have been a neighbour at a deadline and not yet left."""
        leaves = self.turns[1]
        first = leaves.copy()
        for end, other in self.edges.T, self.edges.T[::-1]:
            np.minimum.at(first, end, leaves[other])
        entered = np.searchsorted(np.sort(first), np.sort(leaves), side="right")
        return int((entered - np.arange(len(leaves))).max())

    def _neighbours_by(self, key: Indices) -> tuple[list[int], Indices]:
        """Adjacency lists in which each edge belongs to its end with the lesser key."""
        a, b = self.edges.T
        owners = np.where(key[a] < key[b], a, b)
        others = a + b - owners
        order = np.argsort(owners * self.turns.size + self.turns[0][others])
        counts = np.bincount(owners, minlength=len(self.vertices))
        return [0, *np.cumsum(counts).tolist()], others[order]


def build_instance(
    vertices: Sequence[Vertex], edges: Iterable[Edge], budget: Budget | None = None
) -> Instance:
    """A checked instance. An edge may be given twice, as from each of its ends."""
    if not vertices:
        raise InputError("there are no vertices")
    check_size(len(vertices), 0)
    budget = budget or Budget()
    places: dict[Hashable, int] = {}
    for place, (name, arrival, deadline) in enumerate(budget.in_time(vertices)):
        if places.setdefault(name, place) != place:
            raise InputError(f"the vertex {quoted(name)} is repeated")
        if deadline < arrival:
            raise InputError(
                f"the vertex {quoted(name)} has its deadline, {time_text(deadline)},"
                f" before its arrival, {time_text(arrival)}"
            )

    count = len(vertices)

    def code(edge: Edge) -> int:
        try:
            a, b = places[edge[0]], places[edge[1]]
        except KeyError as unknown:
            cause = f"has the unknown vertex {quoted(unknown.args[0])}"
            raise InputError(f"{_edge_text(*edge)} {cause}") from None
        if a == b:
            raise InputError(f"{_edge_text(*edge)} is a loop")
        return a * count + b if a < b else b * count + a

    # Sorting is many times faster than `np.unique`, which hashes.
    codes = np.sort(np.fromiter(map(code, budget.in_time(edges)), dtype=np.int64))
    codes = codes[np.diff(codes, prepend=-1) > 0]
    check_size(count, len(codes))
    instance = Instance(vertices, np.column_stack(np.divmod(codes, count)))
    _check_overlaps(instance)
    return instance


def from_graph(graph: Any) -> Instance:
    """The instance in a NetworkX graph whose nodes have `arrival` and `deadline`."""
    check_size(len(graph), 0)
    vertices = [
        Vertex(name, _time(name, data, "arrival"), _time(name, data, "deadline"))
        for name, data in graph.nodes(data=True)
    ]
    return build_instance(vertices, graph.edges())


def check_size(vertices: int, edges: int) -> None:
    for count, limit, what in (
        (vertices, limits.VERTICES, "vertices"),
        (edges, limits.EDGES, "edges"),
    ):
        if count > limit:
            raise InputError(f"the instance has more than {limit:,} {what}, which is the limit")


def check_listed_edges(listed: int) -> None:
    """Lets a reader stop early. A file may list each edge from both of its ends."""
    check_size(0, (listed + 1) // 2)


def simplest(time: int | Fraction) -> Time:
    """Integers sort many times faster than fractions."""
    return time.numerator if time.denominator == 1 else time


def time_text(time: Time) -> str:
    return exact_text(time) if isinstance(time, Fraction) else str(time)


def _time(name: Hashable, data: dict[str, Any], key: str) -> Time:
    if key not in data:
        raise InputError(f"the vertex {quoted(name)} has no {key}")
    time = data[key]
    if isinstance(time, Fraction):
        return time
    if isinstance(time, Integral) and not isinstance(time, bool):
        return int(time)
    if isinstance(time, Decimal) and time.is_finite():
        return Fraction(time)
    if isinstance(time, Real) and not isinstance(time, bool) and not math.isnan(time):
        return float(time)
    raise InputError(f"the {key} of the vertex {quoted(name)} is {quoted(time)}, not a number")


def _check_overlaps(instance: Instance) -> None:
    arrives, leaves = instance.turns
    for early, late in instance.edges.T, instance.edges.T[::-1]:
        apart = np.flatnonzero(leaves[early] < arrives[late])
        if len(apart):
            u, v = instance.vertices[early[apart[0]]], instance.vertices[late[apart[0]]]
            raise InputError(
                f"{_edge_text(u.name, v.name)} joins lifetimes that do not overlap:"
                f" {quoted(u.name)} leaves at {time_text(u.deadline)},"
                f" and {quoted(v.name)} arrives at {time_text(v.arrival)}"
            )


def _edge_text(u: Hashable, v: Hashable) -> str:
    return f"the edge ({quoted(u)}, {quoted(v)})"
