"""Functions for models whose formulas decay, have corners, or weight an integral."""

import json
import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import Model, derivative, e, exp, integral, sqrt
from frlp_certify import standalone


def test_a_bound_that_decays_below_the_solvers_error_is_met():
    """It falls to 1e-9. The optimum is that on the half-line, 0.593608, to those digits."""
    model, c = Model("decaying"), (4 - 2 * sqrt(3)) / 3
    a = model.function("a", bounds=(0, None))
    b = model.function("b", bounds=(0, None), monotone="nonincreasing")
    ratio, p = model.scalar("ratio"), model.point("p")
    density = derivative(lambda y: -exp(-y - y**2 / 2 - c * y**3))
    model.require("split", a(p) + b(p) <= density(4 * p))
    model.require("feasible", 4 * integral(a, 0, p) + b(p) >= ratio)
    model.maximize(ratio)
    assert 0.592 < frlp.certify(model, 30).lower < 0.593608


def with_weight(weight):
    model = Model("weighted")
    g = model.function("g", bounds=(0, 1))
    model.maximize(integral(lambda y: weight(y) * g(y), 0, 1))
    return model


def test_the_lp_integrates_across_a_corner():
    area = (math.exp(-2) + (1 - 1 / math.e) ** 2) / 2
    found = frlp.solve(with_weight(lambda y: abs(y - 1 / e)), n=2)
    assert found.objective == pytest.approx(area, abs=1e-10)


def test_both_checkers_read_exp_of_a_square_as_a_formula_in_an_integral(tmp_path):
    result = frlp.certify(with_weight(lambda y: exp(-(y**2))), 2, ceiling=True)
    assert result.lower < F(math.erf(1) * math.sqrt(math.pi) / 2) < result.upper
    (tmp_path / "c.json").write_text(json.dumps(result.certificate))
    assert standalone.main([str(tmp_path / "c.json")]) == 0
