"""No checker repeats the putting in of a formula, so it must not make an easier lemma."""

import pytest

import frlp
from frlp import InputError, Model, derivative, e, inf, log, sin, sqrt

FREE = None, None


def certified(relation, formulas, domain=None, **shape):
    model = Model("m")
    g = model.function("g", **{"bounds": FREE} | shape)
    h = model.function("h", bounds=(0, 2))
    model.require("it", relation(g, h, model.point("p", domain)))
    model.satisfy()
    return frlp.certify(model, functions=formulas)


def test_a_slope_has_no_pole_inside_the_domain_where_a_constraint_ends():
    with pytest.raises(InputError, match=r"slope of g is defined.* at x = 1/2"):
        certified(
            lambda g, h, p: (p - 0.5) * derivative(g)(p) ** 2 >= 0.2,
            {"g": lambda x: ((x - 0.5) ** 2) ** 0.25},
            domain=(0.5, 1),
        )


def test_a_slope_has_no_pole_at_a_vertex():
    with pytest.raises(InputError, match="is not defined at x = 0, y = 0"):
        certified(
            lambda g, h, p: p * derivative(g, 0)(p, 0) ** 2 >= 0.2,
            {"g": lambda x, y: sqrt(x + y)},
            arity=2,
        )


def test_a_slope_cannot_hide_on_a_face_that_another_formula_took_out():
    with pytest.raises(InputError, match="declare both bounds of the slope of g"):
        certified(
            lambda g, h, p: p * derivative(g)(p) ** 2 * h(p) >= 0.2,
            {"h": lambda x: sin(x) / x, "g": sqrt},
        )


@pytest.mark.parametrize(
    ("relation", "formula"),
    [
        (lambda g, h, p: p / g(p) >= 0.5, lambda x: x),
        (lambda g, h, p: log(g(p)) <= 0, lambda x: x * x / x),
    ],
)
def test_a_zero_of_a_formula_takes_no_face_out_of_the_lemma(relation, formula):
    with pytest.raises(InputError, match=r"g\(p\) is not kept from 0"):
        certified(relation, {"g": formula}, bounds=(0, 1))


def test_a_divisor_that_bounds_keep_from_zero_lets_a_face_go():
    formulas = {"g": lambda x: x * x / x, "h": lambda x: 1}
    result = certified(lambda g, h, p: h(p) / (1 + g(p)) >= 0.4, formulas, bounds=(0, 1))
    assert result.verdict == "proved"


@pytest.mark.parametrize("formula", [lambda x: sqrt(2 - x), lambda x: 1 / (x - 2)])
def test_a_formula_with_no_bounds_is_defined_on_all_of_a_half_line(formula):
    model = Model("m")
    g = model.function("g", bounds=FREE, domain=(0, inf))
    model.maximize(g(0) - g(1))
    with pytest.raises(InputError, match="not shown to be defined on all of the half-line"):
        frlp.certify(model, functions={"g": formula})


def test_a_constant_in_disguise_is_not_strictly_monotone():
    formulas = {"g": lambda x: x * (e / (e - 1) - 1 / (e - 1) - 1)}
    with pytest.raises(InputError, match="is constant"):
        certified(lambda g, h, p: g(0) >= g(1), formulas, monotone="increasing")


def test_a_denominator_stays_positive_when_a_formula_forgets_its_last_unknown():
    model = Model("m")
    g, h = model.function("g", bounds=(-1, 1)), model.function("h", bounds=(0, 1))
    model.maximize(-1 / g(h(0)))
    result = frlp.certify(model, functions={"g": lambda x: -0.5, "h": lambda x: x})
    assert result.counterexample.name == "the objective's denominator is positive"
