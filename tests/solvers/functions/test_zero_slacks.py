"""Lemmas in which no solution has slack everywhere, against their optima in closed form."""

import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import Model, e, exp, integral
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.touching import find_touching
from support.natural_models import natural_model, shortfall
from support.paths import CASES

MODELS = CASES / "models"


def bound_of(result):
    assert result.verdict == "proved", result.reason
    return result.upper if result.lower is None else result.lower


@pytest.mark.parametrize(
    ("name", "optimum", "loss"),
    [
        ("square", 1 / 3, -4e-4),
        ("root", 2 / 3, -2e-3),
        ("greedy-integrated", 1 - 1 / math.e, 8e-3),
        ("measured-integrated", 1 / math.e, 12e-3),
    ],
)
def test_on_few_cells_only_what_polylines_lose_is_lost(name, optimum, loss):
    assert 0 <= (bound_of(frlp.certify(MODELS / f"{name}.py", 24)) - optimum) / loss <= 1


@pytest.mark.parametrize(("name", "optimum"), [("tight-integral", F(1, 2)), ("exp-zero", 1)])
def test_a_short_fraction_is_claimed_exactly(name, optimum):
    result = frlp.certify(MODELS / f"{name}.py", 24)
    assert bound_of(result) == optimum
    assert all(len(function.knots) == 25 for function in result.functions.values())


def test_a_fraction_that_polylines_only_come_near_is_not_claimed():
    assert bound_of(frlp.certify(MODELS / "square.py", 600)) < F(1, 3)


def squeezed(*constraints, **shape):
    model = Model("squeezed")
    g, (p, q) = model.function("g", **{"bounds": (0, 1), **shape}), model.points("p", "q")
    for number, constraint in enumerate(constraints):
        model.require(f"c{number}", constraint(g, p, q))
    model.maximize(integral(g, 0, 1))
    return model


SQUEEZED = {
    "at a place that is no knot": (squeezed(lambda g, p, q: g(p) <= (p - F(2, 7)) ** 2), 19 / 147),
    "between two constraints": (
        squeezed(lambda g, p, q: g(p) <= p**2, lambda g, p, q: 9 * g(p) >= 6 * p - 1),
        1 / 3,
    ),
    "with exp, at 1": (squeezed(lambda g, p, q: 2 * g(p) <= e - exp(p)), 1 / 2),
    "with exp, to second order": (squeezed(lambda g, p, q: g(p) <= exp(p) - 1 - p), math.e - 5 / 2),
    "everywhere": (
        squeezed(lambda g, p, q: g(p) + g(1 - p) <= 1, lambda g, p, q: g(p) + g(1 - p) >= 1),
        1 / 2,
    ),
    "on an inner diagonal": (
        squeezed(
            lambda g, p, q: integral(g, q, p) >= (p - q) * g(q),
            lambda g, p, q: g(p) <= 1 - p * (1 - p),
        ),
        19 / 24,
    ),
}


@pytest.mark.parametrize("case", SQUEEZED)
@pytest.mark.long
def test_a_squeezed_function_is_found(case):
    model, optimum = SQUEEZED[case]
    assert 0 <= optimum - bound_of(frlp.certify(model, 20)) < 2e-3


@pytest.mark.parametrize("seed", [2, 9, 10, 17, 18, 46, 55, 69, 74, 78, 84, 96])
@pytest.mark.long
def test_a_natural_model_is_proved_near_the_solvers_value(seed):
    result, lost = shortfall(natural_model(seed), 24)
    assert result.verdict == "proved", result.reason
    assert lost < 1e-3


@pytest.mark.long
def test_a_function_with_no_slack_at_all_is_found_on_a_fine_grid():
    """The constraints force g = 1, and the simplex method finds no interior point."""
    assert shortfall(natural_model(355))[1] < 1e-8


def test_the_solvers_own_short_fraction_is_tried_though_the_first_proof_is_far_off():
    assert frlp.certify(natural_model(471), 24).lower == F(1, 4)


def test_a_model_with_no_rational_solution_names_its_obstacle():
    model = squeezed(lambda g, p, q: g(0) <= 1 / e, lambda g, p, q: g(0) >= 1 / e)
    result = frlp.certify(model, 4)
    assert result.verdict == "undecided"
    assert "too little slack" in result.reason
    assert "another n" not in result.reason


def auction(loosened_by=0):
    """One buyer, whose value is uniform on [2, 10]. The best revenue is 25/8, at the price 5."""
    model = Model("auction")
    x = model.function("x", domain=(2, 10), bounds=(0, 1), monotone="nondecreasing")
    p = model.function("p", domain=(2, 10), bounds=(0, None))
    v, w = model.points("v", "w", domain=(2, 10))
    model.require("truthful", v * x(v) - p(v) >= v * x(w) - p(w) - loosened_by)
    model.require("rational", v * x(v) - p(v) >= 0)
    model.maximize(integral(p, 2, 10) / 8)
    return model


@pytest.mark.long
def test_an_inequality_that_keeps_polylines_flat_is_named_and_ends_the_refining():
    """Flat functions must sell to all, so they earn the least value."""
    result = frlp.certify(auction())
    assert 2 - 1e-4 < bound_of(result) <= 2
    (note,) = result.notes
    assert '"truthful" only as an equation' in note


def test_loosening_such_an_inequality_lets_polylines_rise():
    result = frlp.certify(auction(loosened_by=F(1, 10)), 4)
    assert bound_of(result) > 2.5
    assert not any("equation" in note for note in result.notes)


def test_a_bound_well_short_of_the_solvers_value_says_so():
    """The objective is held down at a place between the sampled rows."""
    model = Model("spike")
    ratio, p = model.scalar("ratio"), model.point("p")
    model.require("dip", 100 * (p - F(1, 33)) ** 2 + e >= ratio)
    model.require("cap", model.function("g", bounds=(0, 3))(1) >= ratio)
    model.maximize(ratio)
    result = frlp.certify(model, 2)
    assert math.e - 1e-4 < result.lower <= math.e
    (note,) = result.notes
    assert "short of the solver's value" in note


def test_restoring_a_zero_leaves_the_shapes_beside_it():
    """A touching slack pins f(1), and f must stay concave."""
    result, lost = shortfall(natural_model(250), 120)
    assert result.verdict == "proved", result.reason
    assert lost < 1e-5


def test_a_sheet_of_zeros_is_not_split_along_the_diagonals_that_it_crosses():
    """The slack is zero where v = t, and where u = 1."""
    model = Model("supermodular")
    g = model.function("g", arity=2, bounds=(0, 1))
    u, v, t = model.points("u", "v", "t")
    model.require("cross", g(1, v) - g(u, v) >= g(1, t) - g(u, t), where=[v <= t])
    model.maximize(g(1, 0) - g(0, 0) - g(1, 1) + g(0, 1))
    statement = model._statement().with_scalar_objective()
    (touching,) = find_touching(statement, Grid.even(3), {}, Budget())
    assert not touching.zero_places  # none depends on the knots
    assert 1.999 < frlp.certify(model, 3).lower <= 2
