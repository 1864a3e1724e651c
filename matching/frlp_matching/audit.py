"""Run an algorithm, and set its size and its duals beside the optimum and the guarantee."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frlp_matching.algorithms import Algorithm
from frlp_matching.balanced_ranking import BalancedRanking
from frlp_matching.instance import Instance
from frlp_matching.online import History, play
from frlp_matching.optimum import offline_optimum
from frlp_matching.ranking import Floats, Ranking
from frlp_matching.settings import Settings
from frlp_matching.simulation import Number, Simulation
from frlp_matching.water_filling import EagerWaterFilling, WaterFilling
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.piecewise import PiecewiseLinear

_RISK = 0.05  # that any one of a run's intervals is wrong
_ROUNDING = 1e-9  # allowed in a sum of two duals, in floats


def check_run(algorithm: Algorithm, instance: Instance, settings: Settings) -> None:
    """Refuse now, before long work, a run that could not be made."""
    if not algorithm.randomised:
        return
    if settings.exact:
        raise InputError(f"{algorithm.title} is sampled, so it cannot be run exactly")
    most = limits.SAMPLED_RANKS // instance.most_in_play()
    if settings.samples > most:
        raise InputError(f"too many samples: this instance has room for at most {most}")


def audit(
    algorithm: Algorithm,
    instance: Instance,
    functions: Mapping[str, PiecewiseLinear],
    guarantee: Fraction | None,
    settings: Settings,
    budget: Budget,
) -> Simulation:
    """`guarantee` is the ratio that has been proved for these functions, if there is one."""
    run = _sampled_run if algorithm.randomised else _fractional_run
    result = replace(run(algorithm, instance, functions, settings, budget), guarantee=guarantee)
    if algorithm.randomised and not result.bipartite:
        warning = (
            f"the graph is not bipartite, so the guarantee of {algorithm.title} does not apply"
        )
        return replace(result, warnings=(warning,))
    if guarantee is None:
        return result
    if result.least_edge_sum is None:
        return replace(result, consistent=True)
    interval = result.least_edge_sum_interval
    at_most = interval[1] if interval else result.least_edge_sum
    allowance = 0 if settings.exact else _ROUNDING + 2 * (result.price_error or 0)
    return replace(result, consistent=at_most + allowance >= guarantee)


def _fractional_run(
    algorithm: Algorithm,
    instance: Instance,
    functions: Mapping[str, PiecewiseLinear],
    settings: Settings,
    budget: Budget,
) -> Simulation:
    number = Fraction if settings.exact else float
    water = (
        EagerWaterFilling(functions["h"], number)
        if "h" in algorithm.functions
        else WaterFilling(functions["g"].knots, functions["g"].flat_values, number)
    )
    history = play(water, instance, settings.trace, budget)
    duals = np.array([water.duals[v] for v in range(len(instance.vertices))])
    return _summary(algorithm, instance, water.size, duals, history, budget)


def _sampled_run(
    algorithm: Algorithm,
    instance: Instance,
    functions: Mapping[str, PiecewiseLinear],
    settings: Settings,
    budget: Budget,
) -> Simulation:
    samples, seed = int(settings.samples), np.random.SeedSequence(settings.seed)
    ranking = (
        BalancedRanking(functions["f"], functions["g"], samples, seed, budget)
        if "f" in algorithm.functions
        else Ranking(functions["g"], samples, seed)
    )
    history = play(ranking, instance, settings.trace, budget)
    duals, squares = np.array([ranking.moments[v] for v in range(len(instance.vertices))]).T
    size = float(ranking.sizes.mean())
    result = _summary(algorithm, instance, size, duals, history, budget)

    # The size takes half the risk. Each edge's sum and the level behind its price share the rest.
    risk = _RISK / 2 / max(1, 2 * len(instance.edges))
    # A greedy matching has at least half the size of the largest.
    half = result.optimum / 2
    error = float(margin(ranking.sizes.std(), half, samples, _RISK / 2))
    interval = max(size - error, half), min(size + error, 2 * half)
    result = replace(result, samples=samples, size_interval=interval)
    if len(instance.edges):
        dearest = float(sum(max(functions[name].flat_values) for name in algorithm.functions))
        # A dual is a cost or 1 minus a cost. The deviation of a sum is at most the sum of theirs.
        spread = 2 * max(1, 2 * dearest - 1)
        deviations = np.sqrt(np.maximum(squares - duals**2, 0))[instance.edges].sum(axis=1)
        sums, errors = duals[instance.edges].sum(axis=1), margin(deviations, spread, samples, risk)
        interval = float((sums - errors).min()), float((sums + errors).min())
        result = replace(result, least_edge_sum_interval=interval)
    if isinstance(ranking, BalancedRanking):
        result = replace(result, price_error=_price_error(ranking, risk))
    return result


def margin(deviation: Any, spread: float, samples: int, risk: float) -> Floats:
    """How far a mean of samples within `spread` of each other can be from the true mean.

    This is the empirical Bernstein bound, on both sides. It assumes no normal distribution.
    """
    scale = math.log(4 / risk) / (samples - 1)
    return np.asarray(deviation * math.sqrt(2 * scale) + 7 * spread * scale / 3)


def _price_error(ranking: BalancedRanking, risk: float) -> float:
    """The furthest that any price can be from f of the true level to which it led."""
    prices, levels = ranking.prices_and_levels()
    error = margin(np.sqrt(levels * (1 - levels)), 1, ranking.samples, risk)
    gaps = prices - ranking.price_of(levels - error), ranking.price_of(levels + error) - prices
    return float(np.max(gaps, initial=0))


def _summary(
    algorithm: Algorithm,
    instance: Instance,
    size: Number,
    duals: NDArray[Any],
    history: History,
    budget: Budget,
) -> Simulation:
    names = [vertex.name for vertex in instance.vertices]
    values = duals.tolist()
    least_edge: tuple[Hashable, Hashable] | None = None
    least_sum = None
    if len(instance.edges):
        u, v = instance.edges[duals[instance.edges].sum(axis=1).argmin()].tolist()
        least_edge, least_sum = (names[u], names[v]), values[u] + values[v]
    optimum = offline_optimum(instance, budget)
    return Simulation(
        algorithm=algorithm.name,
        size=size,
        optimum=optimum.integral,
        fractional_optimum=optimum.fractional,
        bipartite=optimum.bipartite,
        least_edge=least_edge,
        least_edge_sum=least_sum,
        duals=dict(zip(names, values, strict=True)),
        matching=history.matching,
        trace=history.trace,
    )
