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
from frlp_models.base.misuse import with_usage
from frlp_models.base.time_limit import in_force
from frlp_models.io.files import PathLike
from frlp_models.io.tables import Note
from frlp_models.language.given import given_flag

if TYPE_CHECKING:
    from frlp_matching.instance import Instance


@with_usage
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
    """Run a fully online matching algorithm, and audit its duals against the certified ratio.

    Args:
        algorithm: "ranking", "balanced-ranking", "water-filling" or "eager-water-filling".
        instance: A NetworkX graph whose nodes have `arrival` and `deadline`, or the path of a JSON
            file or a table.
        functions: The path of a certificate or a table, a result of `certify`, or a dict of
            (knots, values). Without it, the algorithm's lemma is certified now.
        samples: How many times each of the two Rankings draws its ranks.
        seed: For those draws.
        exact: Whether to run a water-filling in exact fractions.
        trace: Whether to record each event.
        time_limit: Seconds, after which `Undecided` is raised.

    Example:
        >>> import networkx
        >>> edge = networkx.Graph([("a", "b")])
        >>> edge.add_node("a", arrival=0, deadline=2)
        >>> edge.add_node("b", arrival=1, deadline=3)
        >>> proof = frlp.certify("water-filling", n=4)
        >>> run = frlp.simulate("water-filling", edge, functions=proof, exact=True)
        >>> run.size, run.optimum, run.consistent
        (Fraction(1, 1), 1, True)
    """
    settings = Settings(samples, seed, given_flag(exact, "exact"), given_flag(trace, "trace"))
    with in_force(Budget(time_limit)) as budget:
        return simulate_within(algorithm, instance, functions, settings, budget)


def simulate_within(
    name: str, source: object, given: object, settings: Settings, budget: Budget
) -> Simulation:
    from frlp_matching.audit import audit, check_run

    algorithm = algorithm_named(name)
    budget.check("reading the instance")
    notes: list[str] = []
    instance = _instance(source, budget, notes.append)
    check_run(algorithm, instance, settings)
    functions, guarantee, warnings = pricing_for(algorithm, given, budget, notes.append)
    result = audit(algorithm, instance, functions, guarantee, settings, budget)
    return replace(result, warnings=(*notes, *warnings, *result.warnings))


def _instance(source: object, budget: Budget, note: Note) -> "Instance":
    from frlp_matching.instance import from_graph
    from frlp_matching.instance_files import read_instance

    if isinstance(source, str | os.PathLike):
        return read_instance(source, budget, note)
    import networkx

    if isinstance(source, networkx.Graph):
        return from_graph(source)
    raise InputError(f"an instance is a NetworkX graph or a path, not {type(source).__name__}")
