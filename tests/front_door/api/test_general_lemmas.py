"""Lemmas that are not linear, from the model to both checkers, and through the other commands."""

import json
import math
import re
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, derivative, exp, integral, log, maximum, minimum, sin, sqrt
from frlp_certify.core.result import Check
from support.lemmas import second_opinion
from support.paths import CASES, SAMPLES, model_file

FORMULAS = CASES / "formulas"
LINE = FORMULAS / "blind-line.csv"
MEAN = SAMPLES.parent / "v3" / "lemma-open-face.json"
E = math.e
IDENTITY = [0, 1], [0, 1]


def example(relation, g=None, h=None):
    model = Model("example")
    g = model.function("g", **{"bounds": (0, 1), **(g or {})})
    h = model.function("h", **{"bounds": (0, 1), **(h or {})})
    ratio = model.scalar("ratio")
    model.require("it", relation(g, h, model.point("p"), ratio))
    model.maximize(ratio)
    return model


@pytest.mark.long
@pytest.mark.parametrize(
    ("case", "functions", "optimum", "within"),
    [
        ("contention", None, (E**4 - 4 * E**3 + E**2 + 20 * E - 22) / (4 * E**2), 1e-6),
        ("zero-over-zero", None, 1 / E, 1e-6),
        ("blind_strategy", LINE, 0.6572410039, 1e-6),
        ("defined-where-used", None, 1 + math.log(2), 1e-4),
    ],
)
def test_a_case_is_proved_near_its_optimum(case, functions, optimum, within):
    result = frlp.certify(model_file(case), functions=functions)
    assert result.verdict == "proved" and optimum - within < result.lower <= optimum
    assert result.certificate["proof"]["enclosed"]


@pytest.mark.long
def test_what_a_table_leaves_linear_is_solved_for():
    result = frlp.certify(model_file("oblivious_dicut"), 4, functions=FORMULAS / "oblivious-P.csv")
    assert 0.47 < result.lower < 0.4858 and set(result.functions) == {"P", "y"}
    assert result.certificate["proof"]["enclosed"] == ["both", "one", "neither"]


def test_a_table_is_a_witness_of_the_lemma_as_it_was_written(tmp_path):
    model = example(lambda g, h, p, ratio: g(h(p)) + (1 - p) * maximum(h(p), 1) >= ratio)
    halves = {"g": IDENTITY, "h": ([0, 1], [0, 0.5])}
    result = frlp.certify(model, functions=halves, ratio=0.49)
    assert [f["name"] for f in result.certificate["statement"]["functions"]] == ["g", "h"]
    assert second_opinion(json.loads(json.dumps(result.certificate)), tmp_path) == "proved"
    failure = frlp.certify(model, functions=halves, ratio=0.51).counterexample
    assert (failure.name, failure.is_constraint) == ("it", True) and failure.at["p"] > F(49, 50)


@pytest.mark.long
def test_a_formula_may_leave_a_linear_lemma_with_a_ceiling():
    model = example(lambda g, h, p, ratio: g(p) * h(p) + (1 - p) / 2 >= ratio)
    result = frlp.certify(model, 2, functions={"g": lambda x: x}, ceiling=True)
    assert result.lower == F(1, 2) <= result.upper and "enclosed" not in result.certificate["proof"]


@pytest.mark.long
def test_a_formula_is_not_used_outside_the_domain_of_its_function():
    model = example(lambda g, h, p, ratio: g(2 * h(p)) >= ratio)
    outside = frlp.certify(model, functions={"g": lambda x: x, "h": ([0, 1], [0.75, 0.75])})
    assert outside.counterexample.name == "argument 1 of g: upper bound"
    assert 0.99 < frlp.certify(model, 1, functions={"g": lambda x: x}).lower <= 1


@pytest.mark.long
def test_a_formula_may_have_two_arguments_and_an_integral():
    def area(x, y):
        return integral(lambda t: exp(-t * t), 0, x) * (1 + y) / 2

    def certified(monotone):
        shape = {"arity": 2, "monotone": monotone}
        model = example(lambda g, h, p, ratio: g(1, p) >= ratio, g=shape)
        return frlp.certify(model, functions={"g": area, "h": IDENTITY})

    half = math.sqrt(math.pi) * math.erf(1) / 4
    assert half - 1e-6 < certified("nondecreasing").lower <= half
    failure = certified(("nondecreasing", "nonincreasing")).counterexample
    assert failure.name == "g is nonincreasing in its second argument"


