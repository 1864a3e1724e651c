"""An upper bound on a weighted sum of rows, over all admissible unknowns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeVar

from flint import fmpq

from frlp_certify.ceiling.measures import LineMeasure
from frlp_certify.ceiling.shapes import Shape, shapeless, shapes_of
from frlp_certify.ceiling.sums import WeightedSum
from frlp_certify.ceiling.surfaces import surface_masses
from frlp_models.algebra import constants
from frlp_models.algebra.series import Number
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma

PARTS = 8  # of each cell, as docs/formats/format-ceiling.md promises to other checkers

Key = TypeVar("Key")
Suprema = dict[str, fmpq | None]  # of each unknown's term; None is infinite


class Infinite(NamedTuple):
    """The sum grows without end as this unknown goes towards an open bound."""

    unknown: str


def added_up(total: WeightedSum, suprema: Suprema) -> Fraction | Infinite:
    """Each unknown appears in one term only, so the terms are bounded one by one."""
    result = fmpq()
    for name, supremum in suprema.items():
        if supremum is None:
            return Infinite(name)
        result += supremum
    return constants.ends(result)[1] + constants.ends(total.constant)[1]


def overestimates(statement: LinearLemma, total: WeightedSum, budget: Budget) -> Suprema:
    suprema: Suprema = {}
    for scalar in statement.scalars:
        shape = shapeless(statement, scalar.bounds)
        exact, allowance = _at_safe_ends({0: total.scalars[scalar.name]}, shape)
        suprema[scalar.name] = _plus(shape.supremum([fmpq()], list(exact.values())), allowance)
    for function in statement.functions:
        if function.name in total.functions:
            budget.check(f"bounding the ceiling over every {symbol_text(function.name)}")
            suprema[function.name] = _of_function(statement, function, total, budget)
    return suprema


def _of_function(
    statement: LinearLemma, function: FunctionSpec, total: WeightedSum, budget: Budget
) -> fmpq | None:
    bounds = shapeless(statement, function.bounds)
    pieces, allowance = _at_safe_ends(total.measure(function.name, budget), bounds)
    if function.arity == 2:
        return _plus(bounds.supremum([], list(surface_masses(pieces, budget))), allowance)
    knots = total.means_of(function.name).knots
    places, masses = LineMeasure(knots, pieces).point_masses(PARTS, None, budget)
    options = (shape.supremum(places, masses) for shape in shapes_of(statement, function))
    return _plus(min((x for x in options if x is not None), default=None), allowance)


def _at_safe_ends(
    numbers: Mapping[Key, Number], bounds: Shape
) -> tuple[dict[Key, fmpq], fmpq | None]:
    """Exact numbers for the balls, and the most that the unknown's term can lose by the change.

    Each number multiplies a measure that is ≥ 0, of total at most 1. So the upper ends add a
    measure that is ≥ 0, of total at most the sum of the widths, and f ≥ lo loses at most −lo times
    that. Without a lower bound, the lower ends and f ≤ hi serve.
    """
    exact, widths = {}, fmpq()
    for key, number in numbers.items():
        if not isinstance(number, fmpq):
            least, most = map(constants.flint_number, constants.ends(number))
            widths += most - least
            number = least if bounds.lo is None else most
        if number:
            exact[key] = number
    rate = bounds.hi if bounds.lo is None else -bounds.lo
    if rate is None:
        return exact, None if widths else fmpq()
    return exact, max(rate, fmpq()) * widths


def _plus(a: fmpq | None, b: fmpq | None) -> fmpq | None:
    return None if a is None or b is None else a + b
