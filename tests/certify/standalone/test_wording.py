"""The stand-alone checker says just what is claimed."""

import pytest

import frlp
from support.paths import SAMPLES
from support.written_by_hand import derivative, function, group, h, lemma, p, q, rule, with_ceiling


def cap(worst_case=False):
    model = frlp.Model("cap")
    g, x = model.function("g", bounds=(0, 10)), model.point("x")
    model.require("cap", g(x) <= 2)
    model.maximize(frlp.integral(g, 0, 1), worst_case=worst_case)
    return model


def test_a_ceiling_with_a_derivative_leaves_out_functions_that_jump(check):
    model = frlp.Model("jump")
    g, x = model.function("g", bounds=(0, 1)), model.point("x")
    model.require("flat", frlp.derivative(g)(x) <= 0)
    model.require("start", g(0) <= 0)
    model.maximize(g(1), worst_case=True)
    out = check(frlp.certify(model, 4).certificate).out
    assert "g must be absolutely continuous" in out
    assert "piecewise linear" not in out
    assert "No lower bound" in out


def test_each_function_of_a_ceiling_has_its_own_class(check):
    tables = function("g", bounds=(0, 1)), function("h", [[0, 0], [0, 0]], bounds=(0, 1))
    statement = lemma([rule(derivative("h", 1, p, q), ">=", 0)], *tables, objective=h(1, 1))
    out = check(with_ceiling(statement, [group(None, [[1]])], 1)).out
    assert "h must be absolutely continuous along axis 1" in out
    assert "both diagonals" in out
    assert "g must" not in out
    assert "that have this derivative" not in out


def test_a_ceiling_is_for_functions_that_have_each_derivative_at_a_constant(check):
    table = function("h", bounds=(0, 1))
    statement = lemma([rule(derivative("h", 0, 0), ">=", 0)], table, objective=h(1), value=1)
    out = check(with_ceiling(statement, [group(None, [[1]])], 1)).out
    assert "functions that have this derivative: derivative(h, axis 0)(0)." in out
    assert "that have this derivative" not in check(statement).out


@pytest.mark.parametrize(("sense", "missing"), [("maximize", "upper"), ("minimize", "lower")])
def test_one_side_says_that_the_other_is_not_claimed(check, sense, missing):
    out = check(lemma([], function(), sense=sense)).out
    assert f"No {missing} bound on the optimum is claimed" in out
    assert "piecewise linear functions in the file" in out
    assert "integrable" not in out
    assert "functions" not in check(lemma([], sense=sense)).out


def test_a_hard_instance_is_not_the_bound_of_a_worst_case(check):
    both = frlp.certify(cap(worst_case=True), 2, ceiling=True).certificate
    assert "worst case" in check(both).out
    assert "only one hard instance" not in check(both).out
    instance = both | {"claim": both["claim"] | {"upper": None}}
    assert "only one hard instance" in check(instance).out


def test_a_given_formula_is_not_all_functions(check):
    result = frlp.certify(cap(), functions={"g": lambda y: y})
    out = check(result.certificate | {"worst_case": True}).out
    assert "about that formula alone" in out
    assert "all functions" not in out


def test_only_a_released_file_is_said_to_be_rewritten(check):
    released = (SAMPLES / "lemma-reduced-infimum-point.json").read_bytes()
    assert "That one is not checked" in check(released).out
    model = cap()
    f, x = model.function("f", bounds=(0, 1)), model.point("y")
    model.require("low", frlp.infimum(f, 0, x) >= 0)
    out = check(frlp.certify(model, 2).certificate).out
    assert '"low": infimum(' in out and "rewritten" not in out


@pytest.mark.parametrize("values", [[0, 0], [[0, 0], [0, 0]]])
def test_only_a_surface_needs_its_integrals_to_converge_on_average(check, values):
    declaration, table = function("h", values, bounds=(0, 1))
    arity = declaration["arity"]
    declaration["domain"] = [["0", ["infinity"]]] * arity
    statement = lemma([], (declaration, table), objective=h(*[0] * arity))
    cutoff = {"relaxation": [{"kind": "cutoff", "at": "1"}]}
    out = check(with_ceiling(statement, [group(None, [[1]])], 1) | cutoff).out
    assert "must converge absolutely" in out
    assert ("on average" in out) == (arity == 2)
