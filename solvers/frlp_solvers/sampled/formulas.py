"""A polyline through a formula, as a start for a search."""

from fractions import Fraction

import numpy as np

from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.general.given_formulas import GivenFormula
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.tables import knots_in_domain

_GRID = Grid.even(16)
_INSIDE = 1e-9  # of its domain, as a formula may be 0/0 at an end


def as_polyline(
    formula: GivenFormula, spec: FunctionSpec, statement: LinearLemma
) -> PiecewiseLinear:
    """In shares of its domain. It is 0 where the formula has no finite value."""
    shares = np.array(_GRID.knots, float).clip(_INSIDE, 1 - _INSIDE)
    lattice = np.ix_(*knots_in_domain(statement, spec.name, shares))
    places = Places((len(shares),) * spec.arity, dict(zip(formula.points, lattice, strict=True)))
    values = Evaluator(statement.parameters, {}).values(formula.body, places)
    finite = np.where(np.isfinite(values), values, 0)
    return from_flat_values(_GRID, spec.arity, map(Fraction, finite.flat))
