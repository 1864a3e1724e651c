"""Finding a short witness. The search proposes it, and the checker proves it like any other."""

from collections.abc import Iterator
from fractions import Fraction

from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.base.exact import round_up
from frlp_models.functions.grid import Grid
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.given import unscaled_certificate, with_free_objective
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.touching import find_touching
from frlp_solvers.short.decimals import short_values
from frlp_solvers.short.knots import MOST_KNOTS, KnotSearch
from frlp_solvers.short.target import MOST_PLACES, Target
from frlp_solvers.units.choice import units_for
from frlp_solvers.units.scaled import Units

_SEARCH_SHARE = 0.7  # of the time that is left; the rest is for rounding and the proof
_MOST_EXTRA_KNOTS = 3
_NEAR_ONE = Fraction(1, 100)


def short_witness(
    subject: Subject, given: Given, ratio: Fraction, grid: Grid | None, budget: Budget
) -> Bound:
    """A proof of the ratio. A grid fixes the knots. Raises Undecided if none is found."""
    units = _for_counting_places(units_for(subject.statement, given, budget))
    statement = with_free_objective(units.scaled(subject.statement))
    given, ratio = units.scaled_functions(given), ratio / units.objective
    touching = find_touching(statement, grid or Grid.even(subject.even_cells), given, budget)
    target = Target(statement, given, touching, short_claim(ratio, statement.sign))
    for candidate in [grid] if grid else _grids(target, budget):
        if bound := _rounded_and_proved(subject, units, target, candidate, budget):
            return bound
    knots = f"{len(grid.knots)} even" if grid else f"at most {MOST_KNOTS[target.arity]}"
    raise Undecided(
        f"none with {knots} knots and {MOST_PLACES} decimal places was found; ask for a little less"
    )


def _for_counting_places(units: Units) -> Units:
    """The places are the user's own, unless an unknown is far from 1 in size."""
    sizes = units.objective, *units.unknowns.values()
    return Units() if all(_NEAR_ONE <= size <= 1 for size in sizes) else units


def short_claim(ratio: Fraction, sign: int) -> Fraction:
    """The ratio itself if it is short, and else the next short decimal past it."""
    if ratio.denominator <= 10**MOST_PLACES:
        return ratio
    return sign * round_up(sign * ratio, MOST_PLACES)


def _grids(target: Target, budget: Budget) -> Iterator[Grid]:
    """From the fewest knots up. A time limit ends the search, but keeps what it has found."""
    found: list[Grid] = []
    try:
        for grid in KnotSearch(target, budget.share(_SEARCH_SHARE)).grids():
            found.append(grid)
    except OutOfTime:
        if not found:
            raise
    yield from reversed(found)
    # Rounding may need more slack than those leave.
    for _ in range(_MOST_EXTRA_KNOTS if found else 0):
        if len(found[0].knots) < MOST_KNOTS[target.arity]:
            found.insert(0, KnotSearch(target, budget).with_one_more(found[0]))
            yield found[0]


def _rounded_and_proved(
    subject: Subject, units: Units, target: Target, grid: Grid, budget: Budget
) -> Bound | None:
    """With as few places as the checker accepts."""
    optimum = target.optimum(grid, budget, careful=True)
    if optimum.status != "optimal":
        return None
    for places in range(1, MOST_PLACES + 1):
        if values := short_values(target, grid, optimum, places, budget):
            claim = values.scalars[target.statement.objective_name]
            certificate = unscaled_certificate(
                subject, units, values.scalars, values.functions, claim
            )
            if isinstance(side := check_primal(certificate, budget), Bound):
                return side
    return None
