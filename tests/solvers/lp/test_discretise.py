"""One inequality in both bases on uneven knots, against closed forms for f(y) = y."""

from dataclasses import replace
from fractions import Fraction as Q

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from frlp import InputError, Model, integral
from frlp_models.algebra.forms import Form, Term
from frlp_models.functions.grid import Grid
from frlp_solvers.ceiling.averages import Averages
from frlp_solvers.ceiling.rows import MeanRows
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import widened
from frlp_solvers.lp.program import Program

GRID = Grid.through([Q(1, 10), Q(2, 7)]).symmetric
KNOTS = np.array(GRID.knots, float)
DEGREE = 3


def inequality(slack):
    model = Model("one inequality")
    f, (p, q) = model.function("f", bounds=(0, 1)), model.points("p", "q")
    model.require("it", slack(f, p, q) + 0 * q >= 0, where=[p <= q])
    model.maximize(f(1))
    return replace(model._statement().inequalities[0], points=("p", "q"))


def polylines():
    basis = Polylines(Program("", True), parts=3)
    basis.program.add_block("f", KNOTS, 1)
    return basis


def averages():
    columns = Averages(Program("", True), GRID, {"f": (DEGREE,)})
    columns.add_function("f", 0, 1)
    return MeanRows(columns, degree=0)


def slacks_of_the_identity(basis):
    """In either basis, the columns of f(y) = y are their own places."""
    it = inequality(lambda f, p, q: q * integral(f, 0, p) + q * f(1 - q) - p * f(Q(2, 7)) + p * q)
    family, program = discretise(it, basis, GRID), basis.program
    f = program.blocks["f"].knots
    rows = sparse.vstack([widened(r.matrix, program.width) for r in program.rows], "csc")
    integrals = spsolve(rows[:, len(f) + 1 :], -rows[:, : len(f)] @ f)
    slack = family.slack(np.r_[f, 0, integrals])
    return slack(np.ix_(*map(np.arange, family.shape))), basis.sites(it, GRID)


def test_a_row_on_polylines_is_the_slack_at_its_places():
    slacks, lattice = slacks_of_the_identity(polylines())
    p, q = np.ix_(lattice.places, lattice.places)
    expected = q * p**2 / 2 + q * (1 - q) - 2 * p / 7 + p * q
    assert slacks == pytest.approx(np.where(p <= q, expected, np.inf), abs=1e-13)


def test_a_row_on_averages_is_the_mean_slack_over_its_sites():
    slacks, _ = slacks_of_the_identity(averages())
    ends = np.repeat(KNOTS, 2)
    a, b = ends[:-1], ends[1:]
    mean, mean_square = (a + b) / 2, (a * a + a * b + b * b) / 3
    (p, q), (pp, qq) = np.ix_(mean, mean), np.ix_(mean_square, mean_square)
    expected = q * pp / 2 + q - qq - 2 * p / 7 + p * q
    assert slacks == pytest.approx(np.where(b[:, None] <= a, expected, np.inf), abs=1e-13)


def test_a_function_with_an_affine_argument_has_no_averages_on_the_common_knots():
    with pytest.raises(InputError, match="an argument must be"):
        discretise(inequality(lambda f, p, q: f(p / 2)), averages(), GRID)


def test_a_new_kind_of_coefficient_is_refused():
    class SquareRoot:
        point, degree, floats = "p", 1, staticmethod(np.sqrt)

    strange = replace(inequality(lambda f, p, q: f(p)), form=Form.of(Term((SquareRoot(),))))
    with pytest.raises(AssertionError, match="unreachable"):
        discretise(strange, polylines(), GRID)
