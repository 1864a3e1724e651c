"""Where features meet, "proved" must still be about the user's lemma and the user's question."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, e, exp, infimum, integers, integral
from frlp._api.faithfulness import confirm_faithful
from frlp._api.requests import Request


def two_members(worst_case=False):
    """Its optimum is 2."""
    model = Model("pair")
    q = model.function("q", domain=[integers(1, 2), (0, 1)], bounds=(0, 1))
    model.maximize(integral(lambda y: q(1, y) + q(2, y), 0, 1), worst_case=worst_case)
    return model


def test_a_name_that_looks_like_a_formula_does_not_change_the_side():
    model = Model("greedy with f(x) = x")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("cap", g(p) <= p * p)
    model.maximize(integral(g, 0, 1), worst_case=True)
    result = frlp.certify(model, n=1, ratio="0.3")
    assert result.verdict == "undecided" and result.upper >= F(1, 3)


def test_a_formula_for_one_member_is_said_to_be_given():
    given = {"q": {1: lambda y: 0}}
    result = frlp.certify(two_members(), n=1, functions=given, ratio=1.5, ceiling=True)
    assert "with the given formula" in result.reason and "for all" not in result.reason
    assert "for the given formula" in repr(result)
    hard = frlp.certify(two_members(worst_case=True), n=1, functions=given, ceiling=True)
    assert hard.verdict == "undecided" and hard.upper is None


def test_a_short_witness_beside_a_given_sequence():
    def short_witness(cap):
        model = Model("capped")
        x, g = model.sequence("x", domain=(1, 2), bounds=(0, 1)), model.function("g", bounds=(0, 1))
        model.require("cap", exp(g(model.point("p"))) <= 1 + cap(x))
        model.maximize(infimum(g, 0, 1))
        return frlp.certify(model, n=1, functions={"x": [0.5, 0.5]}, ratio=0.1, short=True)

    result = short_witness(lambda x: x[1])
    assert frlp.verify(result).verdict == "proved" and result.sequences["x"][1] == F(1, 2)
    with pytest.raises(InputError, match="a short witness needs a linear lemma"):
        short_witness(lambda x: x[1] * x[1] * x[2])


def test_a_scalar_leaves_an_entry_its_name_in_an_lp_file(tmp_path):
    model = Model("names")
    scalar = model.scalar("x[1]", bounds=(0, 5))
    x, i = model.sequence("x", domain=(1, 2), bounds=(0, 1)), model.index("i", domain=(1, 2))
    model.require("cap[1]", scalar <= 4)
    model.require("cap", x[i] <= 1)
    model.maximize(scalar + x[1])
    frlp.export(model, tmp_path / "names.lp")
    lines = (tmp_path / "names.lp").read_text().splitlines()
    assert {" 0 <= x(1) <= 1", " 0 <= x(1).single <= 5", " cap(1): + 1 x(1) <= 1"} <= set(lines)


def capped(cap=F(1, 2), bounds=(0, 1), top=1, extra=False, factor=1):
    model = Model("capped")
    g, p = model.function("g", bounds=(0, top)), model.point("p")
    s = model.scalar("s", bounds=bounds)
    model.require("cap", g(p) <= cap * s)
    if extra:
        model.require("small", s <= F(1, 2))
    model.maximize(factor * integral(g, 0, 1))
    return model


@pytest.fixture(scope="module")
def proved():
    return frlp.certify(capped(), n=1)


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        ({"cap": F(1, 3)}, "the constraint 'cap'"),
        ({"extra": True}, "the constraint 'small'"),
        ({"bounds": (0, F(1, 2))}, "the scalar 's'"),
        ({"top": F(1, 4)}, "a function"),
        ({"factor": 2}, "objective"),
    ],
)
def test_the_guard_stops_a_proof_of_another_lemma(proved, other, fault):
    confirm_faithful(capped()._statement(), Request(), proved)
    with pytest.raises(RuntimeError, match=fault):
        confirm_faithful(capped(**other)._statement(), Request(), proved)


@pytest.mark.parametrize(
    ("request_", "fault"),
    [
        (Request(ratio="0.51"), "ratio"),
        (Request(ratio=F(1, 2) + 1 / e**40), "ratio"),
        (Request(ceiling=True), "one side"),
        (Request(gap=1), "one side"),
    ],
)
def test_the_guard_stops_an_answer_to_another_question(proved, request_, fault):
    with pytest.raises(RuntimeError, match=fault):
        confirm_faithful(capped()._statement(), request_, proved)


def test_the_guard_stops_the_wrong_side_and_a_wide_bracket(proved):
    lemma = capped()._statement()
    with pytest.raises(RuntimeError, match="lacks the bound"):
        confirm_faithful(replace(lemma, worst_case=True), Request(), proved)
    with pytest.raises(RuntimeError, match="gap"):
        confirm_faithful(lemma, Request(gap="0.1"), proved._changed(upper=F(1)))
