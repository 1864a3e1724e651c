"""Constraints that are checked as they stand, in certificates written by hand."""

import math
from fractions import Fraction as F

import pytest

from frlp_certify.standalone.features import Feature, features_for
from support.enclosed_by_hand import alone, claim, enclosed, function_on, sampled
from support.formulas import cos, log, pi, sin, sqrt
from support.written_by_hand import (
    Formula,
    derivative,
    exp,
    function,
    g,
    h,
    infimum,
    integral,
    lemma,
    maximum,
    minimum,
    p,
    q,
    r,
    ratio,
    rule,
    supremum,
)

e = exp(1)
SQUARE = sampled("g", lambda x: x * x, 8)
ROOT = sampled("h", math.sqrt, 6)
ROOF = function("h", [[0, 0, 0], [0, 1, "1/4"], [0, "1/2", 0]])
FROM_1_OVER_E = function_on(1 / e, 1, "g", [0, 1, 1, 3])


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def contention():
    def keep(t):
        return (1 - (3 - e) * t) ** 2

    def unblocked(y):
        return exp(-2 * (1 - p) * y) * (1 + keep(1) * (1 - p) * y**2)

    return keep(p) * integral(unblocked, 0, 1)


def blind():
    def alive(y):
        return exp(integral(lambda w: log(g(w)), 0, y, over="w"))

    return integral(lambda y: 1 - g(y), 0, p) / (1 - g(p)) + integral(alive, p, 1)


# An expression, its least value, and the rest of its constraint.
LEAST = {
    "contention": (contention(), "0.4740353443", {}),
    "blind": (blind(), "0.6572410038", {"given": [function("g", ["0.53", "0.15"])]}),
    "0/0 on a face": ((exp(-p) - exp(-q)) / (q - p), 1 / e, {"strictly": [(p, q)]}),
    "0/0 at a corner": (-p * q / (p + q), "-1/2", {"strictly": [(0, p)]}),
    "0/0 at a limit": (-integral(lambda y: (1 - exp(-y)) / y, 0, p), "-0.7965995993", {}),
    "max-cut": (2 * p / (1 - cos(pi * p)), "0.8785672058", {"strictly": [(0, p)]}),
    "root under an integral": (integral(lambda y: sqrt(1 - y * y), 0, 1), pi / 4, {}),
    "entropy under an integral": (integral(lambda y: y * log(y), 0, 1), "-1/4", {}),
    "entropy": (p * log(p), -1 / e, {"strictly": [(0, p)]}),
    "kink under an integral": (
        -integral(lambda y: minimum(1, exp(y) / 2), 0, p),
        log(2) - F(3, 2),
        {},
    ),
    "infimum": (infimum(lambda z: exp(z) - 2 * z + p * z * z, 0, 1), 2 - 2 * log(2), {}),
    "supremum": (-supremum(lambda z: z * (p - z), 0, p), "-1/4", {}),
    "surface": (-h(p * p, sin(q)), "-1", {"given": [ROOF]}),
}
SLOW = {"blind", "0/0 on a face", "0/0 at a limit", "contention", "surface", "infimum"}
SLOW |= {
    "diagonal through irrational knots",
    "root at a limit",
    "kink under an integral",
    "max-cut",
}


@pytest.mark.parametrize("name", [long(name) if name in SLOW else name for name in LEAST])
def test_the_least_value_is_found_from_both_sides(check, name):
    expression, least, rest = LEAST[name]
    least = least if isinstance(least, Formula) else F(least)
    assert check(alone(expression, ">=", least - F(3, 10**7), **rest)).verdict == "proved"
    assert check(alone(expression, ">=", least + F(3, 10**7), **rest)).code == 1


