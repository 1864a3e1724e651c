"""Running a matching algorithm with certified functions."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from frlp._api.simulation_functions import pricing_for
from frlp_certify.core.result import Result
from frlp_matching.algorithms import algorithm_named
from frlp_matching.settings import SAMPLES, Settings
from frlp_matching.simulation import Simulation
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.io.files import PathLike

if TYPE_CHECKING:
    from frlp_matching.instance import Instance


def simulate(
    algorithm: str,
    instance: object,
    *,
    functions: PathLike | Result | Mapping[str, object] | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    exact: bool = False,
    trace: bool = False,
    time_limit: float | None = None,
) -> Simulation:
    """Run a matching algorithm, and audit its duals.

    `algorithm` is `ranking`, `balanced-ranking`, `water-filling` or `eager-water-filling`.
    `instance` is a NetworkX graph whose nodes have `arrival` and `deadline`, or the path of a JSON
    or CSV file. `functions` is the path of a certificate or a table, a result of `certify`, or a
    dict of (knots, values). Without it, the algorithm's lemma is certified now.

    `samples` and `seed` are for the two Rankings, and `exact` is for the two water-fillings.
    `Undecided` is raised once `time_limit` seconds have passed.
    """
    settings = Settings(samples, seed, exact, trace)
    return simulate_within(algorithm, instance, functions, settings, Budget(time_limit))


def simulate_within(
    name: str, source: object, given: object, settings: Settings, budget: Budget
) -> Simulation:
    from frlp_matching.audit import audit, check_run

    algorithm = algorithm_named(name)
    budget.check("reading the instance")
    instance = _instance(source)
    check_run(algorithm, instance, settings)
    functions, guarantee, warnings = pricing_for(algorithm, given, budget)
    result = audit(algorithm, instance, functions, guarantee, settings, budget)
    return replace(result, warnings=(*warnings, *result.warnings))


def _instance(source: object) -> "Instance":
    from frlp_matching.instance import from_graph
    from frlp_matching.instance_files import read_instance

    if isinstance(source, str | os.PathLike):
        return read_instance(source)
    import networkx

    if isinstance(source, networkx.Graph):
        return from_graph(source)
    raise InputError(f"an instance is a NetworkX graph or a path, not {type(source).__name__}")
