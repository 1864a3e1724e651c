"""A constant such as 1/e inside a domain: both sides are proved for the constant itself."""

import copy
import json
import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, derivative, e, exp, integral, log, minimum, sqrt
from support.lemmas import document_of, second_opinion, verdicts

C = 1 / math.e


def example(relation, objective, where=lambda p: [], on=(0, 1), points=None, **declared):
    model = Model("example")
    g = model.function("g", domain=on, **{"bounds": (0, 3), **declared})
    p = model.point("p", domain=points or on)
    model.require("it", relation(g, p), where=where(p))
    model.maximize(objective(g))
    return model


def value():
    return example(lambda g, p: g(p) <= p, lambda g: g(1 / e))


def cutoff(**keywords):
    return example(
        lambda g, t: t * g(t) + integral(g, 1 / e, t) <= 1,
        lambda g: integral(lambda y: y * g(y), 1 / e, 1),
        bounds=(0, None),
        **keywords,
    )


def on_both_sides():
    model = Model("tent")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("up to", g(p) <= p, where=[p <= 1 / e])
    model.require("beyond", g(p) <= (1 - p) / (e - 1), where=[p >= 1 / e])
    model.maximize(area(g))
    return model


def area(g):
    return integral(g, 0, 1)


KNOWN = {
    "a value": (value, C),
    "a condition": (
        lambda: example(
            lambda g, p: g(p) <= 0, area, lambda p: [p <= 1 / e], monotone="nondecreasing"
        ),
        3 * (1 - C),
    ),
    "conditions on both sides": (on_both_sides, C / 2),
    "a limit": (lambda: cutoff(where=lambda t: [t >= 1 / e]), C),
    "the domain of a point": (lambda: cutoff(points=(1 / e, 1)), C),
    "a formula on that domain": (
        lambda: example(
            lambda g, p: g(p) <= -log(p), lambda g: integral(g, 1 / e, 1), points=(1 / e, 1)
        ),
        1 - 2 * C,
    ),
    "a slope": (
        lambda: example(lambda g, p: g(0) <= 1, lambda g: g(sqrt(2) / 2), slope=(-1, 2)),
        1 + math.sqrt(2),
    ),
    "a derivative": (
        lambda: example(lambda g, p: derivative(g)(p) <= 1, lambda g: g(log(2)) - g(0)),
        math.log(2),
    ),
    "a mirror image": (
        lambda: example(lambda g, p: g(p) + g(1 - p) <= 2, lambda g: integral(g, 1 / e, 1 - 1 / e)),
        1 - 2 * C,
    ),
    "a minimum": (
        lambda: example(lambda g, p: minimum(1 - g(p), p) >= 0, area, lambda p: [p >= exp(-1)]),
        1 + 2 * C,
    ),
    "a rational place of an irrational domain": (
        lambda: example(lambda g, p: g(p) <= p, lambda g: g(F(1, 2)), on=(1 / e, 1)),
        0.5,
    ),
    "the place 1, in a domain that starts at 1/e": (
        lambda: example(
            lambda g, p: g(p) <= p, lambda g: g(1) + g(1 / e), lambda p: [p <= 1], on=(1 / e, 2)
        ),
        1 + C,
    ),
}
QUICK = ("a value",)


@pytest.mark.parametrize(
    "case", [pytest.param(k, marks=[] if k in QUICK else [pytest.mark.long]) for k in KNOWN]
)
def test_the_bracket_holds_the_known_optimum_in_both_checkers(case, tmp_path):
    make, optimum = KNOWN[case]
    result = frlp.certify(make(), 8, ceiling=True)
    assert result.verdict == "proved", result.reason
    assert result.lower <= optimum <= result.upper < result.lower + 0.25
    assert second_opinion(result.certificate, tmp_path, 10**9) == "proved"
    assert result.scalars == {}


@pytest.fixture(scope="module")
def proved():
    """That the most of g(1/e) is 1/e, if g(p) ≤ p."""
    return frlp.certify(value(), 2, ceiling=True).certificate


def test_the_statement_keeps_the_constant(proved):
    assert proved["statement"]["objective"]["expression"] == ["call", "g", ["/", "1", ["exp", "1"]]]
    assert 0 < C - F(proved["claim"]["lower"]) < 1e-4 and 0 < F(proved["claim"]["upper"]) - C < 1e-6


def with_enclosure(proved, lower, **changes):
    document = copy.deepcopy(proved)
    document["restriction"][0]["enclosures"][0].update(changes)
    document["claim"], document["scalars"]["objective"] = {"lower": lower, "upper": None}, lower
    return document


def test_an_enclosure_must_hold_its_constant(proved, tmp_path):
    """On [0.4, 0.5], g is at least 0.39."""
    false = with_enclosure(proved, "39/100", **{"in": ["2/5", "1/2"]})
    assert verdicts(false, tmp_path) == ("malformed", "malformed")
    true = with_enclosure(proved, "29/100", **{"in": ["3/10", "1/2"]})
    assert verdicts(true, tmp_path) == ("proved", "proved")


def test_what_fails_only_on_an_enclosure_is_not_refuted(proved, tmp_path):
    wide = with_enclosure(proved, "35/100", **{"in": ["3/10", "1/2"]})
    assert verdicts(wide, tmp_path) == ("undecided", "undecided")


def test_the_point_of_an_enclosure_must_be_new(tmp_path):
    """With p for 1/e, the constraint would say that g(p) ≤ g(p)."""
    document = copy.deepcopy(
        frlp.certify(example(lambda g, p: g(p) <= g(1 / e), area), 2).certificate
    )
    document["restriction"][0]["enclosures"][0]["point"] = "p"
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


