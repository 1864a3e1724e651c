"""Multiplying a row, an unknown or the objective by a constant changes no digit that matters."""

import json
import math
from copy import deepcopy
from fractions import Fraction as F
from random import Random

import pytest

import frlp
from frlp import Model, e, integral, sqrt
from frlp._plots.functions import certified_figure
from frlp_certify import standalone
from frlp_models.statement.bound_text import bracket_decimals
from support.paths import CASES, ROOT
from support.rescaling import any_factor, certified, rescaled
from support.seeds import seeds

RATIO = 1 - 1 / math.e
SCALE = CASES / "scale"
MODELS = ROOT / "examples" / "models"


def assert_both_checkers_prove(result, path, capsys):
    result.save(path / "proof.json")
    assert frlp.verify(path / "proof.json").verdict == "proved"
    assert standalone.main([str(path / "proof.json"), str(10**8)]) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("proved")


def bipartite(most=1, one=1, ratio_bounds=(None, None)):
    model = Model("bipartite")
    g = model.function("g", monotone="nondecreasing", bounds=(0, most))
    ratio, p = model.scalar("ratio", bounds=ratio_bounds), model.point("p")
    model.require("u", integral(g, 0, p) + one - g(p) >= ratio)
    model.require("v", integral(g, 0, 1) >= ratio)
    model.maximize(ratio)
    return model, g, ratio, p


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("tiny-row", RATIO),
        ("huge-row", RATIO),
        ("tiny-objective", RATIO / 10**6),
        ("large-optimum", RATIO * 10**9),
        ("cancellation", 3.208222246),
        ("tangent", 1),
    ],
)
@pytest.mark.long
def test_a_case_is_proved_near_its_optimum(name, optimum, tmp_path, capsys):
    result = frlp.certify(SCALE / f"{name}.py", n=40)
    assert optimum * (1 - 1e-4) < result.lower <= optimum
    assert_both_checkers_prove(result, tmp_path, capsys)
    assert frlp.solve(SCALE / f"{name}.py", n=40).objective == pytest.approx(optimum, 1e-4, 0)


@pytest.mark.parametrize("seed", seeds(8, quick=[0]))
def test_factors_move_no_bound(seed):
    model = ["online-bipartite", "water-filling", MODELS / "ski_rental.py", MODELS / "tent.py"][
        seed % 4
    ]
    random = Random(seed)
    subject, gain = rescaled(model, lambda: any_factor(random))
    plain, other = frlp.certify(model, ceiling=True), certified(subject, ceiling=True)
    assert abs(other.lower / gain / plain.lower - 1) < 2e-5
    assert abs(other.upper / gain / plain.upper - 1) < 2e-5


def test_powers_of_ten_move_no_digit_and_slopes_get_their_weights(tmp_path, capsys):
    random = Random(0)
    subject, gain = rescaled(MODELS / "growth.py", lambda: F(10) ** random.randint(-9, 9))
    plain = frlp.certify(MODELS / "growth.py", n=8, ceiling=True)
    other = certified(subject, n=8, ceiling=True)
    assert abs(other.lower / gain - plain.lower) + abs(other.upper / gain - plain.upper) < 1e-9
    assert_both_checkers_prove(other, tmp_path, capsys)


@pytest.mark.parametrize(
    ("most", "one", "ratio_bounds"),
    [(10**9, 1, (None, None)), (1, F(1, 10**12), (0, 1)), (None, 10**9, (None, None))],
)
def test_a_loose_bound_is_not_taken_for_a_size(most, one, ratio_bounds):
    result = frlp.certify(bipartite(most, one, ratio_bounds)[0], n=16, ceiling=True)
    assert RATIO - 3e-4 < result.lower / one < RATIO < result.upper / one < RATIO + 3e-4


def test_nor_is_an_idle_row_or_a_penalty():
    model, g, ratio, p = bipartite()
    x = model.scalar("x", bounds=(0, 1))
    model.require("idle", g(p) <= 10**12)
    model.require("positive", g(p) >= ratio / 10**9)
    model.require("u", integral(g, 0, p) + 1 - g(p) + 10**6 * (x - 1) >= ratio, replace=True)
    result = frlp.certify(model, n=16, ceiling=True)
    assert RATIO - 3e-4 < result.lower < RATIO < result.upper < RATIO + 3e-4


