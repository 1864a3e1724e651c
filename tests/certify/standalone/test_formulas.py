"""Both checkers on certificates with known formulas."""

import json
from fractions import Fraction as F

import pytest

import frlp
from frlp_certify.continuum import lines
from frlp_certify.standalone.algebra.arguments import Point
from frlp_certify.standalone.algebra.terms import Power
from frlp_certify.standalone.features import Feature, features_for
from frlp_certify.standalone.formulas.curve_shapes import curve_terms
from frlp_certify.standalone.formulas.curves import polynomial_curve
from independent.decimal_formula import value_at
from support.formulas import WITH_AREAS, log, sqrt, with_long
from support.paths import ROOT
from support.written_by_hand import (
    apply,
    derivative,
    exp,
    function,
    group,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    node,
    p,
    q,
    ratio,
    rule,
    with_ceiling,
)

SAMPLE = ROOT / "tests/samples/v2/lemma-formula.json"
NEAR = F(1, 10**7)


@pytest.fixture
def verdicts(check, tmp_path):
    """Those of frlp, and of the stand-alone checker."""

    def both(certificate):
        (path := tmp_path / "formula.json").write_text(json.dumps(certificate))
        try:
            ours = frlp.verify(path).verdict
        except frlp.InputError:
            ours = "malformed"
        return ours, ["proved", "refuted", "malformed", "undecided"][check(certificate).code]

    return both


def power(base, exponent):
    return apply("^", base, exponent)


def at_least(expression, value, *functions):
    return lemma([rule(expression, ">=", ratio)], *functions, value=value)


# A slack with h(x) = x, and its least value in closed form.
LEAST = {
    "log inside": (p * 2 - log(p + F(1, 10)), log(2) + F(4, 5)),
    "irrational corner": (maximum(0, 1 + log(p)) - p, -exp(-1)),
    "wrong side": (-minimum(2 * p, 1 - p), F(-2, 3)),
    "end of a root": (sqrt(1 - p) + p / 4, F(1, 4)),
    "coefficient": (-h(1 - p) * sqrt(p), -sqrt(F(1, 3)) * F(2, 3)),
    "divisor": (h(p) / (p - 2) + q * log(1 + p), -1),
    "weight": (integral(lambda y: h(1 - y) / (1 + y), p, 1) * -1, 1 - 2 * log(2)),
    "nested": (
        -integral(lambda y: integral(lambda z: h(z) * sqrt(z), 0, y, over="z"), 0, 1 - p),
        F(-4, 35),
    ),
    "slope": (-integral(lambda y: derivative("h", 0, y) / (1 + y), 0, p), -log(2)),
    "bell": (-integral(lambda y: y * exp(-y * y), 0, p), (exp(-1) - 1) / 2),
    "factor of a minimum": (minimum(h(p) - 1, 0) / (1 + p), -1),
    "constants": (sqrt(2) * log(3) + power(F(9, 10), 25), sqrt(2) * log(3) + F(9, 10) ** 25),
}


@pytest.mark.parametrize(
    "name", with_long(LEAST, "nested", "bell", "coefficient", "end of a root", "slope")
)
def test_a_claim_just_below_the_least_value_is_proved_and_one_just_above_refuted(verdicts, name):
    expression, least = LEAST[name]
    value = value_at(node(least), 0)
    assert verdicts(at_least(expression, value - NEAR, function())) == ("proved", "proved")
    assert verdicts(at_least(expression, value + NEAR, function())) == ("refuted", "refuted")


@pytest.mark.parametrize("dip", [F(k, 32) for k in (0, 1, 15, 31, 32)], ids=str)
def test_a_shape_is_lifted_above_zero_wherever_its_formula_dips(dip):
    point = Point("p")
    terms = curve_terms(polynomial_curve(dip**2 - F(1, 10**6), -2 * dip, F(1)), point)
    assert terms.by_shape(point)[Power(0)].as_number() == -1


@pytest.mark.long
def test_a_narrow_dip_between_the_knots_is_found(verdicts):
    dip = sqrt(maximum(p * p - F(1, 2), F(1, 2) - p * p, F(1, 10**12)))
    assert verdicts(at_least(dip, F(1, 10**5))) == ("refuted", "refuted")


@pytest.mark.parametrize("name", with_long(["root", "log"], "root"))
def test_an_integral_is_its_closed_form(verdicts, name):
    formula, area = WITH_AREAS[name]
    error = integral(formula, 0, F(2, 3)) - area(apply("/", 2, 3))
    assert verdicts(at_least(error, -F(1, 10**12))) == ("proved", "proved")
    assert verdicts(at_least(error, F(1, 10**12))) == ("refuted", "refuted")


@pytest.mark.long
def test_a_steep_weight_times_a_jump_keeps_its_digits(verdicts):
    """As on a half-line with a far cutoff."""
    rate, start, width = 8192, F(1, 4096), F(1, 2**26)
    jump = function(values=(0, 0, 1, 1), knots=(0, start, start + width, 1))
    total = integral(lambda y: rate * exp(-rate * y) * h(y), 0, 1)
    exact = value_at(node((exp(-2) - exp(-2 - rate * width)) / (rate * width)), 0)
    assert verdicts(at_least(total, exact - F(1, 10**11), jump)) == ("proved", "proved")
    assert verdicts(at_least(total, exact + F(1, 10**11), jump)) == ("refuted", "refuted")


