"""Indexed LPs that are written by hand. Each rule of their page rejects something."""

import json
import re
from fractions import Fraction

import pytest

from support.indexed_by_hand import (
    f,
    family,
    i,
    indexed_lp,
    j,
    k,
    m,
    scalar,
    sequence,
    statement,
    total,
    values,
    weights,
    x,
)
from support.paths import manual_page
from support.written_by_hand import apply, exp, function, integral, maximum, minimum

PROVED, REFUTED, MALFORMED, UNDECIDED = 0, 1, 2, 3
ALL = total(lambda m: x[m], 1, k)
CAP = family(i * x[i], "<=", 1, i=(1, k))
HALVES = statement([sequence()], [CAP], ALL)
CAP_WEIGHTS = [[[1], "1"], [[2], "1/2"]]


def at_point(families, given, unknowns=None, k=3):
    """That this point is feasible."""
    stated = statement(unknowns or [sequence()], families, None, k=k)
    return indexed_lp(stated, point=given)


def with_cap_weights(rows, stated=HALVES):
    return indexed_lp(stated, upper="3/2", weights=weights(c=rows))


def on_f(families, goal, upper, bounds=(None, None), **rows):
    stated = statement([scalar(bounds=bounds)], families, goal)
    return indexed_lp(stated, upper=upper, weights=weights(**rows))


def rising(shapes, word="nondecreasing"):
    """x[1] <= x[2] <= 1."""
    stated = statement([sequence(monotone=[word])], [family(x[2], "<=", 1)], x[1])
    return indexed_lp(stated, upper=1, weights=weights({"x": shapes}, c=[[[], "1"]]))


def mixed(mixtures, upper=1, side=None):
    """max(f, 3f - 2) <= 1 has its corner at f = 1."""
    side = side or maximum(f, 3 * f - 2)
    weight = "1/2" if mixtures == [["5", "5"]] else "1"
    return on_f([family(side, "<=", 1)], f, upper, c=[[[], weight, mixtures]])


def ratio(bounds=(0, 1), **claim):
    return indexed_lp(statement([scalar(bounds=bounds)], [], (2 * f + 1) / (f + 1)), **claim)


def along(ray, families=(), objective=ALL, start=(0, 0), **declared):
    stated = statement([sequence(**declared)], list(families), objective)
    return indexed_lp(stated, verdict="unbounded", point=values(x=[*start]), ray=values(x=ray))


def impossible(unknowns, families=(), **rows):
    stated = statement(unknowns, list(families), None)
    return indexed_lp(stated, verdict="infeasible", weights=weights(**rows))


