"""A polyline through a formula, as a start for a search."""

from fractions import Fraction

import numpy as np

from frlp_models.base.floats import short_fraction
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.general.given_formulas import GivenFormula
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.tables import knots_in_domain

_GRID = Grid.even(16)
_INSIDE = 1e-9  # of its domain, as a formula may be 0/0 at an end


def as_polyline(
    formula: GivenFormula, spec: FunctionSpec, statement: LinearLemma
) -> PiecewiseLinear:
    """In shares of its domain. It is 0 where the formula has no finite value."""

    def values_at(shares: Floats) -> Floats:
        lattice = np.ix_(*knots_in_domain(statement, spec.name, shares))
        coordinates = dict(zip(formula.points, lattice, strict=True))
        places = Places((len(shares),) * spec.arity, coordinates)
        return Evaluator(statement.parameters, {}).values(formula.body, places)

    knots = np.array(_GRID.knots, float)
    at_knots, inside = values_at(knots), values_at(knots.clip(_INSIDE, 1 - _INSIDE))
    values = np.select([np.isfinite(at_knots), np.isfinite(inside)], [at_knots, inside], 0)
    exact = (short_fraction(value) or Fraction(value) for value in map(float, values.flat))
    return from_flat_values(_GRID, spec.arity, exact)
