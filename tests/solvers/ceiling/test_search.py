"""The ceilings that are found: how close they come, and when there is none."""

import json
import math
from dataclasses import replace
from fractions import Fraction as F

import pytest

import frlp
from frlp_models import Model, derivative, integral, minimum
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.functions.grid import Grid
from frlp_models.syntax import nodes
from frlp_solvers.ceiling.search import NoCeiling, refuse_unsupported
from support.ceilings import check, find_ceiling, lemma, standalone_accepts
from support.known_models import KNOWN

NO_WEIGHTS = {"knots": ["0", "1"], "groups": []}
CLOSED_FORMS = {
    "online-bipartite": 1 - 1 / math.e,
    "water-filling": 2 - math.sqrt(2),
    "ranking": 0.5671432904097838,
}


def find(statement, n):
    return find_ceiling(statement, n and Grid.even(n), Budget())


@pytest.mark.parametrize(
    ("name", "lowest", "highest"),
    [(name, value, value + 5e-5) for name, value in CLOSED_FORMS.items()],
)
@pytest.mark.long
def test_default_ceilings(name, lowest, highest, tmp_path):
    statement = lemma(name)
    found = find(statement, None)
    assert lowest < found.bound < highest
    assert check(statement, found.content, found.bound).verdict == "proved"
    assert check(statement, found.content, found.bound - F(1, 10**10)).verdict == "undecided"
    assert standalone_accepts(statement, found.content, found.bound, tmp_path)


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 7, 12])
@pytest.mark.long
def test_closed_forms_are_approached_from_above_to_second_order(name, n):
    assert 0 < find(lemma(name), n).bound - CLOSED_FORMS[name] < 0.25 / n**2


@pytest.mark.parametrize("name", KNOWN)
def test_known_optima(name, tmp_path):
    build, optimum, gap = KNOWN[name]
    statement = build()
    for n in 1, 24:
        found = find(statement, n)
        assert statement.sign * (found.bound - optimum) >= 0
        assert check(statement, found.content, found.bound).verdict == "proved"
    assert abs(found.bound - optimum) < gap
    assert standalone_accepts(statement, found.content, found.bound, tmp_path)


@pytest.mark.parametrize("name", list(KNOWN)[::2])
def test_a_maximum_is_minus_the_minimum_of_its_negative(name):
    statement = KNOWN[name][0]()
    other = "minimize" if statement.sense == "maximize" else "maximize"
    negated = replace(statement, sense=other, objective=nodes.Negation(statement.objective))
    assert find(statement, 6).bound == -find(negated, 6).bound


@pytest.mark.parametrize("bounds", [(F(0), None), (None, F(1)), (None, None)])
@pytest.mark.parametrize(("name", "optimum"), [("lemma-3.6", 0.56928), ("lemma-4.4", 0.592629)])
@pytest.mark.long
def test_open_bounds_are_cancelled_exactly(name, optimum, bounds, tmp_path):
    closed = lemma(name)
    statement = replace(
        closed, functions=tuple(replace(f, bounds=bounds) for f in closed.functions)
    )
    found = find(statement, 10)
    assert optimum < found.bound < optimum + 0.01
    assert standalone_accepts(statement, found.content, found.bound, tmp_path)


def test_the_same_search_gives_the_same_bytes():
    first, second = (json.dumps(find(lemma("lemma-4.4"), 50).content) for _ in range(2))
    assert first == second


def small_model(**shape):
    model = Model("small")
    return model, model.function("f", **{"bounds": (0, 1), **shape}), *model.points("p", "q")


def test_an_objective_that_only_a_slope_bounds_has_a_ceiling():
    model, f, _, _ = small_model(slope=(0, 1), bounds=(0, None))
    model.require("start", f(0) == 0)
    model.maximize(f(1))
    assert 1 <= find(model._statement(), 4).bound < 1 + 1e-6


def test_an_unbounded_objective_has_no_ceiling():
    model, f, _, _ = small_model(bounds=(0, None))
    model.maximize(f(1))
    with pytest.raises(NoCeiling, match=r"unbounded.*give f finite bounds"):
        find(model._statement(), 4)


def test_an_infeasible_model_has_no_ceiling():
    model, f, p, _ = small_model()
    model.require("too high", f(p) >= 1 + p)
    model.maximize(f(1))
    with pytest.raises(NoCeiling, match="no functions seem to meet"):
        find(model._statement(), 4)


def test_a_factor_that_needs_where_has_no_ceiling_until_it_is_moved_inside():
    def statement(gain):
        model, f, p, q = small_model()
        model.require("gain", gain(q - p, f(p), 1 - f(q)) >= (q - p) * f(1), where=[p <= q])
        model.maximize(f(1))
        return model._statement()

    with pytest.raises(NoCeiling, match=r"'gain'.*move the factor inside"):
        find(statement(lambda c, a, b: c * minimum(a, b)), 4)
    assert 0.5 <= find(statement(lambda c, a, b: minimum(c * a, c * b)), 4).bound < 0.501


def test_numbers_beyond_floating_point_have_no_ceiling():
    model, f, _, _ = small_model()
    model.maximize(integral(f, 0, 1) + 10**400)
    with pytest.raises(NoCeiling, match="floating point"):
        find(model._statement(), 4)


def test_a_derivative_at_an_end_bars_a_ceiling_only_in_the_objective():
    in_objective, f, _, _ = small_model()
    in_objective.maximize(derivative(f)(0))
    for use in refuse_unsupported, lambda s: find(s, 4), lambda s: check(s, NO_WEIGHTS, 1):
        with pytest.raises(InputError, match="no derivative at 0 or 1, and the objective has"):
            use(in_objective._statement())
    in_constraint, f, _, _ = small_model()
    in_constraint.require("start", derivative(f)(0) + f(1) <= 0.5)
    in_constraint.maximize(f(1))
    assert find(in_constraint._statement(), 4).bound == 1


@pytest.mark.parametrize("n", [0, -1, 10**6])
def test_n_out_of_range_is_refused(n):
    with pytest.raises(InputError, match="n must be"):
        frlp.certify("ranking", n, ceiling=True)


def test_a_spent_budget_stops_the_search():
    with pytest.raises(OutOfTime):
        find_ceiling(lemma("ranking"), Grid.even(8), Budget(1).share(0))