SQUARE = [sequence(domain=[(1, 2), (1, 2)], monotone=[None, "nonincreasing"])]
BELOW = {"i": (1, k), "j": (1, k)}
TRUE = {
    "both sides": indexed_lp(
        HALVES, "3/2", "3/2", point=values(x=[1, "1/2"]), weights=weights(c=CAP_WEIGHTS)
    ),
    "a minimum": indexed_lp(
        statement([sequence()], [family(i * x[i], ">=", 1, i=(1, k))], ALL, "minimize"),
        *["3/2", "3/2"],
        point=values(x=[1, "1/2"]),
        weights=weights(c=CAP_WEIGHTS),
    ),
    "strictly": at_point(
        [family(x[i] + 1, "<=", x[j], strictly=[(i, j)], **BELOW)], values(x=[0, 1, 2])
    ),
    "unequal": at_point([family(x[i], "<=", 0, unequal=[(i, 2)], i=(1, k))], values(x=[0, 1, 0])),
    "an empty sum": at_point([family(total(lambda m: x[m] + 1, 9, 7), "==", 0)], values()),
    "sums of shrinking length": at_point(
        [family(total(lambda m: m, 1, 2 - i), "==", (2 - i) * (3 - i) / 2, i=(-3, 3))], values()
    ),
    "nested sums": at_point(
        [family(total(lambda m: total(lambda n: i * n, 1, m, "n"), 1, 3), "==", 10 * i, i=(1, k))],
        values(),
    ),
    "a shape along one axis": at_point([], values(x={(2, 1): 1}), SQUARE),
    "few entries of very many": at_point(
        [], values(x=[1]), [sequence(monotone=["nonincreasing"])], k=10**12
    ),
    "no unknown": indexed_lp(statement([], [family(i, "<=", k, i=(1, k))], None), point={}),
    "the weight of a shape": rising([[0, [1], "1"]]),
    "an equation with a negative weight": on_f([family(f, "==", 1)], f, 1, c=[[[], "-1"]]),
    "one option": mixed([0]),
    "a mean of options": mixed([["5", "5"]]),
    "a max in an option that is not taken": mixed([0, 1], side=maximum(f, maximum(f, 0))),
    "a known max": mixed([], side=f * maximum(0, 1)),
    "a min in the objective": on_f([], minimum(f, 2 - f), 1, objective=[["1", "1"]]),
    "a quotient": ratio(lower="3/2", upper="3/2", point=values(f=1), weights={}),
    "the weight of a divisor": indexed_lp(
        statement([scalar()], [], (-f - 1) / f), upper=0, weights={"divisor": ["1", []]}
    ),
    "an irrational bound": on_f([], f, "2718281828459045236/1000000000000000000", (0, exp(1))),
    "a multiple near 0 between bounds": on_f([], exp(1) * f - exp(1) * f, "1/1000", (-1, 1)),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved(check, name):
    assert check(TRUE[name]).verdict == "proved"


def test_the_example_of_the_page_is_proved(check):
    page = manual_page("format-indices.md")
    example = json.loads(re.search("```json\n(.*?)```", page, re.DOTALL)[1])
    assert check(example).verdict == "proved"


@pytest.mark.parametrize(
    "certificate",
    [
        impossible([sequence()], [family(ALL, "<=", -1)], c=[[[], "1"]]),
        impossible([sequence(bounds=(1, 0))]),
        along([1, 1], [family(maximum(x[1] - x[2], 7), "<=", 9)], minimum(x[1], x[2] - 5)),
        along([1, 1], [family(x[1] + 3, "==", x[2])], start=(0, 3), monotone=["nondecreasing"]),
    ],
)
def test_an_lp_without_an_optimum(check, certificate):
    assert check(certificate).verdict == certificate["claim"]["verdict"]


FALSE = [
    ("does not reach", indexed_lp(HALVES, "8/5", point=values(x=[1, "1/2"]))),
    ('"c" at i = 2, the point breaks', indexed_lp(HALVES, 0, point=values(x=[1, "2/3"]))),
    ("i = 1, j = 1", at_point([family(1, "<=", j - i, where=[(i, j)], **BELOW)], values())),
    ("breaks the row", at_point([family(x[1], "==", 1)], values(x=[2]))),
    ("breaks the row", at_point([family(x[1], "==", 1)], values(x=[0]))),
    ("lower bound", at_point([], values(x=[-1]))),
    ("lower bound", at_point([], values(x=[1, 1]), [sequence(bounds=(1, 2))])),
    ("upper bound", at_point([], values(), [scalar(bounds=(None, -1))])),
    ("not nonincreasing along axis 1", at_point([], values(x={(1, 2): 1}), SQUARE)),
    ("not nondecreasing", at_point([], values(x=[1]), [sequence(monotone=["nondecreasing"])])),
    ("divides by zero", at_point([family(x[i] / (i - 2), "<=", 1, i=(1, k))], values())),
    ("logarithm", at_point([family(maximum(0, apply("log", 0)), "<=", 1)], values())),
    ("root of a negative", at_point([family(0 * apply("sqrt", -1), "<=", 1)], values())),
    ("divisor is not positive", ratio((None, None), lower=3, point=values(f=-2))),
    ("do not give", ratio(upper="7/5", weights={})),
    ("a weight is negative", ratio(upper=1, weights={"divisor": ["-1", []]})),
    ("do not give", with_cap_weights([[[1], "1"], [[2], "1"]])),
    ("a bound that x[2] leaves open", with_cap_weights([[[1], "1"]])),
    ("a bound that f leaves open", on_f([], -f, 0, (None, 0))),
    ("a weight is negative", on_f([family(f, ">=", 1)], f, 1, c=[[[], "-1"]])),
    ("a weight is negative", rising([[0, [1], "-1"]], "nonincreasing")),
    ("leaves open", rising([[0, [1], "1"]], "nonincreasing")),
    ("divides by zero", on_f([family(f, "<=", 1 / (k - 2))], f, 1, c=[[[], "1"]])),
    ("do not give", mixed([["5", "5"]], upper="99/100")),
    ("a min has a factor of the wrong sign", mixed([0], side=minimum(f, 0))),
    ("a max has a factor of the wrong sign", mixed([0, 0], side=maximum(-maximum(-f, 0), 0))),
    ("wrong sign", on_f([], maximum(0, f), 0, objective=[0])),
    ("a contradiction", impossible([sequence()], [family(ALL, "<=", 0)], c=[[[], "1"]])),
    ("a contradiction", impossible([sequence(domain=[(1, 0)], bounds=(1, 0))])),
    ("a contradiction", impossible([sequence(bounds=(1, 1))])),
    ("lower bound", along([1, 1], start=(-1, 0))),
    ("in the ray, x passes its lower bound", along([2, -1])),
    ("in the ray, x passes its upper bound", along([1, 1], bounds=(0, 5))),
    ("in the ray, x is not nondecreasing", along([1, 0], monotone=["nondecreasing"])),
    ("leaves the row", along([1, 0], [family(maximum(x[1], 0), "<=", 5)])),
    ("leaves the row", along([1, 0], [family(x[1], "==", 0)])),
    ("leaves the row", along([1, 0], [family(0, "==", x[1])])),
    ("wrong sign", along([1, 2], [family(maximum(x[1], x[2]), "==", x[2])])),
    ("does not improve", along([1, 0], objective=minimum(x[1], 5))),
    ("does not improve", along([0, 0], objective=ALL + 1)),
]


@pytest.mark.parametrize(("cause", "certificate"), FALSE, ids=[cause for cause, _ in FALSE])
def test_evidence_that_fails_is_refuted(check, cause, certificate):
    verdict = check(certificate).verdict
    assert verdict.startswith("refuted")
    assert cause in verdict


NEARLY_ZERO = exp(1) - exp(1)


@pytest.mark.parametrize(
    "certificate",
    [
        at_point([family(NEARLY_ZERO, "<=", 0)], values()),
        at_point([family(0 / NEARLY_ZERO, "<=", 1)], values()),
        at_point([family(apply("sqrt", NEARLY_ZERO), "<=", 1)], values()),
        at_point([family(apply("log", NEARLY_ZERO), "<=", 1)], values()),
        at_point([family(apply("^", -1, NEARLY_ZERO), "<=", 2)], values()),
        on_f([], NEARLY_ZERO * f, 1, (0, None)),
        on_f([], NEARLY_ZERO * maximum(f, 0), 1, (0, 1), objective=[0]),
        indexed_lp(statement([scalar()], [], 0 / (f + NEARLY_ZERO)), 0, point={}),
    ],
)
def test_an_enclosure_that_does_not_decide_proves_nothing(check, certificate):
    assert check(certificate).code == UNDECIDED


def stating(side, **more):
    return at_point([family(side, "<=", 1, **more)], values())


SOME_ROWS = statement([sequence()], [CAP | {"strictly": [["1", i.node]]}], ALL)
BAD = [
    ("x[4], which is outside", stating(x[i + 1], i=(1, k))),
    ("x[0], which is outside", with_cap_weights([], statement([sequence()], [CAP], x[0]))),
    ("must be whole", stating(x[k / 2])),
    ("must be whole", stating(x[i], i=(1, k / 2))),
    ("must be whole", stating(apply("factorial", "1/2"))),
    ("is negative", stating(apply("factorial", -1))),
    ("is negative", stating(apply("binomial", -1, 0))),
    ("no exact rational value", stating(x[i], where=[(i, exp(1))], i=(1, k))),
    ("is not defined", stating(x[i], where=[(2, i), (1 / (i - 1), 1)], i=(1, k))),
    ("has an unknown", stating(x[i], where=[(i, x[1])], i=(1, k))),
    ("has an unknown", at_point([], values(), [sequence(bounds=(0, x[1]))])),
    ("is not defined", at_point([], values(), [sequence(bounds=(0, 1 / (k - 3)))])),
    ("has a point with no range", stating(x[i])),
    ("has no point or index j", stating(x[1], j=(1, 0))),
    ("has a declared name", stating(x[apply("point", head=["k"])], k=(1, 2))),
    ("already in use", stating(total(lambda i: x[i], 1, i, "i"), i=(1, k))),
    ("already in use", stating(total(lambda m: total(lambda m: x[m], 1, 2), 1, 2))),
    ("has a free point", indexed_lp(statement([sequence()], [], x[m]), 0, point={})),
    ("is repeated", at_point([], values(), [sequence(), scalar("x")])),
    ("is repeated", at_point([CAP, CAP], values())),
    ("takes 1 argument", stating(x[1, 1])),
    ("the scalar f is not declared", stating(f)),
    ("must be one of", at_point([], values(), [sequence(monotone=["increasing"])])),
    ("only ranges", at_point([], values(), [sequence() | {"domain": [["0", "1"]]}])),
    ("unknown key", at_point([CAP | {"except": []}], values())),
    ("no function", at_point([], values(), [function()[0]])),
    ("no integral", stating(integral(lambda y: y, 0, 1))),
    *(
        ("not linear", stating(side))
        for side in [x[1] * x[2], 1 / (x[1] + 1), x[1] ** 1, exp(x[1]), x[x[1] + 1]]
    ),
    ("not linear", stating(total(lambda m: 1, 1, x[1]))),
    ("not linear", indexed_lp(statement([scalar()], [], 1 + f / (f + 1)), 0, point={})),
    ("no bound", indexed_lp(statement([], [], None), 0, point={})),
    ("claims nothing", indexed_lp(HALVES, point={})),
    ("lacks the key", indexed_lp(HALVES, 0)),
    ("no quotient", ratio((0, None), verdict="unbounded", point={}, ray=values(f=1))),
    ("outside its range", indexed_lp(HALVES, 0, point=values(x=[0, 0, 0]))),
    ("listed twice", indexed_lp(HALVES, 0, point={"sequences": {"x": [[[1], "0"]] * 2}})),
    ("not declared", indexed_lp(HALVES, 0, point=values(x=0))),
    ("JSON integer", with_cap_weights([[[True], "1"]])),
    ("is no row", with_cap_weights([[[3], "1"]])),
    ("is no row", with_cap_weights(CAP_WEIGHTS, SOME_ROWS)),
    ("listed twice", with_cap_weights(CAP_WEIGHTS * 2)),
    ("not declared", indexed_lp(HALVES, upper=2, weights=weights(other=[]))),
    ("no divisor", indexed_lp(HALVES, upper=2, weights={"divisor": ["1", []]})),
    ("no direction", rising([[0, [1], "1"]], None)),
    ("no direction", rising([[-1, [1], "1"]])),
    ("missing or repeated", rising([[0, [2], "1"]])),
    ("missing or repeated", rising([[0, [0], "1"]])),
    ("missing or repeated", rising([[0, [1], "1/2"]] * 2)),
    ("lacks its mixture", mixed([])),
    ("more mixtures", mixed([0, 0])),
    ("not there", mixed([2])),
    ("not there", mixed([-1])),
    ("must be >= 0", mixed([["2", "-1"]])),
    ("not all 0", mixed([["0", "0"]])),
    ("no objective", impossible([scalar()], objective=[0])),
    ("25,000,000 combinations", at_point([CAP], values(), k=10**12)),
    ("25,000,000 combinations", at_point([family(x[i], "<=", j, **BELOW)], values(), k=10**6)),
    ("25,000,000 terms", with_cap_weights([], statement([sequence()], [], ALL, k=10**100))),
    ("25,000,000 terms", stating(total(lambda m: m, 1, 10**12))),
    ("over 1,000,000", stating(apply("factorial", 10**9))),
    ("over 1,000,000", stating(apply("binomial", 10**9, 10**8))),
    ("above 10^", stating(k ** (10**100))),
    ("above 10^", stating(exp(exp(100)))),
]


@pytest.mark.parametrize(("cause", "certificate"), BAD, ids=[cause for cause, _ in BAD])
def test_a_malformed_or_huge_file_gets_one_line(check, cause, certificate):
    outcome = check(certificate)
    assert outcome.code == MALFORMED
    assert cause in outcome.err


def test_a_tiny_coefficient_keeps_its_digits(check):
    def claim(share):
        """e^-2000 is 2.5765e-869."""
        return at_point([family(x[1], "<=", exp(-2000))], values(x=[Fraction(share, 10**873)]))

    assert check(claim(25765)).code == PROVED
    assert check(claim(25766)).code == REFUTED
