"""The search on uneven knots, on models whose optimum bends where only those knots are."""

import json
from fractions import Fraction as Q

import numpy as np
import pytest

import frlp
from frlp import Model, derivative, integral, minimum
from frlp._api.saved import open_saved
from frlp._api.subjects import load_subject
from frlp._plots.functions import functions_figure
from frlp_certify.verification import Bound, Bracket
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_solvers.functions.routes import function_search
from support.ceilings import check, find_ceiling
from support.known_models import KNOWN

KINK = Q(2, 7)
FEW = Grid.through([Q(1, 10), KINK, Q(5, 11), Q(9, 10) + Q(1, 1000)])
# Enough knots for a coarse grid to be solved first, and for an interior point on another.
MANY = Grid.through([KINK, *(Q(i, 53) ** 2 for i in range(53))])
GIVEN_UP = 3e-5  # on few cells, a claim stays up to 2e-5 short so that its proof is quick
GRIDS = pytest.mark.parametrize("grid", [FEW, MANY], ids=["few", "many"])


def proved(model, grid, formulation="tight"):
    subject, budget = load_subject(model), Budget()
    search = function_search(subject, formulation, {})
    optimum = search.proposal(grid, budget)
    bound = search.proof(grid, optimum, budget)
    assert isinstance(bound, Bound), bound.reason
    result = Bracket(bound, None).result()
    assert {function.grid for function in result.functions.values()} == {grid}
    return result


def ceiling(statement, grid):
    found = find_ceiling(statement, grid, Budget())
    assert check(statement, found.content, found.bound).verdict == "proved"
    return found


@GRIDS
def test_concavity_and_equalities(grid):
    model = Model("tent")
    f = model.function("f", concave=True, bounds=(0, 1))
    model.require("peak", f(KINK) == Q(3, 4))
    model.require("end", f(1) == Q(1, 4))
    model.minimize(integral(f, 0, 1))
    optimum = KINK * Q(3, 8) + (1 - KINK) / 2
    assert 0 <= proved(model, grid).upper - optimum < GIVEN_UP


@pytest.mark.parametrize("grid", [FEW, FEW.refined(3)], ids=["few", "refined"])
def test_convexity_and_an_equality_between_the_knots(grid):
    model = Model("hinge")
    f = model.function("f", convex=True, monotone="nondecreasing", bounds=(0, 1))
    model.require("flat", f(KINK) <= 0)
    model.require("height", f(Q(2, 3)) == Q(8, 21))
    model.minimize(f(1))
    result = proved(model, grid)
    assert result.functions["f"](Q(2, 3)) == Q(8, 21)
    assert 0 <= result.upper - (1 - KINK) < GIVEN_UP


@GRIDS
def test_minima_outside_and_inside_an_integral(grid):
    model = Model("capped")
    f, p = model.function("f", monotone="nondecreasing", bounds=(0, 1)), model.points("p")[0]
    model.require("cap", f(p) <= minimum(p, KINK) + Q(1, 2))
    model.maximize(integral(lambda y: minimum(f(y), Q(9, 10)), 0, 1))
    assert 0 <= Q(1, 2) + KINK - KINK**2 / 2 - proved(model, grid).lower < GIVEN_UP


@GRIDS
def test_a_derivative(grid):
    model = Model("ramp")
    f, p = model.function("f", bounds=(0, KINK)), model.points("p")[0]
    model.require("start", f(0) == 0)
    model.require("speed", derivative(f)(p) <= 1)
    model.maximize(integral(f, 0, 1))
    assert 0 <= KINK - KINK**2 / 2 - proved(model, grid).lower < GIVEN_UP


