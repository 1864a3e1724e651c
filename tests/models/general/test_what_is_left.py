"""Whether what is left is concave, and what a given formula must be shown to meet."""

import re

import pytest

import frlp
from frlp import InputError, Model, exp, integral, minimum
from frlp._api.given_functions import with_functions
from frlp._api.subjects import load_subject
from frlp_models.base.budget import Budget
from frlp_models.general.left_over import needs_local_search
from frlp_models.statement.as_text import statement_text


def lemma(relation, **shape):
    model = Model("example")
    names = {name: getattr(frlp, name) for name in dir(frlp)}
    names |= {"g": model.function("g", bounds=(0, 1), **shape), "p": model.point("p")}
    names |= {"h": model.function("h", bounds=(0, 1)), **{s: model.scalar(s) for s in "rab"}}
    model.require("it", eval(relation, names))
    model.require("general", exp(names["p"] * model.point("q")) >= names["r"])
    model.maximize(names["r"])
    return model


@pytest.mark.parametrize(
    ("relation", "given"),
    [
        ("g(p) * h(p) >= r", "h"),
        ("g(h(p)) >= r", "h"),
        ("g(g(p)) + h(h(p)) >= r", "gh"),
        ("integral(g, 0, h(p)) >= r", "h"),
        ("r * g(p) <= 1", "g"),
        ("a * b >= r", "b"),
        ("a * a + b * b >= r", "ab"),
        ("sin(r) >= g(p)", "ghabr"),
        ("minimum(g(p), h(p)) <= r", "gh"),
        ("g(p) ** 2 >= r", "g"),
        ("(g(p) - 0.5) ** 3 <= r", "g"),
        ("(1 - 2 * p) * sqrt(g(p)) >= r", "g"),
        ("integral(lambda y: log(1 + g(y)), 1, p) >= r", "g"),
        ("1 / (1 + g(p)) >= r", "g"),
        ("supremum(g, 0, p) >= r", "g"),
    ],
)
def test_a_slack_that_is_not_concave_needs_a_local_search_until_enough_is_given(relation, given):
    statement = lemma(relation)._statement()
    assert needs_local_search(statement, ())
    assert not needs_local_search(statement, set(given))


def test_a_concave_slack_needs_nothing_given():
    larger = "sqrt(p * g(p * p)) + integral(lambda y: minimum(log(1 + h(y)), a), 0, p)"
    smaller = "exp(g(p)) + (h(p) - a) ** 2 + p / (1 + g(p)) + supremum(h, 0, p) + 2**b"
    statement = lemma(f"{larger} >= {smaller}")._statement()
    assert statement.enclosed == {"it", "general"}
    assert not needs_local_search(statement, ())


def with_formulas(model, **formulas):
    subject, _ = with_functions(load_subject(model), formulas, Budget())
    return statement_text(subject.statement)


def test_an_argument_must_still_stay_in_the_domain_of_a_function_that_is_gone():
    text = with_formulas(lemma("integral(lambda y: g(2 * y * h(p)), 0, p) >= r"), g=lambda x: x)
    assert "sup(2*y*h(p), y = min(0, p)..max(0, p)) <= 1" in text
    assert "argument" not in with_formulas(lemma("g(p * h(p)) >= r"), g=lambda x: x)
    # A constant forgets its argument, which must be defined even so.
    assert "sqrt(h(p) - 1/2) >= 0" in with_formulas(
        lemma("g(sqrt(h(p) - 0.5)) >= r"), g=lambda x: 1
    )


def test_the_variable_of_a_formula_captures_nothing():
    model = lemma("integral(lambda y: g(g(y * p)), 0, 1) >= r")
    text = with_formulas(model, g=lambda x: integral(lambda y: y * x, 0, 1))
    assert "integral(integral(z1*integral(z*y*p, z = 0..1), z1 = 0..1), y = 0..1) >= r" in text


def test_a_shape_is_stated_by_a_derivative_or_else_by_two_places():
    model = lemma("g(p) >= r", monotone="nondecreasing", concave=True)
    text = with_formulas(model, g=lambda x: integral(lambda t: exp(-t * t), 0, x))
    assert re.search(r'nondecreasing":\s+exp\(\(-x\)\*x\) >= 0', text)
    text = with_formulas(model, g=lambda x: integral(lambda t: minimum(t, x), 0, 1))
    assert re.search(r"concave.* <= 2\*integral\(min\(t, \(x \+ x1\)/2\).* with x <= x1", text)
    with pytest.raises(InputError, match="not shown to be strictly increasing"):
        with_formulas(
            lemma("g(p) >= r", monotone="increasing"), g=lambda x: integral(exp, 0, x) / 2
        )
