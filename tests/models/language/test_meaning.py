"""Expressions mean what they say: each value is compared with one worked out by hand."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

import frlp
from frlp import Model, derivative, e, exp, integral, maximum, minimum

KINKED = [0, F(1, 3), 1], [0, 1, 1]  # min(3x, 1)
PRODUCT = [0, 1], [[0, 0], [0, 1]]  # x·y


def value(build):
    model = Model("value")
    g, h = (
        model.function("g", monotone="nondecreasing", bounds=(0, 1)),
        model.function("h", arity=2, bounds=(0, 1)),
    )
    model.maximize(build(g, h))
    result = frlp.certify(model, functions={"g": KINKED, "h": PRODUCT})
    assert result.verdict == "proved"
    return result.lower


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda g, h: g(0.1) + g(1), 1.3),
        (lambda g, h: integral(g, 0, 1), 5 / 6),
        (lambda g, h: integral(g, 1, 0.5), -1 / 2),
        (lambda g, h: integral(lambda y: y * g(y), 0, 1), 1 / 27 + 4 / 9),
        (lambda g, h: integral(lambda y: y * g(1 - y), 0, 1), 5 / 6 - 1 / 27 - 4 / 9),
        (lambda g, h: integral(lambda y: integral(g, 0, y), 0, 1), 5 / 6 - 1 / 27 - 4 / 9),
        (lambda g, h: integral(lambda y: y * derivative(g)(y), 0, 1), 1 / 6),
        (lambda g, h: integral(lambda y: derivative(g)(1 - y), 0, 0.9), 0.7),
        (lambda g, h: derivative(g)(0) - derivative(g)(1), 3),
        (lambda g, h: integral(lambda y: exp(y) * g(y), 0, 1), 3 + math.e - 3 * math.exp(1 / 3)),
        (lambda g, h: integral(lambda y: y * e**-y, 0, 1), 1 - 2 / math.e),
        (lambda g, h: e / (e - 1) + exp(1 / e), math.e / (math.e - 1) + math.exp(1 / math.e)),
        (lambda g, h: integral(lambda y: minimum(g(y), 0.5), 0, 1), 1 / 24 + 5 / 12),
        (lambda g, h: integral(lambda y: minimum(0.5, g(1 - y)), 0, 1), 1 / 24 + 5 / 12),
        (lambda g, h: integral(lambda y: maximum(g(y), 0.5), 1, 0), -(5 / 6 + 1 / 24)),
        (lambda g, h: minimum(g(0.2), 2 * minimum(g(0.1), 0.25)) - abs(g(0) - 2), -1.5),
        (lambda g, h: h(0.5, 0.25) + integral(lambda y: h(0.5, y), 0, 1), 0.375),
        (lambda g, h: integral(lambda x: integral(lambda y: h(x, y), 0, x), 0, 1), 1 / 8),
        (lambda g, h: integral(lambda x: derivative(h, 1)(x, 0), 0, 1), 0.5),
        (lambda g, h: sum(g(F(k, 300)) for k in range(150)) - np.float64(0.5) * g(1), 99),
    ],
)
def test_an_expression_has_its_value(build, expected):
    assert -1e-14 <= expected - float(value(build)) <= 1e-9


@pytest.mark.parametrize(
    ("number", "text"), [(0.01, "1/100"), (1 / 3, "1/3"), (0.1 + 0.2, "3/10"), (2.0, "2")]
)
def test_a_float_stands_for_its_short_fraction(number, text):
    assert repr(Model("m").scalar("r") + number) == f"r + {text}"


def test_a_parameter_may_stand_anywhere_that_a_constant_does():
    model = Model("parameters")
    c = model.parameter("c", F(1, 2))
    g = model.function("g", slope=(0, 1 / c), bounds=(0, 8 * c))
    p = model.point("p")
    model.require("flat at first", g(p) <= 0, where=[p <= c])
    model.maximize(g(1))
    assert frlp.solve(model, 12).objective == pytest.approx(1)
    assert frlp.solve(model, 12, parameters={"c": "1/3"}).objective == pytest.approx(2)
    assert frlp.solve(model, 12).objective == pytest.approx(1)
    with pytest.raises(frlp.InputError, match="no parameter 'd'"):
        frlp.solve(model, parameters={"d": 1})
    assert frlp.solve(model, 12, parameters={"c": 2}).objective == pytest.approx(0)


def test_conditions_that_pin_a_point_leave_only_that_point():
    model = Model("pinned")
    r, (p, q) = model.scalar("r"), model.points("p", "q")
    model.require("c", p - q + 2 * p >= r, where=[p <= q, q <= p, 1 - p <= q, p <= 0.5])
    model.maximize(r)
    assert frlp.certify(model).lower == 1


def test_the_variable_of_an_integral_does_not_capture_a_point_of_its_name():
    model = Model("capture")
    r, y = model.scalar("r"), model.point("y")
    model.require("c", (2 - y) * integral(lambda y: y, 0, 1) >= r)
    model.maximize(r)
    assert 0 <= F(1, 2) - frlp.certify(model).lower < 1e-9


def test_a_factor_may_owe_its_sign_to_where():
    model = Model("factor")
    r, (p, q) = model.scalar("r"), model.points("p", "q")
    model.require("c", (q - p) * minimum(p, -1) >= r, where=[p <= q])
    model.maximize(r)
    assert 0 <= -1 - frlp.certify(model).lower < 1e-9


def test_a_model_prints_as_it_was_written():
    model = Model("printed")
    g = model.function("g", monotone="increasing", slope=(None, 2), bounds=(0, 1))
    r, (tau, q) = model.scalar("r"), model.points("tau", "q")
    model.require("c", (1 - tau) * derivative(g)(q) + integral(g, 0, tau) >= r, where=[q >= tau])
    model.maximize(r)
    text, latex = str(model), model.latex()
    assert "(1 - tau)*g'(q) + integral(g(y), y = 0..tau) >= r  for all tau, q with tau <= q" in text
    assert "strictly increasing, g' <= 2" in text
    assert "one-sidedly at the knots" in text
    assert r"\int_{0}^{{\tau}}" in latex
    assert model._repr_latex_() == f"$${latex}$$"
