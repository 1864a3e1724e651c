"""A general lemma says which constraints are enclosed, and nothing can take their forms."""

from dataclasses import replace
from fractions import Fraction

import pytest

from frlp_certify.core.certificate import Certificate
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.statement.as_text import statement_latex, statement_text
from frlp_models.statement.lemma import Constraint, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes

X, Y, RATIO = nodes.Point("x"), nodes.Point("y"), nodes.Scalar("ratio")
SLOPE = nodes.Quotient(nodes.Difference(nodes.Exp(Y), nodes.Exp(X)), nodes.Difference(Y, X))
MEAN = Constraint("mean", SLOPE, ">=", RATIO, where=((X, Y),), strictly=((X, Y),))
CAP = Constraint("cap", RATIO, "<=", nodes.Sum((X, Fraction(1))))
LEMMA = LinearLemma(
    {}, (), (ScalarSpec("ratio"),), (MEAN, CAP), "maximize", RATIO, enclosed=frozenset(["mean"])
)
CERTIFICATE = Certificate("mean", LEMMA, Fraction(1, 2), {"ratio": Fraction(1, 2)})


def test_the_forms_of_an_enclosed_constraint_are_refused_by_its_term():
    for ask in (lambda: LEMMA.inequalities), (lambda: LEMMA.slack(MEAN)):
        with pytest.raises(NotLinear, match=r"\(exp\(y\) - exp\(x\)\)/\(y - x\) in 'mean'"):
            ask()
    assert [i.name for i in LEMMA.linear_part.inequalities] == ["cap"]


def test_an_enclosed_goal_stays_so_when_it_becomes_a_constraint():
    square = replace(
        LEMMA, objective=nodes.Product(RATIO, RATIO), enclosed=frozenset(["mean", None])
    )
    assert square.with_scalar_objective().enclosed == {"mean", "the claimed bound"}


def test_the_face_that_is_left_out_is_printed():
    assert "for all y, x with x < y (not claimed at x = y)" in statement_text(LEMMA)
    assert r"x < y\text{ (not claimed at }x = y" in statement_latex(LEMMA)


def test_more_than_a_face_does_not_pass_for_one():
    halved = replace(MEAN, strictly=((X, Y), (Y, Fraction(1, 2))))
    text = statement_text(replace(LEMMA, constraints=(halved,)))
    assert "(not claimed at x = y or y >= 1/2)" in text


def test_a_certificate_reads_back():
    document = CERTIFICATE.to_json()
    assert document["proof"] == {"route": "continuum", "enclosed": ["mean"]}
    assert Certificate.from_json(document) == CERTIFICATE


def mean(document):
    return document["statement"]["constraints"][0]


POINT, SCALAR = ["point", "x"], ["scalar", "ratio"]
FAULTS = {
    "not enclosed": lambda d: d["proof"].pop("enclosed"),
    "not a constraint": lambda d: d["proof"]["enclosed"].append("other"),
    "a constraint twice": lambda d: d["proof"]["enclosed"].append("mean"),
    "must be a list": lambda d: d["proof"].update(enclosed="mean"),
    "a ceiling needs": lambda d: d["claim"].update(upper="2"),
    "a restriction needs": lambda d: d.update(
        restriction=[{"kind": "scalar", "name": "ratio", "value": "1/2"}]
    ),
    "appendix's route needs": lambda d: d["proof"].update(
        route="appendix", formulation="paper", n=2
    ),
    "a half-line needs": lambda d: mean(d).update(domains={"x": ["0", ["infinity"]]}),
    "a limit of inf": lambda d: mean(d).update(right=["integral", "z", "0", ["infinity"], "0"]),
    "no interior": lambda d: mean(d).update(strictly=[[["*", "2", POINT], ["+", POINT, POINT]]]),
    "leave no interior": lambda d: mean(d)["strictly"].append([["point", "y"], POINT]),
    "side of `where`": lambda d: mean(d)["strictly"].append([POINT, SCALAR]),
}


@pytest.mark.parametrize("words", FAULTS)
def test_what_the_format_forbids_is_refused(words):
    document = CERTIFICATE.to_json()
    FAULTS[words](document)
    with pytest.raises(InputError, match=words):
        Certificate.from_json(document)