@pytest.mark.parametrize(
    "slack",
    [
        pytest.param(sqrt(p) - h(p), marks=pytest.mark.long),
        sqrt(1 - p) - h(1 - p),
        log(2 - p) - h(1 - p) / 2,
        maximum(3 * p - 1, 1 - 3 * p),
    ],
)
def test_a_slack_may_be_zero_at_a_corner_or_at_the_end_of_a_root(verdicts, slack):
    assert verdicts(at_least(slack, 0, function())) == ("proved", "proved")


@pytest.mark.long
@pytest.mark.parametrize("x", [p, 1 - p])
def test_the_line_rule_takes_the_slope_that_is_safe(verdicts, monkeypatch, x):
    """The slack is negative only within 1e-40 of the end, which no box can see."""
    false = at_least(x * 10**20 - sqrt(x) + sqrt(1 - x) * x, 0)
    assert "proved" not in verdicts(false)
    real = lines._below
    monkeypatch.setattr(lines, "_below", lambda f, window, cell, side: real(f, window, cell, -side))
    assert verdicts(false)[0] == "proved"


@pytest.mark.parametrize(
    "formula",
    [
        log(p),
        -log(1 - p),
        1 / (3 * p - 1),
        1 / (p - 1),
        1 / (p * p - F(1, 2)),
        p ** F(-1, 2),
        sqrt(p - F(1, 10**30)),
        sqrt((p * p - F(1, 2)) ** 2 - F(1, 10**30)),
        maximum(1, log(p - F(1, 2))),
        maximum(-1, p * log(p)),
        maximum(-1, minimum(1, log(p) - log(2 * p))),
        minimum(1, 1 / p),
        minimum(1, sqrt(-log(p))),
        minimum(1, log(1 - log(p))),
        sqrt(1 + 0 * log(p - 2)),
        (p - 2) ** p,
        exp(101 * p * p),
        p**10_001,
        log(0),
        sqrt(-1),
        power(0, -1),
        power(F(1, 10**9), 10_000),
        sqrt(p * q),
        log(1 + integral(lambda y: y, 0, p)),
        sqrt(h(p)),
        1 / (1 + h(p)),
        h(sqrt(p)),
    ],
    ids=lambda formula: str(formula.node).replace("['point', 'p']", "p")[:60],
)
def test_what_is_not_defined_is_malformed(verdicts, formula):
    assert verdicts(at_least(formula, -1000, function())) == ("malformed", "malformed")


@pytest.mark.parametrize(
    "certificate",
    [
        at_least(sqrt(p), 0),
        at_least(1 / (1 + p), 0),
        at_least(power(2, -18), 0),
        at_least(minimum(p, 1 - p) * h(p), 0, function()),
        at_least(integral(lambda y: minimum(y, 1 - y), 0, 1), 0),
        at_least(integral(lambda y: exp(y * y), 0, 1), 0),
        lemma([], function(bounds=(0, sqrt(2)))),
        lemma([], function(bounds=(0, maximum(1, 2)))),
        lemma([rule(p, ">=", 0, [(power(F(1, 2), 25), p)])]),
        lemma([], objective=log(2)),
        at_least(1 / (2 + p - p), 0),
    ],
)
def test_a_formula_may_stand_anywhere(verdicts, certificate):
    assert verdicts(certificate) == ("proved", "proved")


def test_a_minimum_that_needs_no_formula_keeps_its_choices(verdicts):
    plain = lemma([rule(minimum(p, 1 - p), ">=", ratio)])
    groups = [group("c0", [[0, 1]], ["p"], [0]), group(None, [[1]])]
    assert verdicts(with_ceiling(plain, groups, 0)) == ("proved",) * 2


def test_a_ceiling_takes_the_mean_of_a_formula(verdicts):
    root = lemma([rule(sqrt(p), ">=", ratio)])
    groups = [group("c0", [[1, 1]], ["p"]), group(None, [[1]])]
    whole = {"knots": ["0", "1"]}
    for claim, verdict in ("66667/100000", "proved"), ("66666/100000", "undecided"):
        certificate = with_ceiling(root, groups, claim)
        certificate["ceiling"] |= whole
        assert verdicts(certificate) == (verdict, verdict)


def test_the_saved_sample(cli, check):
    certificate = json.loads(SAMPLE.read_text())
    result = frlp.verify(SAMPLE)
    assert result.verdict == "proved"
    outcome = check(certificate)
    assert outcome.verdict == "proved"
    assert "g(y)/(1 + y)" in outcome.out
    assert "max(0, 1 + log(p))" in outcome.out


def test_a_smaller_checker_has_formulas_only_if_they_are_needed(tmp_path):
    assert Feature.FORMULAS in features_for(str(SAMPLE))
    (plain := tmp_path / "plain.json").write_text(json.dumps(at_least(minimum(p, 1), 0)))
    assert Feature.FORMULAS not in features_for(str(plain))
