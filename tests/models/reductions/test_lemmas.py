"""A written lemma need not be linear. Reductions make a linear one of it, and lead back."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, derivative, infimum, integral, minimum, sqrt, supremum
from frlp_models.reductions.chain import derivation_of, reduced
from frlp_models.statement.as_json import lemma_from_json, statement_to_json
from frlp_models.statement.as_text import statement_text
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, ScalarSpec
from frlp_models.syntax.nodes import Call, Derivative, Integral, Parameter, Point, Product, Scalar
from support.lemmas import as_linear
from support.paths import SAMPLES

P, RATIO = Point("p"), Scalar("ratio")
G = FunctionSpec("g", 1, (F(0), F(1)), (None,), ((None, None),), False, False)


def g(argument):
    return Call("g", (argument,))


def lemma_that(left):
    gain = Constraint("gain", left, ">=", RATIO)
    return Lemma({"c": F(2)}, (G,), (ScalarSpec("ratio"),), (gain,), "maximize", RATIO)


@pytest.mark.parametrize(
    ("left", "text", "refusal"),
    [
        (Product(g(P), g(P)), "g(p)*g(p) >= ratio", "not linear"),
        (g(g(P)), "g(g(p)) >= ratio", "cannot be an argument"),
    ],
)
def test_a_lemma_that_is_not_linear_is_checked_printed_and_saved(left, text, refusal):
    lemma = lemma_that(left)
    lemma.check()
    assert text in statement_text(lemma)
    assert lemma_from_json(statement_to_json(lemma)) == lemma
    with pytest.raises(InputError, match=refusal):
        reduced(lemma)


@pytest.mark.parametrize(
    ("lemma", "refusal"),
    [
        (lemma_that(Call("h", (P,))), "the function 'h' is not declared"),
        (lemma_that(Scalar("c")), "the scalar 'c' is not declared"),
        (lemma_that(Parameter("ratio")), "the parameter 'ratio' is not declared"),
        (lemma_that(Call("g", (P, P))), "takes 1 argument"),
        (lemma_that(Derivative("g", 1, (P,))), "no argument number 1"),
        (lemma_that(g(Point("c"))), "for a point and for something else"),
        (lemma_that(Integral("p", F(0), P, g(P))), "already a point"),
        (replace(lemma_that(P), objective=g(P)), "free point p"),
        (replace(lemma_that(P), functions=(G, G)), "used twice"),
        (replace(lemma_that(P), scalars=(ScalarSpec("ratio", (P, None)),)), "must be a constant"),
        (
            replace(lemma_that(P), scalars=(ScalarSpec("ratio", (Parameter("d"), None)),)),
            "the parameter 'd' is not declared",
        ),
    ],
)
def test_a_lemma_with_no_clear_meaning_is_refused(lemma, refusal):
    with pytest.raises(InputError, match=refusal):
        lemma.check()


def test_the_way_back_keeps_the_authors_own_unknowns():
    model = Model("both")
    own = model.function("least", bounds=(0, 1))
    model.maximize(integral(lambda y: minimum(own(y), own(1 - y)), 0, 1) + sqrt(own(1)))
    linear = model._statement()
    assert linear.names == ["least", "least2", "root"]
    solution = derivation_of(linear).invert({"least": 1, "least2": 2, "root": 3})
    assert solution == ({"least": 1}, {"least2": 2, "root": 3})


def test_a_linear_lemma_needs_no_step():
    linear = reduced(lemma_that(g(P)))
    assert derivation_of(linear).steps == ()
    assert derivation_of(linear).invert({"g": 1}) == ({"g": 1}, {})


@pytest.mark.parametrize(
    "name", ["minimum", "infimum-point", "infimum-auxiliary", "tangent-point", "tangent-auxiliary"]
)
def test_a_released_certificate_of_each_reduction_shows_its_written_lemma(name):
    path = SAMPLES / f"lemma-reduced-{name}.json"
    derivation = derivation_of(frlp.verify(path)._contents.statement)
    assert derivation.steps
    assert statement_to_json(derivation.written) == json.loads(path.read_text())["written"]


@pytest.mark.parametrize(
    "term",
    [
        lambda slope, p: infimum(slope, p, 0.5),
        lambda slope, p: -supremum(slope, 0, p),
        lambda slope, p: minimum(infimum(slope, p, 0.5), 0.5),
    ],
)
def test_no_auxiliary_stands_for_slopes_over_a_range_that_can_shrink_to_a_place(term):
    """There the constraint says nothing, and with an auxiliary it would."""
    model = Model("kink")
    slope = derivative(model.function("g", bounds=(0, 1), slope=(0, 1)))
    p = model.point("p")
    with pytest.raises(InputError, match="has a derivative at a point of the constraint"):
        model.require("gain", integral(lambda z: term(slope, p), 0, 1) >= 0, where=[p <= 0.5])
        as_linear(model)


def test_slopes_over_a_range_that_shrinks_only_under_an_integral_are_taken():
    model = Model("steady")
    g = model.function("g", bounds=(0, 0.5), slope=(0, 1))
    model.maximize(integral(lambda y: infimum(derivative(g), 0, y), 0, 1))
    assert 0.49 < frlp.certify(model, 4).lower <= 0.5
