"""All four algorithms on a family of instances as it grows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from frlp_matching.algorithms import ALGORITHMS, Algorithm, Pricing
from frlp_matching.settings import Settings
from frlp_matching.simulation import Simulation
from frlp_models.base.budget import Budget


class Ratio(NamedTuple):
    value: float
    interval: tuple[float, float] | None


class Member(NamedTuple):
    """One instance of the family. Without edges it has no ratios."""

    size: int
    vertices: int
    edges: int
    optimum: int
    ratios: dict[str, Ratio]


@dataclass(frozen=True)
class Comparison:
    family: str
    members: tuple[Member, ...]
    guarantees: dict[str, Fraction]
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "family": self.family,
            "guarantees": {name: str(ratio) for name, ratio in self.guarantees.items()},
            "instances": [
                {**member._asdict(), "ratios": {n: r._asdict() for n, r in member.ratios.items()}}
                for member in self.members
            ],
            "warnings": list(self.warnings),
        }


def compare_within(
    family: str,
    sizes: Sequence[int],
    length: int | None,
    pricing_for: Callable[[Algorithm, Budget], Pricing],
    settings: Settings,
    budget: Budget,
) -> Comparison:
    """`pricing_for` may be slow, so it is called only once the instances are known to be usable."""
    from frlp_matching.audit import audit, check_run
    from frlp_matching.families import generate

    instances = {}
    for size in sorted(set(sizes), reverse=True):
        budget.check(f"generating size {size}")
        instances[size] = generate(family, size, length, seed=settings.seed)
        for algorithm in ALGORITHMS.values():
            check_run(algorithm, instances[size], settings)
    pricings = {name: pricing_for(each, budget) for name, each in ALGORITHMS.items()}
    members = []
    warnings: list[str] = []
    for size, instance in reversed(instances.items()):
        ratios = {}
        for name, (functions, guarantee, _) in pricings.items():
            run = audit(ALGORITHMS[name], instance, functions, guarantee, settings, budget)
            warnings += run.warnings
            if run.optimum:
                ratios[name] = _ratio(run)
        counts = len(instance.vertices), len(instance.edges), run.optimum
        members.append(Member(size, *counts, ratios))
    guarantees = {name: each.guarantee for name, each in pricings.items() if each.guarantee}
    return Comparison(family, tuple(members), guarantees, tuple(dict.fromkeys(warnings)))


def _ratio(run: Simulation) -> Ratio:
    ends = run.size_interval
    interval = (ends[0] / run.optimum, ends[1] / run.optimum) if ends else None
    return Ratio(float(run.size) / run.optimum, interval)
