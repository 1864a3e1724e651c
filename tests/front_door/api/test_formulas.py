"""Known formulas and constants, as a user writes them."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

import frlp
from frlp import InputError, Model, derivative, exp, integral, log, maximum, minimum, sqrt
from frlp._api.subjects import load_subject
from frlp_certify import standalone
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.bernstein_rows import BernsteinRows, fits_in_memory
from support.paths import CASES

COVER = 1.9007616973416452  # 1 + f(0), for the model's own f


def proved_by_both(result, tmp_path):
    result.save(path := tmp_path / "certificate.json")
    return result.verdict == "proved" and standalone.main([str(path)]) == 0


def gain(**shape):
    model = Model("gain")
    g, p, ratio = (
        model.function("g", **{"bounds": (0, 1), **shape}),
        model.point("p"),
        model.scalar("ratio"),
    )
    model.require("full", integral(g, 0, p) + 1 - g(p) >= ratio)
    model.require("total", integral(g, 0, 1) >= ratio)
    model.maximize(ratio)
    return model


def below(formula):
    model = Model("below")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("cap", g(p) <= formula(p))
    model.maximize(integral(g, 0, 1))
    return model


@pytest.mark.parametrize(
    ("name", "value"),
    [("regret", 1 / math.e), ("warm-up", 5 / 4 - math.exp(-1 / 2)), ("cover", COVER)],
)
@pytest.mark.long
def test_a_published_formula_is_proved_from_the_right_side(tmp_path, name, value):
    result = frlp.certify(CASES / "models" / f"{name}-formula.py")
    loss = value - result.lower if name == "warm-up" else result.upper - value
    assert 0 <= loss < 1e-6
    assert proved_by_both(result, tmp_path)


@pytest.mark.parametrize(
    ("formula", "area"),
    [
        pytest.param(lambda p: log(2 - p), 2 * math.log(2) - 1, marks=pytest.mark.long),
        (lambda p: abs(3 * p - 1) / 2, 5 / 12),
        pytest.param(sqrt, 2 / 3, marks=pytest.mark.long),
        pytest.param(lambda p: p**1.5, 2 / 5, marks=pytest.mark.long),
        pytest.param(lambda p: (1 - p) ** 2.5, 2 / 7, marks=pytest.mark.long),
        pytest.param(lambda p: p ** (1 / 12), 12 / 13, marks=pytest.mark.long),
        pytest.param(lambda p: maximum(0, 1 + log(p)), 1 / math.e, marks=pytest.mark.long),
    ],
)
def test_a_function_is_found_below_a_formula_that_meets_its_bound(tmp_path, formula, area):
    result = frlp.certify(below(formula), 16)
    assert 0 < area - result.lower < 0.025
    assert proved_by_both(result, tmp_path)


@pytest.mark.parametrize(
    ("formula", "shape", "value"),
    [
        (sqrt, {"monotone": "increasing", "concave": True}, 1 - math.sqrt(2) / 3),
        pytest.param(
            lambda x: x**1.5,
            {"monotone": "increasing", "convex": True},
            0.4,
            marks=pytest.mark.long,
        ),
        (lambda x: 1 / (2 - x), {"monotone": "increasing", "slope": (0, 1)}, 0.5),
        (lambda x: minimum(1, 2 * x), {"slope": (0, 2), "concave": True}, 0.25),
    ],
)
def test_a_formula_may_be_given_for_a_function(formula, shape, value):
    assert 0 <= value - frlp.certify(gain(**shape), functions={"g": formula}).lower < 1e-8


@pytest.mark.parametrize(
    ("formula", "shape", "cause"),
    [
        (lambda x: abs(x - 0.999), {"monotone": "nonincreasing"}, "to be nonincreasing"),
        (lambda x: minimum(1, 2 * x), {"monotone": "increasing"}, "strictly increasing"),
        (
            lambda x: ((x - 0.5) ** 2) ** 1.5 + (x - 0.5) ** 3,
            {"monotone": "increasing"},
            "increasing",
        ),
        (sqrt, {"slope": (0, 1000)}, "bounds on the slope"),
        (lambda x: minimum(1, 2 * x), {"slope": (0.001, None)}, "bounds on the slope"),
        (sqrt, {"convex": True}, "to be convex"),
        (lambda x: minimum(1, 2 * x), {"convex": True}, "to be convex"),
        (lambda x: sqrt((x - 0.5) ** 2), {"concave": True}, "to be concave"),
        (lambda x: (2 - x) * abs(x - 0.5), {"convex": True}, "to be convex"),
        (lambda x: 1 + -1 * abs(x - 0.5), {"convex": True}, "to be convex"),
        (lambda x: 0.5, {"monotone": "increasing"}, "is constant"),
        (log, {}, r"log\(\w\) is not defined at \w = 0"),
    ],
)
def test_a_given_formula_must_have_the_declared_shape(formula, shape, cause):
    with pytest.raises(InputError, match=cause):
        frlp.certify(gain(**shape), functions={"g": formula})


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [(lambda x: log(2 + x) / 2, "proved"), (lambda x: sqrt(2 - x) / 2, "refuted")],
)
def test_the_derivative_of_a_given_formula(formula, verdict):
    model = Model("slope")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("rises", derivative(g)(p) >= F(1, 7))
    model.maximize(g(0))
    assert frlp.certify(model, functions={"g": formula}).verdict == verdict


def test_the_floats_of_a_candidate_are_taken_as_they_are():
    knots = [i / 7 for i in range(8)]
    values = [math.exp(x - 1) for x in knots]
    table = frlp.certify(gain(), functions={"g": (knots, values)}).certificate["functions"]["g"]
    assert table["knots"][1] == "1/7"
    assert [float(F(value)) for value in table["values"]] == values
    with pytest.raises(InputError, match="nan"):
        frlp.certify(gain(), functions={"g": ([0, 1], [0, math.nan])})


def test_a_candidates_float_beside_a_short_decimal_is_that_decimal():
    values = [1 - 0.606531, 1 - 0.367879]
    table = frlp.certify(gain(), functions={"g": ([0, 1], values)}).certificate["functions"]["g"]
    assert list(map(F, table["values"])) == [F("0.393469"), F("0.632121")]


def test_a_formula_for_a_function_under_a_rewrite_needs_no_auxiliary(tmp_path):
    model = Model("inverse")
    f = model.function("f", bounds=(1, 2))
    model.minimize(integral(lambda x: 1 / f(x), 0, 1))
    result = frlp.certify(model, functions={"f": lambda x: 1 + x})
    assert 0 <= result.upper - math.log(2) < 1e-8
    assert not result.functions
    assert proved_by_both(result, tmp_path)
    with pytest.raises(InputError, match="has no function 'inverse'"):
        frlp.certify(model, functions={"inverse": ([0, 1], [1, 1]), "f": lambda x: 1 + x})


def test_a_formula_for_a_function_inside_a_minimum_gets_an_auxiliary(tmp_path):
    """The least of 1/(2 − y) and t has the integral log(2t) + t·(1/t − 1)."""
    model = Model("capped")
    g, t = (
        model.function("g", monotone="nondecreasing", bounds=(0, 1)),
        model.scalar("t", bounds=(0, 2 / 3)),
    )
    model.maximize(integral(lambda y: minimum(g(y), t), 0, 1))
    result = frlp.certify(model, 24, functions={"g": lambda y: 1 / (2 - y)})
    assert 0 <= math.log(4 / 3) + 1 / 3 - result.lower < 1e-3
    assert proved_by_both(result, tmp_path)


@pytest.mark.parametrize(
    ("root", "cause"), [(np.cbrt, "frlp has no cbrt"), (math.sqrt, "^y is symbolic")]
)
def test_another_librarys_root_is_refused_in_plain_words(root, cause):
    with pytest.raises(InputError, match=cause):
        frlp.certify(gain(), functions={"g": lambda y: root(y)})


def cube_below(formula):
    model = Model("cube")
    h, (p, q, r) = model.function("h", arity=3, bounds=(0, 1)), model.points("p", "q", "r")
    model.require("below", h(p, q, r) <= formula(r))
    model.maximize(h(0, 0, 1))
    return model


@pytest.mark.long
def test_a_function_of_three_arguments_may_touch_a_formula():
    assert frlp.certify(cube_below(lambda r: exp(r - 1)), 2).lower == 1


def test_a_fine_cube_goes_without_the_rows_that_would_not_fit_in_memory():
    (below,) = load_subject(cube_below(lambda r: exp(r - 1))).statement.inequalities
    origins = [BernsteinRows(below, True).origins(Grid.even(cells), {}) for cells in (4, 24)]
    assert [fits_in_memory(origin) for (origin,) in origins] == [True, False]


def test_constants_are_exact(tmp_path):
    model = Model("constants")
    c, ratio = model.parameter("c", 0.1), model.scalar("ratio", bounds=(0, sqrt(2)))
    model.require("cap", ratio <= (1 - c) ** 25 + 2**-18)
    model.maximize(ratio)
    exact = F(9, 10) ** 25 + F(1, 2**18)
    assert proved_by_both(frlp.certify(model, ratio=exact), tmp_path)
    assert frlp.certify(model, ratio=exact + F(1, 10**40)).verdict == "refuted"


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [("2 - sqrt(2)", "proved"), ("ln(2)", "refuted"), ("2^(-2/3)", "proved"), ("2**-18", "proved")],
)
def test_a_ratio_may_be_the_text_of_a_formula(ratio, verdict):
    assert (
        frlp.certify(gain(), functions={"g": lambda x: exp(x - 1)}, ratio=ratio).verdict == verdict
    )


@pytest.mark.parametrize("formula", [sqrt, lambda p: 1 / (1 + p), lambda p: abs(p - 0.5)])
def test_the_coq_export_refuses_a_formula_by_name(cli, formula):
    frlp.certify(below(lambda p: 2 + formula(p)), 1).save("c.json")
    run = cli("export", "c.json", "-o", "c.v")
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert "does not cover sqrt" in run.err or "does not cover a known formula in 'cap'" in run.err
