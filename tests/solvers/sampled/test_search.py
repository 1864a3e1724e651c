"""General lemmas with optima that are known, from the model to the checker's verdict."""

from fractions import Fraction
from math import e, exp, log

import numpy as np
import pytest

import frlp
from frlp import Model, integral
from frlp_models.base.budget import Budget
from frlp_solvers.binding.slacks import sampled_slacks
from support.paths import model_file

IDENTITY = [0, 1], [0, 1]


def with_function(**shape):
    model = Model("general")
    return model, model.function("g", **shape), *model.points("p", "q")


def under_a_kernel(row=1, objective=1):
    """As g is convex, the best is g = 1 − y, whose integrals are least at p = 0."""
    model, g, p, _ = with_function(bounds=(0, 1), convex=True)
    ratio = model.scalar("ratio")
    model.require("end", g(1) <= 0)
    gain = integral(lambda y: g(y) * (1 + frlp.log(1 + p * y)), 0, 1)
    model.require("gain", row * objective * gain >= row * ratio)
    model.maximize(ratio)
    return model


def under_a_product():
    """On pq = t the right side is least at p = q, so the best is 1 + t²."""
    model, g, p, q = with_function(bounds=(0, 2))
    model.require("below", g(p * q) <= p * p + q * q + (1 - p * q) ** 2)
    model.maximize(integral(g, 0, 1))
    return model


@pytest.mark.parametrize(
    ("name", "table", "optimum"),
    [
        ("contention", None, (e**4 - 4 * e**3 + e**2 + 20 * e - 22) / (4 * e**2)),
        pytest.param("zero-over-zero", None, 1 / e, marks=pytest.mark.long),
        pytest.param("blind_strategy", "blind-line.csv", 0.6572410038, marks=pytest.mark.long),
    ],
)
def test_only_the_objective_is_left(cases, name, table, optimum):
    folder = cases / "formulas"
    result = frlp.certify(model_file(name), functions=table and folder / table)
    assert optimum - 1e-6 < result.lower <= optimum


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "table", "least"),
    [
        ("defined-where-used", None, 1 + log(2) - 1e-4),
        ("oblivious_dicut", "oblivious-P.csv", 0.4856),
    ],
)
def test_knots_are_placed(cases, name, table, least):
    folder = cases / "formulas"
    result = frlp.certify(model_file(name), functions=table and folder / table)
    assert least <= result.lower <= least + 1e-4


@pytest.mark.long
@pytest.mark.parametrize(("row", "objective"), [(10**9, 1), (1e-9, 1e-6)])
def test_scale_does_not_matter(row, objective):
    result = frlp.certify(under_a_kernel(row, objective), n=2)
    assert 0.5 - 2e-5 < result.lower / objective <= 0.5


@pytest.mark.long
def test_a_ratio_is_all_that_is_proved():
    assert frlp.certify(under_a_kernel(), n=2, ratio=0.4).lower == Fraction(2, 5)
    assert frlp.certify(under_a_kernel(), n=2, ratio=0.6).verdict == "undecided"


def test_a_constraint_that_the_objective_cannot_mend():
    # The chords of 1 + t² must sink by h²/4 to stay below it, and they lie h²/6 above it.
    assert frlp.solve(under_a_product(), n=4).objective == pytest.approx(4 / 3 - 1 / 192, abs=1e-5)


def test_an_equality_is_met_exactly():
    model, g, p, _ = with_function(bounds=(0, 1))
    model.require("mirror", g(p) + g(1 - p) == 1)
    model.require("below", g(p * p) <= 0.3 + p * p / 2)
    model.maximize(integral(lambda y: g(y) * (1 - y), 0, 1))
    g = frlp.certify(model, n=3).functions["g"]
    assert [g(x) + g(1 - x) for x in g.knots] == [1] * 4


def test_a_value_that_the_constraints_pin_is_exact():
    model, g, p, _ = with_function(bounds=(0, 1))
    model.require("above", g(p * p) >= (1 - p) / 3)
    model.require("below", g(p) <= (1 + 2 * p) / 3)
    model.maximize(g(1))
    assert frlp.certify(model, n=2).functions["g"](Fraction(0)) == Fraction(1, 3)


def test_two_scalars_in_a_minimum():
    model = Model("plane")
    a, b, (p, q) = model.scalar("a"), model.scalar("b"), model.points("p", "q")
    model.require("above", a + b * (p + q) >= frlp.exp(p * q))
    model.minimize(a + b)
    assert 0 <= frlp.certify(model).upper - (1 + e) / 2 < 2e-6


def test_an_argument_that_is_given_on_another_domain():
    model, g, p, _ = with_function(bounds=(0, 9), domain=(1, 3))
    h = model.function("h", bounds=(1, 3))
    model.require("above", g(h(p)) >= 2 * p)
    model.minimize(integral(g, 1, 3))
    result = frlp.certify(model, n=2, functions={"h": ([0, 1], [1, 3])})
    assert 2 <= result.upper < 2 + 1e-4


def test_a_quotient_of_given_functions():
    model, g, _, _ = with_function(bounds=(0, 1))
    model.maximize(
        integral(lambda y: g(y) ** 2 * g(y * y), 0, 1) / integral(lambda y: frlp.exp(g(y)), 0, 1)
    )
    assert 0 <= 0.2 / (e - 1) - frlp.certify(model, functions={"g": IDENTITY}).lower < 1e-7