@pytest.mark.parametrize("value", ["123456.789013", "12345", "2/3000000000"])
def test_an_exact_optimum_stays_exact(value):
    model = Model("exact")
    x = model.scalar("x")
    model.require("cap", x <= F(value))
    model.maximize(x)
    assert frlp.certify(model).lower == F(value)


def test_given_functions_and_a_ratio_are_in_the_users_units():
    tiny = F(1, 10**9)
    model = bipartite(tiny, tiny)[0]
    assert frlp.certify(model, functions={"g": ([0, 1], [0, tiny])}).lower == tiny / 2
    assert frlp.certify(model, n=4, ratio=(1 - 1 / e) * tiny * F("0.996")).verdict == "proved"
    assert frlp.certify(model, n=4, ratio=F("0.64") * tiny, ceiling=True).verdict == "refuted"
    assert frlp.certify(model, n=2, ratio=F("0.6") * tiny, short=True).lower == F("0.6") * tiny
    assert frlp.solve(model, n=4).functions["g"](1) == pytest.approx(1e-9, 1e-2, 0)


def test_a_scale_inside_a_formula_or_under_a_tangent():
    model = Model("inside")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("cap", g(p) <= sqrt((1 + p) / 10**18))
    model.maximize(integral(g, 0, 1))
    assert 0 < (2**1.5 - 1) * 2 / 3 - frlp.certify(model, n=8).lower * 10**9 < 3e-4

    model = Model("under")
    g, r = model.function("g", bounds=(10**7, 10**8)), model.scalar("r")
    model.require("cost", (1 + (p := model.point("p"))) / g(p) <= r)
    model.require("budget", integral(g, 0, 1) <= 5 * 10**7)
    model.minimize(r)
    assert 0 <= frlp.certify(model, n=8).upper * 10**8 - 3 < 0.05


def test_a_weight_is_per_unit_of_the_users_row():
    full, total = frlp.explain(SCALE / "explain-scaled.py", n=24).constraints
    assert full.weight * 10**8 == pytest.approx(RATIO, 1e-2)
    assert total.weight == pytest.approx(1 - RATIO, 1e-2)


def test_a_tiny_optimum_is_explained_with_its_bounds():
    model = Model("tiny")
    g = model.function("g", bounds=(0, F(1, 10**6)))
    model.maximize(integral(g, 0, 1) / 10**6)
    explanation = frlp.explain(model, n=4)
    assert "at about 1e-12" in explanation.opening()
    assert [(c.name, c.weight) for c in explanation.shown] == [
        ("g <= 1/1000000", pytest.approx(1e-6, 1e-6, 0))
    ]


def test_digits_of_a_constant_that_are_not_there_are_not_proved(tmp_path, capsys):
    path = SCALE / "cancellation.py"
    assert frlp.certify(path, ratio="3.208222247").verdict == "refuted"
    certificate = deepcopy(frlp.certify(path).certificate)
    certificate["scalars"]["a"] = certificate["claim"]["lower"] = "3208222247/1000000000"
    (tmp_path / "more.json").write_text(json.dumps(certificate))
    assert standalone.main([str(tmp_path / "more.json"), str(10**8)]) == 1


@pytest.mark.parametrize(
    ("value", "lower", "upper"),
    [
        (F(2, 3), "0.6666666666", "0.6666666667"),
        (F(2, 3 * 10**12), "0.0000000000006666666666", "0.0000000000006666666667"),
        (F(-2 * 10**9, 3), "-666666666.6667", "-666666666.6666"),
        (F(2 * 10**15, 3), "666666666666666", "666666666666667"),
    ],
)
def test_a_bound_is_printed_with_its_digits_and_rounded_outward(value, lower, upper):
    assert bracket_decimals(value, value) == (lower, upper)


@pytest.mark.parametrize("size", [10**9, pytest.param(F(1, 10**12), marks=pytest.mark.long)])
def test_a_plot_shows_its_whole_title(size):
    figure = certified_figure(frlp.certify(bipartite(size, size)[0], n=4, ceiling=True))
    figure.draw_without_rendering()
    title = figure.texts[0].get_window_extent()
    assert 0 < title.x0 < title.x1 < figure.bbox.width