# In each, the slack or an operand is 0 somewhere.
TIGHT = {
    "root at the end": (sqrt(e - exp(p)), 0, {}),
    "root on a diagonal": (sqrt(q - p), q - p, {"where": [(p, q)]}),
    "slanted face": (exp(q), exp(2 * p), {"where": [(2 * p, q)]}),
    "double zero": (exp(p), 1 + p, {}),
    "zero at a fraction": (9 * p * p + 4, 12 * p, {}),
    "zero on a diagonal": (p * p + q * q, 2 * p * q, {}),
    "defined where used": (1 / p, g(p), {"where": [("1/4", p)], "given": [SQUARE]}),
    "pole": (1 / p, g(p), {"strictly": [(0, p)], "given": [SQUARE]}),
    "arguments at their ends": (g(sin(pi * p)) * g(exp(p - 1)), 0, {"given": [SQUARE]}),
    "function of a function": (1, g(h(p * q)), {"given": [SQUARE, ROOT]}),
    "quotient as an argument": (
        1,
        g((q - p) / (1 - p)),
        {"where": [(p, q)], "strictly": [(p, 1)], "given": [function("g")]},
    ),
    "slopes": (derivative("g", 0, p), 2 * p - F(1, 8), {"given": [SQUARE]}),
    "integral over knots": (p * g(p), 2 * integral(g, 0, p), {"given": [SQUARE]}),
    "log 0 in a maximum": (1, maximum(0, 1 + log(p)), {}),
    "power of 0": (1, p ** (q + 1), {}),
    "irrational end": (1, sqrt(1 + log(p)), {"p": (1 / e, 1)}),
    "irrational condition": (sqrt(2 - exp(p)), 0, {"where": [(p, log(2))]}),
    "irrational knots": (
        derivative("g", 0, p) * g(p),
        0,
        {"p": (1 / e, 1), "given": [FROM_1_OVER_E]},
    ),
    "difference quotient": (
        (g(q) - g(p)) / (q - p),
        1,
        {"strictly": [(p, q)], "given": [function("g")]},
    ),
    "diagonal through irrational knots": (
        g(q),
        g(p),
        {"where": [(p, q)], "p": (1 / e, 1), "q": (1 / e, 1), "given": [FROM_1_OVER_E]},
    ),
    "root at a limit": (integral(lambda y: sqrt(p - y), 0, p), "0.666" * p * p, {}),
    "three points": (r * exp(r), p * exp(q), {"where": [(p, q), (q, r)]}),
}


@pytest.mark.parametrize("name", [long(name) if name in SLOW else name for name in TIGHT])
def test_a_tight_slack_is_proved_and_is_not_once_it_is_lowered(check, name):
    left, right, rest = TIGHT[name]
    assert check(alone(left, ">=", right, **rest)).verdict == "proved"
    assert check(alone(left, ">=", right + F(1, 10**20), **rest)).code == 1


def test_a_narrow_dip_in_two_points_is_found(check):
    distance = (p - "0.317") ** 2 + (q - "0.709") ** 2
    verdict = check(alone(1 - 2 * exp(-(10**6) * distance), ">=", 0)).verdict
    x, y = (F(place.split(" = ")[1]) for place in verdict.split(" at ")[1].split(", "))
    assert 2 * math.exp(-1e6 * ((x - 0.317) ** 2 + (y - 0.709) ** 2)) > 1


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (1 / p, "at p = 0: a divisor is 0"),
        (1 / p - 1 / p, "at p = 0: a divisor is 0"),
        (sqrt(p - 1), "the base of a root is negative"),
        (p**q, "at p = 0, q = 0: the base of a power is 0"),
        (g(2 * p), "an argument of g is outside its domain"),
        (integral(lambda y: sqrt(y - "1/2"), 0, 1), "the base of a root is negative"),
        (infimum(lambda z: z, 1, p), "the range of an inf or sup is negative"),
    ],
)
def test_a_side_that_is_not_defined_refutes(check, expression, words):
    verdict = check(alone(expression, ">=", -9, given=[SQUARE])).verdict
    assert verdict.startswith('refuted: "c0" is not defined')
    assert words in verdict