def test_an_integral_in_an_enclosure_may_hide_no_point(tmp_path):
    """The lower end is 1. It would be 7/2, if its p were taken for the point on [2, 4]."""
    model = Model("m")
    ratio, p = model.scalar("ratio"), model.point("p", domain=(2, 4))
    model.require("it", ratio <= p, where=[p >= 3])
    model.maximize(ratio)
    one = ["+", ["integral", "p", "0", "1", ["point", "p"]], "1/2"]
    item = {"constraint": "it", "constant": "3", "in": [one, "4"], "on": ["2", "4"], "point": "z"}
    document = document_of(model, {}, F(7, 2))
    document["restriction"] = [{"kind": "enclosures", "objective": None, "enclosures": [item]}]
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


@pytest.mark.long
def test_a_multiplier_may_meet_an_irrational_place(tmp_path):
    model = Model("m")
    g, alpha = model.function("g", bounds=(1, 3)), model.scalar("alpha", bounds=(0, 10))
    model.require("below", g(model.point("p")) <= 1 + model.point("p"))
    model.require("enough", alpha * g(1 / e) >= 1)
    model.minimize(alpha)
    result = frlp.certify(model, 2, ceiling=True)
    assert result.lower <= 1 / (1 + C) <= result.upper < result.lower + 0.01
    assert second_opinion(result.certificate, tmp_path, 10**9) == "proved"


def test_a_condition_is_rounded_outward(tmp_path):
    """g is 0 up to 0.35, and so not up to 1/e."""
    document = copy.deepcopy(frlp.certify(KNOWN["a condition"][0](), 2).certificate)
    document["restriction"][0]["enclosures"][0]["in"] = ["7/20", "2/5"]
    document["functions"]["g"] = {"knots": ["0", "7/20", "1"], "values": ["0", "0", "3"]}
    document.update(claim={"lower": "0", "upper": None}, hints=[])
    assert verdicts(document, tmp_path) == ("undecided", "undecided")


def test_a_warp_is_of_the_constant_and_not_of_its_stand_in(proved, tmp_path):
    """The stand-in lies within 1e-10 of 1/e, and either may be the lesser."""
    below = F(math.floor(C * 10**14), 10**14)
    document = {**proved, "claim": {"lower": None, "upper": str(below)}}
    assert verdicts(document, tmp_path) == ("undecided", "undecided")


@pytest.mark.parametrize(
    "pairs",
    [
        [["0", "0"], ["1/2", ["exp", "-1"]], ["1", "1"]],  # its slope is far from 1
        [["0", "0"], ["1", "1"]],  # it lacks the constant
        [["0", "0"], ["0", ["exp", "-1"]], ["1", "1"]],
    ],
)
def test_a_warp_that_breaks_a_rule_is_malformed(proved, pairs, tmp_path):
    document = {**proved, "relaxation": [{"kind": "warp", "pairs": pairs}]}
    document["claim"] = {"lower": None, "upper": "1"}
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


@pytest.mark.parametrize("shape", [{"convex": True}, {"slope": (None, 1)}])
def test_a_warp_does_not_keep_convexity_or_an_exact_slope(shape):
    """The stand-in for 1 − 1/e lies below it, so a ceiling that kept either would be too low."""
    model = example(lambda g, p: g(0) <= 0, lambda g: g(1 - 1 / e), bounds=(0, 1), **shape)
    result = frlp.certify(model, 2, ceiling=True)
    _, (stand_in, _), _ = result.certificate["relaxation"][0]["pairs"]
    assert F(stand_in) < 1 - C < result.upper


def test_a_mirror_image_needs_a_symmetric_warp(proved, tmp_path):
    mirrored = '["call", "g", ["-", "1", ["point", "p"]]]'
    document = json.loads(json.dumps(proved).replace('["call", "g", ["point", "p"]]', mirrored))
    document["claim"] = {"lower": None, "upper": "3"}
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


@pytest.mark.parametrize(
    ("relation", "cause"),
    [
        (
            lambda g, p: g(1 / e) == 1,
            r"g\(1/e\) in 'it' does not multiply out, so no search can meet its ==",
        ),
        (lambda g, p: g(e) <= 1, r"e is outside the domain \[0, 1\] of g"),
    ],
)
def test_what_cannot_be_enclosed_is_refused_in_the_authors_words(relation, cause):
    with pytest.raises(InputError, match=cause):
        frlp.certify(example(relation, area))


@pytest.mark.long
def test_an_affine_argument_beside_an_irrational_place_has_functions_but_no_ceiling():
    model = example(lambda g, p: g(p / 2) <= p, lambda g: g(1 / e))
    assert frlp.certify(model, 2).lower == pytest.approx(2 * C, abs=1e-4)
    with pytest.raises(InputError, match="a ceiling does not reach this irrational place"):
        frlp.certify(model, 2, ceiling=True)


@pytest.mark.long
def test_the_other_commands_take_it(tmp_path):
    model = cutoff(points=(1 / e, 1))
    assert frlp.solve(model, 8).objective == pytest.approx(C, abs=0.01)
    assert frlp.bound(frlp.to_pulp(model, 4)).lower == pytest.approx(C, abs=0.02)
    assert [(c.name, c.binds) for c in frlp.explain(model, 8).constraints] == [("it", True)]
    constant = frlp.certify(model, functions={"g": ([0, 1], [0.5, 0.5])})
    assert constant.lower == pytest.approx((1 - C**2) / 4, abs=1e-6)
    short = frlp.certify(model, 4, ratio=0.3, short=True)
    assert short.verdict == "proved"
    frlp.report(short, tmp_path / "report.md")
    assert "\\frac{1}{e}" in (tmp_path / "report.md").read_text()
