"""Lemmas that are not concave, with optima that are known, from the model to both checkers."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import frlp
from frlp import InputError, Model, exp, integral, minimum
from frlp_solvers.sampled.local import starts
from frlp_solvers.sampled.local.problem import LocalProblem
from support.lemmas import second_opinion

LOCAL = "The search was local, so better scalars may exist."


@pytest.fixture
def few_starts(monkeypatch):
    monkeypatch.setattr(starts, "_MOST_STARTS", 1)
    monkeypatch.setattr(starts, "_MOST_STARTS_WITH_FUNCTIONS", 1)


def with_scalars(names, bounds=(0, 1)):
    model = Model("local")
    return model, *(model.scalar(name, bounds=bounds) for name in names)


def two_peaks(sharpness):
    """From the middle, the way up leads to the lower one. The other is above 1.2."""
    model, a = with_scalars("a")
    model.maximize(exp(-20 * (a - 0.45) ** 2) + 1.2 * exp(-sharpness * (a - 0.9) ** 2))
    return model


def disc():
    """The best is 1/16, where both are 1/2."""
    model, a, b = with_scalars("ab")
    model.require("disc", a * a + b * b <= 0.5)
    model.maximize(a * a * b * b)
    return model


def product_above():
    """By Cauchy and Schwarz the best is 1/4, and constant functions reach it."""
    model = Model("product")
    g, ratio, p = model.function("g", bounds=(0, 1)), model.scalar("ratio"), model.point("p")
    model.require("product", g(p) * g(1 - p) >= ratio)
    model.require("budget", integral(g, 0, 1) <= 0.5)
    model.maximize(ratio)
    return model


@pytest.mark.long
def test_two_phases_in_both_checkers(cases, tmp_path):
    result = frlp.certify(cases / "search/two-phases.py")
    assert 0.4103715862 - 1e-6 < result.lower < 0.4103715863
    assert result.notes == (LOCAL,)
    assert second_opinion(result.certificate, tmp_path) == "proved"


def test_the_better_of_two_local_optima():
    assert frlp.certify(two_peaks(300)).lower > 1.2


@pytest.mark.long
def test_a_start_finds_what_the_seeded_ones_miss(few_starts):
    needle = two_peaks(10**7)
    assert frlp.certify(needle).lower < 1.01
    assert frlp.certify(needle, start={"a": 0.90005}).lower > 1.2


@pytest.mark.long
def test_a_function_is_found_and_a_run_repeats(few_starts):
    first, second = (frlp.solve(product_above(), n=2) for _ in range(2))
    assert first.objective == pytest.approx(0.25)
    assert first == second
    assert "The search was local" in first.notes[0]


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long)])
def test_nonsense_from_the_search_proves_nothing_false(monkeypatch, few_starts, seed):
    honest, random = LocalProblem.optimum, np.random.default_rng(seed)

    def nonsense(problem, *options):
        found = honest(problem, *options)
        return replace(found, x=random.uniform(0.6, 1, len(found.x)))

    monkeypatch.setattr(LocalProblem, "optimum", nonsense)
    result = frlp.certify(disc())
    assert (result.verdict, result.lower, result.certificate) == ("undecided", None, None)


@pytest.mark.long
@pytest.mark.parametrize("guess", [([0, 1], [0.5, 0.5]), lambda x: 0.5], ids=["table", "formula"])
def test_a_feasible_start_is_never_lost(few_starts, guess):
    """The search gives up a margin, and the guess is the optimum itself."""
    result = frlp.certify(product_above(), n=2, start={"g": guess})
    assert result.lower == Fraction(1, 4)
    assert "nothing better than the start" in result.notes[-1]


def squares():
    """The best is 1, where both are 1."""
    model, a = with_scalars("a")
    g = model.function("g", bounds=(0, 1))
    model.maximize(a * a * g(0) * g(1))
    return model


@pytest.mark.parametrize(
    "options",
    [
        {"start": {"a": 5}, "functions": {"g": lambda y: 1}},
        pytest.param({"start": {"a": 5, "g": lambda y: 1}}, marks=pytest.mark.long),
    ],
    ids=["given formula", "formula as a start"],
)
def test_a_scalar_keeps_its_bounds_beside_a_formula(few_starts, options):
    result = frlp.certify(squares(), n=1, **options)
    assert 0.999 < result.lower <= 1
    assert result.scalars["a"] <= 1
    assert not any("25" in note for note in result.notes)


@pytest.mark.long
def test_a_formula_that_no_polyline_matches_is_the_result_and_says_so(few_starts):
    """Only the parabola itself reaches 0."""
    model = Model("parabola")
    g, ratio, p = model.function("g", bounds=(0, 1)), model.scalar("ratio"), model.point("p")
    model.require("near", -((g(p) - p * p) ** 2) * (1 + g(p)) >= ratio)
    model.maximize(ratio)
    result = frlp.certify(model, n=1, start={"g": lambda y: y * y})
    assert result.lower == 0
    assert "for the given formula" in repr(result)
    assert "nothing better than the start" in result.notes[-1]


def test_a_start_at_the_objective_itself_is_never_lost(few_starts):
    model, a = with_scalars("a")
    model.require("island", frlp.maximum(0.3 - a, -((a - 0.9) ** 2)) >= 0)
    model.maximize(a)
    assert frlp.certify(model, start={"a": 0.9}).lower == Fraction(9, 10)


@pytest.mark.long
def test_a_start_on_the_command_line_need_not_be_feasible(cli, cases, few_starts):
    model = cases / "search/two-phases.py"
    run = cli("certify", model, "--start", "a=0.9", "--start", "b=0.1", "-o", "first.json")
    assert (run.code, "optimum >= 0.410371" in run.out) == (0, True)
    assert cli("certify", model, "--start", "first.json", "--ratio", "0.41").code == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": {"c": 1}}, "has no unknown 'c'"),
        ({"start": {"a": "much"}}, "the start of 'a'"),
        ({"start": 0.5}, "start must be the path"),
        ({"start": {"a": 1}, "ceiling": True}, "a start serves only"),
        ({"ceiling": True}, "a ceiling needs a linear lemma.*a.a"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        frlp.certify(disc(), **options)


def test_a_start_from_another_model_is_refused(tmp_path):
    other, z = with_scalars("z")
    other.maximize(z)
    frlp.certify(other).save(tmp_path / "other.json")
    with pytest.raises(InputError, match="has no unknown of local to start from"):
        frlp.certify(disc(), start=tmp_path / "other.json")


def test_a_solution_of_scalars_says_that_its_search_was_local(few_starts):
    assert repr(frlp.solve(disc())).startswith("local, local search: 0.06")


def test_a_failed_search_says_nothing_of_the_model(few_starts):
    model, a, b = with_scalars("ab")
    model.require("far", a * a * b >= 2)
    model.maximize(a)
    result = frlp.certify(model)
    assert result.verdict == "undecided"
    assert 'no scalars that meet "far"; it is local, so some may exist' in result.reason


def test_a_ratio_out_of_reach_is_not_refuted(few_starts):
    result = frlp.certify(disc(), ratio=0.3)
    assert (result.verdict, "the search is local" in result.reason) == ("undecided", True)


@pytest.mark.long
def test_a_recurrence_is_met_exactly(few_starts):
    model, first, second, left = with_scalars(["first", "second", "left"])
    model.require("next", left == (1 - first) * (1 - second))
    model.maximize(minimum(first, (1 - first) * second, left))
    result = frlp.certify(model)
    values = result.scalars
    assert values["left"] == (1 - values["first"]) * (1 - values["second"])
    assert 0 <= Fraction(1, 3) - result.lower < 1e-6


def test_an_equality_that_no_fractions_need_meet_is_refused():
    model, a, b = with_scalars("ab")
    model.require("circle", a * a + b * b == 0.3)
    model.maximize(a)
    with pytest.raises(InputError, match="keep the one direction"):
        frlp.certify(model)


@pytest.mark.long
def test_scalars_with_no_bounds(few_starts):
    model, a, b = with_scalars("ab", (None, None))
    model.require("disc", a * a + b * b <= 2 * 10**6)
    model.maximize(a * b)
    assert 1 - 1e-6 < frlp.certify(model).lower / 10**6 <= 1
    model, a, b = with_scalars("ab", (None, None))
    model.maximize(a * a * b * b)
    assert "seems unbounded" in frlp.certify(model).reason


@pytest.mark.long
def test_an_unknown_limit_stays_in_the_domain(few_starts):
    model, t = with_scalars("t", (None, None))
    g = model.function("g", bounds=(0, 1))
    model.require("energy", integral(lambda y: g(y) ** 2, 0, 1) <= 0.25)
    model.maximize(integral(g, 0, t) + t)
    assert 1.5 - 1e-4 < frlp.certify(model, n=2).lower <= 1.5


@pytest.mark.long
def test_a_value_may_rest_at_zero_under_a_root(few_starts):
    model, a, b = with_scalars("ab")
    model.require("cost", frlp.sqrt(a) + frlp.sqrt(b) <= 0.9)
    model.maximize(a * (1 + b) + a * a)
    assert 0 <= 0.81 + 0.81**2 - frlp.certify(model).lower < 1e-4


@pytest.mark.long
def test_the_rest_is_searched_when_a_function_is_given(few_starts):
    model = Model("given")
    g, h = (model.function(name, bounds=(0, 1)) for name in "gh")
    p, q = model.points("p", "q")
    model.require("above", g(p) * g(q) >= h(p) * h(q))
    model.require("pinned", integral(lambda y: g(y) * g(y), 0, p) + 2 * p >= g(p))
    model.satisfy()
    result = frlp.certify(model, n=2, functions={"h": ([0, 0.5, 1], [0, 0, 0.5])})
    assert result.verdict == "proved", result.reason
    assert result.functions["g"](Fraction(0)) == 0