def test_a_supremum_of_slopes_is_not_refuted_where_its_range_ends_at_a_knot(check):
    steepest = supremum(lambda z: derivative("g", 0, z), 0, p)
    valley = [function("g", [1, 0, 1])]
    assert check(alone(steepest, ">=", 1, where=[("1/2", p)], given=valley)).code == 0
    assert check(alone(steepest, ">=", 1, where=[("0.49", p)], given=valley)).code == 1


def test_a_doubt_gives_the_constraint_the_place_and_the_slack(check):
    verdict = check(alone((2 * p * p - 1) * (2 * p * p - 1), ">=", 0)).verdict
    assert verdict.startswith('undecided: "c0" is not shown to hold near p = 0.70710678')
    assert "the least slack seen there is" in verdict


def test_a_spent_budget_says_where_it_was(check):
    verdict = check(alone((p * p - q) * (p * p - q), ">=", 0), budget=300_000).verdict
    assert "near p = " in verdict
    assert verdict.endswith("the budget of 300000 steps is spent")


def test_a_strict_condition_is_printed(check):
    certificate = alone(1 / (q - p), ">=", 1, where=[(p, q), (q, 1)], strictly=[(p, q)])
    assert "1/(q - p) >= 1  where q <= 1, p < q\n" in check(certificate).out


def test_each_constraint_and_the_goal_take_one_path_or_the_other(check):
    def certificate(linear=0, general=0, value=0):
        rules = [rule(g(p), ">=", linear), claim(g(p) * g(q), ">=", general)]
        mixed = lemma(rules, SQUARE, value=value, objective=g(g(1)) - 1)
        return mixed | {"proof": {"route": "continuum", "enclosed": ["c1", None]}}

    assert check(certificate()).code == 0
    assert check(certificate(linear="1/9")).verdict.startswith('refuted: "c0"')
    assert check(certificate(general="1/9")).verdict.startswith('refuted: "c1"')
    assert check(certificate(value="1/9")).verdict == "refuted: the goal fails"
    for listed in ["c1"], [None]:
        assert check(certificate() | {"proof": {"enclosed": listed}}).code == 2


def test_declarations_are_still_checked(check):
    falling = function("g", [1, 0], monotone=["nondecreasing"])
    verdict = check(alone(g(g(p)), ">=", 0, given=[falling])).verdict
    assert verdict == "refuted: g is not nondecreasing"


TRUE = alone(p * p, ">=", 0)


@pytest.mark.parametrize(
    ("certificate", "words"),
    [
        (
            TRUE | {"restriction": [{"kind": "scalar", "name": "ratio", "value": "0"}]},
            "restriction",
        ),
        (TRUE | {"claim": {"lower": "0", "upper": "1"}}, "no ceiling"),
        (TRUE | {"claim": {"lower": None, "upper": "1"}}, "no ceiling"),
        (alone(p, ">=", 0, p=(0, Formula(["infinity"]))), "no half-line"),
        (lemma([claim(p, ">=", 0, strictly=[(0, p)])]), "has `strictly`, and is not enclosed"),
        (TRUE | {"proof": {"enclosed": "c0"}}, "must be a list"),
        (TRUE | {"proof": {"enclosed": ["c0", ["c1"]]}}, "what is no constraint"),
        (TRUE | {"proof": {"enclosed": ["c0", "c0"]}}, "twice"),
        (alone(p, ">=", 0, where=[(p, q), (q, p)]), "no interior"),
        (alone(p, ">=", 0, strictly=[(p, p)]), "no interior"),
        (alone(p, ">=", 0, where=[(p * p, q)]), "must be linear"),
        (alone(p, ">=", 0, where=[(p, ratio)]), "no unknown"),
    ],
)
def test_a_file_that_breaks_the_rules_is_malformed(check, certificate, words):
    outcome = check(certificate)
    assert outcome.code == 2
    assert words in outcome.err


def test_only_a_file_with_an_enclosed_constraint_needs_the_models(check, tmp_path):
    for certificate, is_needed in (TRUE, True), (enclosed([]), False):
        assert check(certificate).code == 0
        features = features_for(str(tmp_path / "certificate.json"))
        assert (Feature.ENCLOSED in features) == is_needed
