"""`derivative` of a known formula, against difference quotients in floats."""

import math
from fractions import Fraction as F
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

import frlp
from frlp import InputError, Model, derivative, exp, integral, log, maximum, sqrt
from frlp_models.algebra.constants import approximate
from frlp_models.algebra.expansion import Scope

OURS = SimpleNamespace(exp=exp, log=log, sqrt=sqrt)
STEPS = [
    lambda m, a, b: a + b,
    lambda m, a, b: 9 * b + 40 - -a,
    lambda m, a, b: a * b,
    lambda m, a, b: a / b,
    lambda m, a, b: a / 3 * -b * -2,
    lambda m, a, b: a ** F(-2, 3),
    lambda m, a, b: a**2 * b**0,
    lambda m, a, b: a ** m.sqrt(2),
    lambda m, a, b: a ** (1 / (1 + b)),
    lambda m, a, b: m.exp(-a / (1 + b)),
    lambda m, a, b: m.log(1 + a),
    lambda m, a, b: m.sqrt(a),
]


def positive_formula(random, m, y, depth=2):
    if not depth:
        return random.choice([1 + y, 2 - y, 1 + y * y / 2])
    operands = [positive_formula(random, m, y, depth - 1) for _ in "ab"]
    return random.choice(STEPS)(m, *operands)


@pytest.mark.parametrize("seed", range(40))
def test_it_is_the_limit_of_difference_quotients(seed):
    def formula(m):
        return lambda y: positive_formula(Random(seed), m, y)

    slope = derivative(formula(OURS))(F(2, 5))
    ours = approximate(Scope({}, frozenset(), {}).form(slope._tree))
    rise = formula(math)(0.4 + 1e-6) - formula(math)(0.4 - 1e-6)
    assert ours == pytest.approx(rise / 2e-6, rel=1e-6, abs=1e-6)


def test_it_is_written_as_by_hand():
    model = Model("m")
    (p, q), c = model.points("p", "q"), model.parameter("c", 2)
    unmatched = derivative(lambda y: exp(-y - y**2 / 2 - c * y**3))
    assert str(-unmatched(p)) == "(1 + p + 3*c*p^2)*exp(-p - p^2/2 - c*p^3)"
    assert str(derivative(log)(1 + p)) == "1/(1 + p) + 0*log(1 + p)"
    assert str(derivative(derivative(lambda y: y**3))(1 - p)) == "6*(1 - p)"
    assert str(derivative(lambda x, y: maximum(x, 0.5) * y**2, 1)(p, q)) == "2*q*max(p, 1/2)"
    assert str(derivative(lambda y: p * y)(p)) == "p"
    assert str(derivative(lambda y: 3)(p)) == "0"


def test_the_statement_shows_what_is_proved():
    model = Model("m")
    g, p = model.function("g", bounds=(0, 2)), model.point("p")
    model.require("below", g(p) <= derivative(lambda y: y**1.5)(p))
    model.maximize(integral(g, 0, 1) + integral(derivative(lambda y: log(1 + y)), 0, 1))
    assert "g(p) <= 3*p^(1/2)/2" in str(model) and "0*" not in str(model)
    assert 0.98 + math.log(2) < frlp.certify(model, 16).lower < 1 + math.log(2)


@pytest.mark.parametrize("in_limit", [False, True])
def test_no_variable_of_a_formula_captures_a_point_of_its_name(in_limit):
    model = Model("m")
    point, ratio = model.point("x"), model.scalar("ratio")

    def area(t):  # it is t²/4, or with the point in the limit, t²·point²/4
        return integral(lambda y: integral(lambda x: x * y, 0, 1), 0, t * point if in_limit else t)

    model.require("slope", derivative(area)(1 if in_limit else point) + ratio <= 1)
    model.maximize(ratio)
    assert frlp.solve(model).objective == pytest.approx(1 / 2)


def test_a_formula_must_be_defined_for_the_parameters_that_are_set():
    model = Model("m")
    p, c = model.point("p"), model.parameter("c", 1)
    model.require("slope", derivative(lambda y: log(y + c))(p) <= 1)
    assert "log" not in str(model)
    with pytest.raises(InputError, match=r"log\(p \+ c\) is not defined"):
        frlp.certify(model, parameters={"c": -2})


REFUSED = {
    "derivative(lambda y: log(y - 2))(p)": r"log\(p - 2\) is not defined",
    "derivative(derivative(log))(p - 2)": r"log\(p - 2\) is not defined",
    "derivative(lambda y: y + sqrt(p - 0.5))(p)": "is not defined at p = 0",
    "derivative(lambda y: y)(1 / (p - 0.5))": "by zero",
    "derivative(lambda y: y)(g(2 * p))": "leaves the domain of g",
    "derivative(lambda y: (y - 2) ** 1.5 * 0)(p)": "is not defined at p = 0",
    "derivative(lambda y: integral(lambda z: z**-2, -1, y))(1 + p)": "unbounded|not defined",
    "derivative(lambda y: abs(y - 0.5))(p)": r"abs\(y - 1/2\) .* at its corner",
    "derivative(lambda y: sqrt((y - 0.5) ** 2))(p)": "not defined at p = 1/2: division by zero",
    "derivative(sqrt)(0)": "division by zero",
    "derivative(lambda y: y * g(y))(p)": r"g\(y\) is no part of one",
    "derivative(lambda y: integral(lambda z: exp(y * z), 0, 1))(p)": "is no part of one",
    "derivative(exp(p))(p)": "takes a function, and not its value",
    "derivative(lambda x, y: x * y)(p, p)": "axis of 0 or 1",
    "derivative(exp)()": "needs an argument",
    "derivative(np.floor)(p)": "frlp has no floor",
    "derivative(math.exp)(p)": "frlp has exp",
}


@pytest.mark.parametrize(("source", "message"), REFUSED.items())
def test_what_has_no_derivative_gets_one_line(source, message):
    model = Model("m")
    names = {"g": model.function("g", bounds=(0, 1)), "p": model.point("p"), "np": np}
    with pytest.raises(InputError, match=message):
        model.require("c", eval(source, globals() | names) >= 0)