@pytest.mark.long
def test_two_arguments_with_a_face_that_is_read_backwards():
    model = Model("surface")
    g, (p, q) = model.function("g", arity=2, bounds=(0, 1)), model.points("p", "q")
    model.require("face", g(0, 1 - p) == (1 - p) / 4)
    model.require("cap", g(p, q) <= minimum(2 * p, 2 * KINK) + q / 4)
    model.maximize(integral(lambda x: integral(lambda y: g(x, y), 0, 1), 0, 1))
    result = proved(model, FEW)
    assert result.functions["g"].values[0] == tuple(knot / 4 for knot in FEW.knots)
    assert 0 <= 2 * KINK - KINK**2 + Q(1, 8) - result.lower < 1e-4


def test_no_slack_at_a_knot_with_many_digits():
    knot = Q("0.3141592653")
    model = Model("pinched")
    f, p = model.function("f", bounds=(0, 1)), model.points("p")[0]
    model.require("left", f(p) <= Q(1, 3) + (knot - p) / 3, where=[p <= knot])
    model.require("right", f(p) <= Q(1, 3) + (p - knot) / 3, where=[p >= knot])
    model.require("above", f(p) >= Q(1, 3))
    model.maximize(integral(f, 0, 1))
    result = proved(model, Grid.through([knot, Q(2, 3)]))
    assert result.functions["f"](knot) == Q(1, 3)
    assert 0 <= Q(1, 3) + (knot**2 + (1 - knot) ** 2) / 6 - result.lower < GIVEN_UP


def test_plots_draw_functions_at_their_own_knots():
    curve = PiecewiseLinear(FEW.knots, FEW.knots)
    surface = PiecewiseLinear(FEW.knots, tuple(tuple(x * y for y in FEW.knots) for x in FEW.knots))
    left, right, *_ = functions_figure({"f": curve, "g": surface}, "").axes
    assert left.lines[0].get_xdata().tolist() == list(map(float, FEW.knots))
    pixels = np.asarray(right.images[0].get_array())
    places = np.linspace(0, 1, len(pixels))
    assert np.abs(pixels - np.outer(places, places)).max() < 1e-14


def test_five_placed_knots_beat_thirteen_even_ones_on_lemma_4_4():
    placed = Grid.through(map(Q, ["0.246", "0.534", "0.742"]))
    assert proved("lemma-4.4", placed).lower > Q("0.592") > proved("lemma-4.4", Grid.even(12)).lower


def test_lemma_4_4_is_bracketed():
    lower = proved("lemma-4.4", MANY).lower
    found = ceiling(load_subject("lemma-4.4").statement, MANY)
    assert Q("0.5924") < lower < Q("0.59263") < found.bound < Q("0.5929")
    assert Grid(tuple(map(Q, found.content["knots"]))) == MANY.symmetric


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.long
def test_a_ceiling_on_each_known_model(name):
    build, optimum, gap = KNOWN[name]
    statement = build()
    found = ceiling(statement, FEW.union(Grid.even(2)).refined(4))
    assert 0 <= statement.sign * (found.bound - optimum) <= 4 * gap


def test_the_papers_own_formulations_refuse_uneven_knots():
    with pytest.raises(InputError, match="evenly spaced"):
        proved("lemma-4.4", FEW, "paper")


@pytest.mark.parametrize(
    "grid", [Grid.even(7), Grid.even(9973), FEW, Grid.through([Q("0.1234567891")])]
)
def test_a_solution_file_keeps_its_knots(tmp_path, grid):
    document = frlp.solve("lemma-4.4", 2).to_json()
    floats = list(map(float, grid.knots))
    document["functions"]["h"] = {"knots": floats, "values": floats}
    (path := tmp_path / "solution.json").write_text(json.dumps(document))
    assert open_saved(path).functions["h"].grid == grid


@pytest.mark.parametrize("knots", [None, [0, 1], [0, 0.7, 0.6], [0, "1/2", 1], [0, 0, 1]])
def test_a_solution_file_with_wrong_knots_is_refused(tmp_path, knots):
    document = frlp.solve("lemma-4.4", 2).to_json()
    document["functions"]["h"]["knots"] = knots
    (path := tmp_path / "solution.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"knots|not a number"):
        open_saved(path)