def test_an_unbounded_formula_cannot_take_a_face_out_of_the_lemma():
    def certified(formula, bounds):
        model = example(lambda g, h, p, ratio: p * g(p) >= ratio, g={"bounds": bounds})
        return frlp.certify(model, functions={"g": formula, "h": IDENTITY}, ratio=0.9)

    with pytest.raises(InputError, match="1/x has no value at x = 0"):
        certified(lambda x: 1 / x, (0, None))
    assert certified(lambda x: 1 / x, (0, 10)).counterexample.name == "g: upper bound"


@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y: sin(1 / x) ** 2,
        lambda x, y: integral(lambda t: sin(t / x) ** 2, 0, 1),
        lambda x, y: x * x / (x * (x + y)),
    ],
)
def test_a_formula_with_no_limit_cannot_take_a_face_out_of_the_lemma(formula):
    model = example(lambda g, h, p, ratio: g(p, 1) >= ratio, g={"arity": 2})
    with pytest.raises(InputError, match="at x = 0, and is not shown to have a limit"):
        frlp.certify(model, functions={"g": formula, "h": IDENTITY})


@pytest.mark.long
def test_a_formula_with_a_limit_may_lack_a_value_on_a_face():
    model = example(lambda g, h, p, ratio: g(p) >= ratio)
    result = frlp.certify(
        model, functions={"g": lambda x: sin(x) / x / 2, "h": IDENTITY}, ratio=0.4
    )
    assert result.verdict == "proved" and '"it" at p = 0' in repr(result)

    shape = {"arity": 2, "slope": (-2, 2)}
    model = example(lambda g, h, p, ratio: g(p, 1) >= ratio, g=shape)
    functions = {"g": lambda x, y: (1 + y) * sin(x) / x / 3, "h": IDENTITY}
    assert frlp.certify(model, functions=functions, ratio=0.5).verdict == "proved"


@pytest.mark.long
def test_an_unbounded_slope_cannot_take_a_face_out_of_the_lemma():
    def certified(relation):
        return frlp.certify(example(relation), functions={"g": sqrt, "h": IDENTITY}, ratio=0.4)

    # At p = 0, any function with a slope there gives 0.
    with pytest.raises(InputError, match="declare both bounds of the slope of g"):
        certified(lambda g, h, p, ratio: sqrt(p) * derivative(g)(p) >= ratio)
    model = example(
        lambda g, h, p, ratio: sqrt(p) * derivative(g)(h(p)) >= ratio, h={"monotone": "increasing"}
    )
    with pytest.raises(InputError, match="is not kept from 0"):
        frlp.certify(model, functions={"g": sqrt, "h": lambda x: x}, ratio=0.4)
    away = certified(lambda g, h, p, ratio: derivative(g)((1 + p) / 2) >= ratio)
    assert away.verdict == "proved"


@pytest.mark.long
@pytest.mark.parametrize("power", [1, 3])
def test_a_formula_must_keep_the_denominator_of_an_objective_positive(power):
    model = Model("quotient")
    g = model.function("g", bounds=(-1, 1))
    model.maximize((g(1) ** power - 1) / g(1))  # it is at most 0 if g(1) is positive
    assert frlp.certify(model, functions={"g": lambda x: x}).lower == 0
    negative = frlp.certify(model, functions={"g": lambda x: -x / 2})
    assert negative.counterexample.name == "the objective's denominator is positive"


def test_a_formula_must_be_defined_though_only_its_derivative_is_used(tmp_path):
    model = example(lambda g, h, p, ratio: derivative(g)(p) >= ratio, g={"bounds": (None, None)})
    with pytest.raises(InputError, match=r"'g is defined': log\(x - 2\) is not defined"):
        frlp.certify(model, functions={"g": lambda x: log(x - 2), "h": IDENTITY})
    functions = {"g": lambda x: integral(lambda t: 1 / (1 + t * t), 0, x), "h": IDENTITY}
    result = frlp.certify(model, functions=functions, ratio=0.49)
    assert second_opinion(json.loads(json.dumps(result.certificate)), tmp_path) == "proved"


def test_given_functions_need_no_equation_that_a_search_could_meet():
    model = Model("growth")
    g, p = model.function("g", bounds=(1, 3)), model.point("p")
    model.require("growth", derivative(g)(p) == g(p))
    model.maximize(g(0))
    assert frlp.certify(model, functions={"g": exp}).lower == 1
    assert frlp.certify(model, functions={"g": ([0, 1], [1, 2])}).verdict == "refuted"


