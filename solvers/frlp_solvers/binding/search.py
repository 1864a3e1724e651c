"""Weights on two grids, so that what the model does can be told from what a grid does."""

from dataclasses import replace

from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject
from frlp_solvers.binding.floats import in_floats
from frlp_solvers.binding.loosened import Weights, grid_weights
from frlp_solvers.binding.measure import Measure
from frlp_solvers.functions.grid_search import grid_optimum
from frlp_solvers.functions.tight import constants_in


def settled_weights(subject: Subject, cells: int | None, budget: Budget) -> Weights:
    """Each measure knows itself on a coarser grid. Raises Undecided if there is no optimum."""
    statement = subject.statement
    # A user who chooses the cells gets even ones, as from `solve`.
    constants = Grid.through(() if cells else constants_in(statement)).symmetric
    cells = cells or _usual_cells(subject)
    grid, coarse = (Grid.even(count).pinned(constants) for count in (cells, (cells + 1) // 2))
    with in_floats():
        if not (weights := grid_weights(statement, grid, budget)):
            grid_optimum(
                subject, statement.with_scalar_objective(), grid, TIGHT, budget
            )  # says why
            raise Undecided(f"the solver found no weights at n = {cells}: try another n")
        if not (coarser := grid_weights(statement, coarse, budget)):
            return weights
    return weights._replace(
        constraints=_paired(weights.constraints, coarser.constraints),
        declarations=_paired(weights.declarations, coarser.declarations),
    )


def _paired(fine: dict[str, Measure], coarse: dict[str, Measure]) -> dict[str, Measure]:
    return {name: replace(measure, coarser=coarse.get(name)) for name, measure in fine.items()}


def _usual_cells(subject: Subject) -> int:
    """Three digits of each weight are enough, so these grids are quick."""
    arity = max((function.arity for function in subject.statement.functions), default=1)
    if arity > 1:
        return 24 if arity == 2 else 8
    return {0: 240, 1: 240, 2: 120, 3: 48, 4: 48}.get(subject.most_points, 24)
