"""The four algorithms by name, and what each needs of its functions."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, quoted
from frlp_models.functions.piecewise import PiecewiseLinear


class Algorithm(NamedTuple):
    """`name` is also the name of the built-in lemma that gives its guarantee."""

    name: str
    title: str
    functions: tuple[str, ...]
    randomised: bool


class Pricing(NamedTuple):
    """The functions that drive an algorithm, and the ratio that is proved for them, if any."""

    functions: Mapping[str, PiecewiseLinear]
    guarantee: Fraction | None
    warnings: tuple[str, ...] = ()


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("ranking", "Ranking", ("g",), randomised=True),
        Algorithm("balanced-ranking", "Balanced Ranking", ("f", "g"), randomised=True),
        Algorithm("water-filling", "Water-filling", ("g",), randomised=False),
        Algorithm("eager-water-filling", "Eager Water-filling", ("h",), randomised=False),
    )
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(
            f"there is no algorithm {quoted(name)}; choose from {', '.join(ALGORITHMS)}"
        )
    return ALGORITHMS[name]


def check_functions(algorithm: Algorithm, functions: Mapping[str, object]) -> None:
    """Refuse functions with which the algorithm is not defined. They need not prove anything."""
    for name in algorithm.functions:
        function = functions.get(name)
        if not isinstance(function, PiecewiseLinear) or function.arity != 1:
            raise InputError(f"{algorithm.title} needs a function {name}, as knots and values")
        for (knot,), value in function.items():
            if not 0 <= value <= 1:
                raise InputError(f"{name}({exact_text(knot)}) is outside [0, 1]")
        # Levels are found as the root of an equation in f or in h, which must be monotone.
        if name != "g":
            for knot, slope in zip(function.knots, function.slopes(), strict=False):
                if slope < 0:
                    cause = f"but it falls after {exact_text(knot)}"
                    raise InputError(f"{algorithm.title} needs a nondecreasing {name}, {cause}")
        if name == "h" and (function.values[0] != 0 or function.values[-1] != 1):
            raise InputError(f"{algorithm.title} needs h(0) = 0 and h(1) = 1")
