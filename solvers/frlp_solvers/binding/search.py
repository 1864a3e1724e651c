"""Weights on two grids, so that what the model does can be told from what a grid does."""

from dataclasses import replace
from fractions import Fraction

from frlp_models.approximations.kinds import typical
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import at_n
from frlp_models.statement.subject import Subject
from frlp_solvers.binding.floats import in_floats
from frlp_solvers.binding.loosened import Weights, grid_weights
from frlp_solvers.binding.measure import Measure
from frlp_solvers.functions.grid_lp import GridLP
from frlp_solvers.functions.grid_search import grid_optimum
from frlp_solvers.functions.tight import constants_in
from frlp_solvers.knots.starts import restricted_for
from frlp_solvers.scalar.linearised import Linearised, at_optimum
from frlp_solvers.units.choice import units_for
from frlp_solvers.units.scaled import Units

_HALVED = 1.8  # a weight that shrinks by this factor shrinks with the cells
_LIGHT = 0.05  # of the heaviest condition's weight


def restricted_to_explain(subject: Subject, cells: int | None, budget: Budget) -> Subject:
    return restricted_for(subject, Grid.even(cells or _usual_cells(typical(subject))), budget)


def settled_weights(subject: Subject, cells: int | None, budget: Budget) -> Weights:
    """Each measure knows itself on a coarser grid. Raises Undecided if there is no optimum."""
    sample = typical(subject)
    # A user who chooses the cells gets even ones, as from `solve`.
    constants = Grid.through(() if cells else constants_in(sample.statement)).symmetric
    cells = cells or _usual_cells(sample)
    grid, coarse = (Grid.even(count).pinned(constants) for count in (cells, (cells + 1) // 2))
    linearised = at_optimum(subject, grid, budget)
    statement = linearised.lemma
    units = units_for(statement, {}, budget)
    with in_floats():
        if not (weights := grid_weights(statement, units, grid, budget)):
            lp = GridLP(units.scaled(statement).with_scalar_objective(), {})
            grid_optimum(subject, lp, grid, budget)  # says why
            advice = ": try another n" if statement.functions else ""
            raise Undecided(f"the solver found no weights{at_n(statement, cells)}{advice}")
        if coarser := grid_weights(statement, units, coarse, budget):
            weights = _beside(weights, coarser)
        return _with_whole_equalities(_unscaled(weights, units), linearised)


def _with_whole_equalities(weights: Weights, linearised: Linearised) -> Weights:
    """Of an equality's two halves, one at most has weight."""
    constraints = dict(weights.constraints)
    for half, name in linearised.other_halves.items():
        constraints[name] = max(constraints[name], constraints.pop(half), key=lambda m: m.total)
    return weights._replace(constraints=constraints, notes=linearised.notes)


def _beside(weights: Weights, coarser: Weights) -> Weights:
    measures = [*weights.constraints.values(), *weights.declarations.values()]
    light = _LIGHT * max((measure.total for measure in measures), default=0)
    return weights._replace(
        constraints=_paired(weights.constraints, coarser.constraints, light),
        declarations=_paired(weights.declarations, coarser.declarations, light),
        coarser_objective=coarser.objective,
    )


def _unscaled(weights: Weights, units: Units) -> Weights:
    """A weight is so much of the objective for each unit of its condition."""
    unit, before = float(units.objective), weights.coarser_objective
    return weights._replace(
        objective=weights.objective * unit,
        coarser_objective=None if before is None else before * unit,
        noise=weights.noise * unit,
        constraints={
            name: _times(measure, units.objective / units.of_constraint(name))
            for name, measure in weights.constraints.items()
        },
        declarations={
            text: _times(measure, units.objective / units.of_unknown(weights.owners[text]))
            for text, measure in weights.declarations.items()
        },
    )


def _times(measure: Measure, factor: Fraction) -> Measure:
    coarser = measure.coarser and _times(measure.coarser, factor)
    return replace(measure, weights=measure.weights * float(factor), coarser=coarser)


def _paired(
    fine: dict[str, Measure], coarse: dict[str, Measure], light: float
) -> dict[str, Measure]:
    """Each measure with its coarser self. One that is only the grid's loses its weight."""
    paired = {}
    for name, measure in fine.items():
        if measure.total < light and name in coarse and _vanishes(measure, coarse[name]):
            measure = replace(measure, places=measure.places[:0], weights=measure.weights[:0])
        paired[name] = replace(measure, coarser=coarse.get(name))
    return paired


def _vanishes(fine: Measure, coarse: Measure) -> bool:
    """A finer grid gives a density more rows, and an atom the same weight. This has neither."""
    has_no_more_rows = len(fine.weights) <= len(coarse.weights)
    return bool(fine.points) and has_no_more_rows and coarse.total >= _HALVED * fine.total


def _usual_cells(subject: Subject) -> int:
    """Three digits of each weight are enough, so these grids are quick."""
    arity = max((function.arity for function in subject.statement.functions), default=1)
    if arity > 1:
        return 24 if arity == 2 else 8
    return {0: 240, 1: 240, 2: 120, 3: 48, 4: 48}.get(subject.most_points, 24)
