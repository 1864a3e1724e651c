"""Feeding an instance to an algorithm. It is told of one event at a time, and of nothing else."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple, Protocol

from frlp_matching.instance import Instance, time_text
from frlp_matching.simulation import Number
from frlp_models.base.budget import Budget


class Decision(NamedTuple):
    """How much of each edge at the vertex was taken, and at what prices if it set any."""

    matched: Mapping[int, Number]
    prices: Mapping[int, float] | None = None


class OnlineAlgorithm(Protocol):
    def arrive(self, u: int, neighbours: list[int]) -> Decision: ...

    def leave(self, u: int, neighbours: list[int]) -> Decision: ...


class History(NamedTuple):
    matching: dict[tuple[Hashable, Hashable], Number]
    trace: tuple[dict[str, Any], ...]


def play(algorithm: OnlineAlgorithm, instance: Instance, trace: bool, budget: Budget) -> History:
    """Run every event. An edge of the matching names its ends in the order of the instance."""
    names = [vertex.name for vertex in instance.vertices]
    matching: dict[tuple[Hashable, Hashable], Number] = {}
    steps = []
    for turn, (kind, u, neighbours) in enumerate(instance.events()):
        budget.check(f"running event {turn:,} of {2 * len(names):,}" if turn % 100 == 0 else None)
        decision = (algorithm.arrive if kind == "arrival" else algorithm.leave)(u, neighbours)
        for v, amount in decision.matched.items():
            edge = (names[u], names[v]) if u < v else (names[v], names[u])
            matching[edge] = matching.get(edge, 0) + amount
        if trace:
            step = {
                "time": time_text(getattr(instance.vertices[u], kind)),
                "event": kind,
                "vertex": names[u],
                "matched": {names[v]: amount for v, amount in decision.matched.items()},
            }
            if decision.prices:
                step["prices"] = {names[v]: price for v, price in decision.prices.items()}
            steps.append(step)
    return History(matching, tuple(steps))