def test_a_minimum_may_stand_on_the_smaller_side():
    model = example(lambda g, h, p, ratio: minimum(g(p), h(p)) + ratio <= 1)
    crossing = {"g": IDENTITY, "h": ([0, 1], [1, 0])}
    assert 0.5 - 1e-6 < frlp.certify(model, functions=crossing).lower <= 0.5


def test_a_ratio_fixes_an_objective_that_stands_in_any_term():
    model = example(lambda g, h, p, ratio: log(1 + ratio**2) <= 1 + g(p) * h(p))
    functions = {"g": IDENTITY, "h": IDENTITY}
    assert frlp.certify(model, functions=functions, ratio=1.3).verdict == "proved"
    assert frlp.certify(model, functions=functions, ratio=1.32).verdict != "proved"


@pytest.mark.parametrize(("end", "verdict"), [(1, "proved"), (-1, "refuted")])
def test_the_divisor_of_an_objective_must_be_positive(end, verdict):
    model = Model("quotient")
    g = model.function("g", bounds=(-1, 1))
    model.maximize(g(1) ** 3 / g(1))
    assert frlp.certify(model, functions={"g": ([0, 1], [0, end])}, ratio=0.9).verdict == verdict


def test_an_undecided_check_gives_its_place_and_its_slack():
    check = Check("it", "undecided", F(1, 8), {"p": F(1, 3)}, is_constraint=True)
    assert check.sentence() == '"it" was not shown at p = 1/3, where the least slack seen is 0.125'


@pytest.mark.parametrize(
    "command",
    [
        ["explain", MEAN],
        ["export", MEAN, "-o", "Mean.v"],
        ["export", FORMULAS / "zero-over-zero.py", "-o", "mean.lp"],
        ["certify", FORMULAS / "zero-over-zero.py", "--ceiling"],
        ["certify", FORMULAS / "zero-over-zero.py", "--gap", "0.1"],
        ["certify", FORMULAS / "zero-over-zero.py", "--ratio", "0.3", "--short"],
    ],
)
def test_what_needs_a_linear_lemma_names_the_term(cli, command):
    run = cli(*command)
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert "needs a linear lemma, and (exp(-x) - exp(-y))/(y - x) in 'mean'" in run.err


@pytest.mark.long
def test_every_printing_says_which_face_is_left_out(cli):
    assert "with x < y (not claimed at x = y)" in cli("verify", MEAN).out
    assert cli("verify", MEAN, "--json").json["notes"] == ['not claimed: "mean" at x = y']
    assert "is not claimed at x = y" in frlp.verify(MEAN)._repr_html_()
    for name in "mean.md", "mean.tex", "mean.html":
        assert cli("report", MEAN, "-o", name).code == 0
        assert re.search(r"\(not.{1,24}claimed.{1,24}at", Path(name).read_text())
    assert "&lt;</mo>" in Path("mean.html").read_text()
    assert repr(frlp.verify(MEAN)).endswith('; not claimed: "mean" at x = y')
    assert 'not claimed: "mean" at x = y' in frlp.plot(MEAN, slack=True).get_suptitle()


@pytest.mark.long
def test_a_sweep_says_which_face_is_left_out():
    model = Model("swept")
    c, ratio, p = model.parameter("c", 1), model.scalar("ratio"), model.point("p")
    model.require("it", (exp(c * p) - 1) / p >= ratio)
    model.maximize(ratio)
    sweep = frlp.sweep(model, over={"c": [1, 2]})
    assert 'not claimed: "it" at p = 0' in frlp.plot(sweep).get_suptitle()
    assert "not claimed" in sweep._repr_html_()


@pytest.mark.long
def test_solve_and_sweep_take_a_lemma_that_needs_nothing_given():
    model = Model("swept")
    c, ratio, (p, q) = model.parameter("c", 1), model.scalar("ratio"), model.points("p", "q")
    model.require("it", exp(-c * p * q) >= ratio)
    model.maximize(ratio)
    assert frlp.solve(model).objective == pytest.approx(1 / E)
    for value, result in frlp.sweep(model, over={"c": [1, 2]}).items():
        assert math.exp(-value) - 1e-6 < result.lower <= math.exp(-value)
