"""A user's functions are certified exactly as given."""

import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import Model, exp, integral


def certify(cli, table, *more):
    return cli("certify", "lemma-4.4", "--functions", table, "--json", *more)


def test_the_best_ratio_is_found_between_the_knots(cli, cases):
    clean = certify(cli, cases / "between-the-knots.csv")
    assert F("0.592034") < F(clean.json["lower"]) < F("0.592035")
    assert certify(cli, cases / "from-a-spreadsheet.csv").json == clean.json
    assert certify(cli, cases / "between-the-knots.csv", "--ratio", "0.592").code == 0
    beyond = F(clean.json["lower"]) + F(1, 10**9)
    assert certify(cli, cases / "between-the-knots.csv", "--ratio", beyond).code == 1


def test_a_ratio_that_holds_at_every_knot_is_refuted_between_them(cli, cases):
    run = certify(cli, cases / "between-the-knots.csv", "--ratio", "0.5925")
    assert (run.code, run.json["verdict"], run.json["lower"]) == (1, "refuted", None)
    assert any((20 * F(x)).denominator > 1 for x in run.json["counterexample"]["at"].values())


def test_the_identity_gives_one_half(cli, cases):
    assert 0 <= F(1, 2) - F(certify(cli, cases / "identity.csv").json["lower"]) <= 1e-9
    assert certify(cli, cases / "identity.csv", "--ratio", "0.5").code in (0, 3)


def test_a_flat_piece_is_refuted_and_not_repaired(cli, cases):
    run = certify(cli, cases / "flat.csv")
    assert run.code == 1
    assert "h is strictly increasing" in run.json["reason"]
    assert "[0, 1/4]" in run.json["reason"]


@pytest.mark.long
def test_the_functions_that_a_table_lacks_are_solved_for():
    coarse = frlp.certify("lemma-3.6", 7)
    g = coarse.functions["g"]
    result = frlp.certify("lemma-3.6", 24, functions={"g": (g.knots, g.values)})
    assert coarse.lower < result.lower < F("0.5693")
    assert result.functions["g"] == g
    assert len(result.functions["f"].knots) == 25


@pytest.mark.parametrize(
    "model", ["lemma-4.4", pytest.param("history-pricing", marks=pytest.mark.long)]
)
def test_exported_functions_certify_again(cli, model):
    first = cli("certify", model, "-n", 3, "-o", "c.json", "--json").json["lower"]
    assert cli("export", "c.json", "-o", "c.csv").code == 0
    for source in "c.csv", "c.json":
        again = cli("certify", model, "--functions", source, "--json").json["lower"]
        assert 0 <= F(again) - F(first) < 1e-4


def test_the_classic_gain_function_gives_its_known_ratios():
    classic = {"g": lambda y: exp(y - 1)}
    assert 0 < 1 - 1 / math.e - frlp.certify("online-bipartite", functions=classic).lower < 1e-7
    assert 0.55417 < frlp.certify("water-filling", functions=classic).lower < 0.55418


def test_a_model_may_have_only_a_scalar():
    model = Model("formula")
    ratio, theta = model.scalar("ratio"), model.point("theta")
    model.require("c", integral(lambda y: exp(y - 1), 0, theta) + 1 - exp(theta - 1) >= ratio)
    model.maximize(ratio)
    assert 0 < 1 - 1 / math.e - frlp.certify(model).lower < 1e-7


@pytest.mark.parametrize(
    ("formula", "failure"),
    [(lambda y: exp(y), "g: upper bound"), (lambda y: 1 - y, "nondecreasing")],
)
def test_a_formula_must_have_the_declared_shape(formula, failure):
    result = frlp.certify("online-bipartite", functions={"g": formula})
    assert result.verdict == "refuted"
    assert failure in result.reason


def test_a_ratio_with_a_varying_factor_is_found_too():
    model = Model("varying")
    h, ratio, p = model.function("h", bounds=(0, 1)), model.scalar("ratio"), model.point("p")
    model.require("c", h(p) >= ratio * p)
    model.maximize(ratio)
    result = frlp.certify(model, functions={"h": ([0, 0.25, 1], [0, 0.125, 1])})
    assert 0 <= F(1, 2) - result.lower < 1e-8


@pytest.mark.parametrize(
    ("functions", "cause"),
    [
        ({"k": ([0, 1], [0, 1])}, "no function 'k'"),
        ({"h": ([0, 0.5], [0, 1])}, "end at 1"),
        ({"h": ([0, 1], [[0, 1], [0, 1]])}, "takes 1 argument"),
        ({"h": 3}, "formula or"),
        ({"h": lambda y: 1}, "strictly monotone"),
        ([1, 2], "path of a table"),
    ],
)
def test_bad_functions_are_refused(functions, cause):
    with pytest.raises(frlp.InputError, match=cause):
        frlp.certify("lemma-4.4", functions=functions)