@pytest.mark.long
@pytest.mark.parametrize(
    ("term", "optimum"),
    [
        (lambda g, y: ((1 - y) ** 2 * g(y)) ** (1 / 3), 0.5 ** (2 / 3)),  # by Hölder
        (lambda g, y: -((1 + y) ** 2) / g(y), -9 / 4),  # likewise
    ],
)
def test_tangents_of_a_concave_integral(term, optimum):
    model, g, _, _ = with_function(bounds=(0, 4))
    model.require("budget", integral(g, 0, 1) <= 1)
    model.maximize(integral(lambda y: term(g, y), 0, 1))
    assert frlp.solve(model, n=3).objective == pytest.approx(optimum, abs=2e-5)


def test_a_slack_that_is_curved_in_the_objective():
    model = Model("curved")
    ratio, (p, q) = model.scalar("ratio"), model.points("p", "q")
    model.require("below", frlp.exp(ratio * p * q + ratio) <= 2 + p)
    model.maximize(ratio)
    assert 0 <= log(3) / 2 - frlp.certify(model).lower < 1e-6


def test_a_short_fraction_is_claimed_exactly():
    model, g, p, _ = with_function(bounds=(0, 1))
    ratio = model.scalar("ratio")
    model.require("square", g(p) * g(p) + Fraction(1, 3) >= ratio)
    model.maximize(ratio)
    assert frlp.certify(model, functions={"g": IDENTITY}).lower == Fraction(1, 3)


@pytest.mark.long
@pytest.mark.parametrize("has_a_scalar", [False, True])
def test_a_dip_that_only_the_checker_sees_is_then_searched(has_a_scalar):
    model = Model("dip")
    ratio, (p, q) = model.scalar("ratio"), model.points("p", "q")
    height = model.scalar("height", bounds=(0, 1)) if has_a_scalar else 1
    dip = frlp.exp(-4 * 10**6 * ((p - 0.3175) ** 2 + (q - 0.7225) ** 2))
    model.require("dip", height + (p + q) / 10 - dip >= ratio)
    model.maximize(ratio)
    assert 0.104 - 1e-5 < frlp.certify(model).lower <= 0.104


def test_given_functions_that_fail_are_refuted():
    model, g, p, q = with_function(bounds=(0, 1))
    ratio, other = model.scalar("ratio"), model.function("other", bounds=(0, 1))
    model.require("given", g(p) * g(q) <= 0.5)
    model.require("gain", other(p) * g(p) + 0.25 >= ratio)
    model.maximize(ratio)
    for functions in {"g": IDENTITY}, {"g": IDENTITY, "other": IDENTITY}:
        result = frlp.certify(model, n=2, functions=functions)
        assert (result.verdict, result.counterexample.name) == ("refuted", "given")


def test_a_ratio_is_refuted_only_if_no_better_one_could_pass():
    model, g, p, _ = with_function(bounds=(0, 1))
    ratio = model.scalar("ratio")
    model.require("at most", ratio <= 1 + frlp.exp(g(p) * g(p)))
    model.require("at least", ratio >= g(p) * g(p))
    model.maximize(ratio)
    given = {"g": IDENTITY}
    assert frlp.certify(model, functions=given, ratio=2.5).verdict == "refuted"
    assert frlp.certify(model, functions=given, ratio=0.5).lower > 2 - exp(-12)


@pytest.mark.parametrize(("sign", "is_refuted"), [(1, True), (-1, False)])
def test_whether_a_better_ratio_could_pass_is_decided_exactly(sign, is_refuted):
    model, g, p, _ = with_function(bounds=(0, 1))
    ratio = model.scalar("ratio", bounds=(0, 3))
    cost = 1 + sign * Fraction(1, 10**30) - integral(lambda y: 2 * y, 0, 1)  # floats see only 0
    model.require("it", g(p) * g(p) - 2 >= cost * ratio)
    model.maximize(ratio)
    result = frlp.certify(model, functions={"g": IDENTITY}, ratio=1)
    assert result.verdict == ("refuted" if is_refuted else "undecided")


def test_a_failed_search_is_undecided():
    model, g, p, q = with_function(bounds=(0, 1))
    model.require("idle", g(p) >= 0.1)
    model.require("above", g(p * q) >= p)
    model.require("below", g(p) <= 0.5 + p / 4)
    model.maximize(g(0))
    result = frlp.certify(model, n=2)
    assert result.verdict == "undecided"
    assert '"above" and "below" cannot be met' in result.reason


def test_an_unbounded_search_is_undecided():
    model, g, p, q = with_function(bounds=(0, None))
    model.require("above", g(p * q) >= p)
    model.maximize(g(0))
    assert "seems unbounded" in frlp.certify(model, n=2).reason


def test_the_slack_is_sampled_for_a_picture():
    model, g, p, q = with_function(bounds=(0, 1))
    model.require("product", g(p) * g(q) <= q, where=[p <= q])
    model.satisfy()
    certificate = frlp.certify(model, functions={"g": IDENTITY})._contents
    (slack,) = sampled_slacks(certificate, Budget())
    x, picture = slack.maps.centres, slack.maps.views["p", "q"]
    expected = np.where(x[:, None] <= x, x - x[:, None] * x, np.inf)
    assert picture == pytest.approx(expected)
