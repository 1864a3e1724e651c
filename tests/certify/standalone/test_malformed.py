"""Every rule on which a proof rests, and every limit, has a file that breaks it."""

import copy
import json

import pytest

from support.written_by_hand import (
    Formula,
    apply,
    derivative,
    exp,
    function,
    g,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    p,
    point,
    q,
    ratio,
    rule,
)

MISSING = object()
TABLES = function("g", monotone=["increasing"]), function("h", [[0, 1], [1, 1]]), function("free")
GOOD = lemma([rule(g(p), ">=", ratio, name="first"), rule(1, ">=", 0)], *TABLES)


def changed(certificate, path, value):
    result = inner = copy.deepcopy(certificate)
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        inner = inner[step]
    if value is MISSING:
        del inner[last]
    else:
        inner[last] = value
    return result


def nested(depth):
    return -nested(depth - 1) if depth > 1 else p


def free(x):
    return apply("call", x, head=["free"])


def capped(option, lo=0, hi=1):
    return integral(lambda y: minimum(option(y), 1), lo, hi)


def test_the_unchanged_certificate_is_proved(check):
    assert check(GOOD).code == 0


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("format", "other", "not an frlp"),
        ("version", 4, "versions 1 to 3"),
        ("version", True, "version"),
        ("version", 1.0, "version"),
        ("kind", "other", "one of lemma"),
        ("kind", MISSING, "kind"),
        ("statement", MISSING, "statement"),
        ("statement.extra", [], "unknown key"),
        ("statement.constraints", MISSING, "lacks the key"),
        ("statement.constraints.0.extra", 1, "unknown key"),
        ("statement.constraints.0.name", None, "name"),
        ("statement.constraints.1.name", "first", "repeated"),
        ("statement.constraints.0.relation", ">", "relation"),
        ("statement.constraints.0.where", [["0"]], "2 entries"),
        ("statement.parameters", {"g": "1"}, "repeated"),
        ("statement.parameters", {"p": "1"}, "declared name"),
        ("statement.scalars.0.name", "g", "repeated"),
        ("statement.scalars.0.bounds", [None], "2 entries"),
        ("statement.functions.0.arity", 4, "arity"),
        ("statement.functions.0.monotone", ["up"], "one of increasing"),
        ("statement.functions.0.monotone", [None, None], "monotone"),
        ("statement.functions.0.slope", [], "`slope` of g"),
        ("statement.functions.0.convex", "no", "true or false"),
        ("statement.functions.1.convex", True, "several arguments"),
        ("statement.functions.0.bounds", [p.node, None], "constant"),
        ("statement.functions.0.bounds", [minimum(0, ratio).node, None], "none is allowed"),
        ("statement.objective.sense", "max", "the sense"),
        ("statement.objective.expression", p.node, "free point"),
        ("claim.lower", None, "claims nothing"),
        ("claim", {}, "lacks the key"),
        ("claim.upper", "1", "ceiling"),
        ("claim.lower", 0, "number"),
        ("claim.lower", "1/0", "denominator 0"),
        *(
            ("claim.lower", text, "number")
            for text in ["0.5", "1e9", " 1", "1\n", "1_0", "٣", "1/-2", "", "1" * 4001]
        ),
        ("scalars", {}, "ratio"),
        ("functions.g", MISSING, "lacks the key"),
        ("functions.g.knots", ["0", "1/2"], "rise"),
        ("functions.g.knots", ["1/2", "1"], "rise"),
        ("functions.g.knots", ["0", "0", "1"], "rise"),
        ("functions.g.knots", [], "rise"),
        ("functions.g.knots", ["0"] * 100_002, "100,000 cells"),
        ("functions.h.knots", ["0"] * 502, "500 cells"),
        ("functions.g.values", ["0"], "values of"),
        ("functions.h.values", ["0", "1"], "values of h"),
        ("functions.h.values.1", ["0"], "values of"),
        ("functions.h.values", [["0", "1"]], "rows of h"),
    ],
    ids=lambda value: str(value)[:30].replace("<object object", "missing")[
        : 7 if value is MISSING else 30
    ],
)
def test_a_bad_field(check, path, value, reason):
    outcome = check(changed(GOOD, path, value))
    assert outcome.code == 2
    assert reason in outcome.err


@pytest.mark.parametrize(
    ("left", "reason"),
    [
        (Formula([]), "start with its operator"),
        (Formula(["tan", "1"]), "no operator"),
        (Formula(["+", "1"]), "these operands"),
        (Formula(["-", "1", "1", "1"]), "these operands"),
        (Formula(["*", "1", "1", "1"]), "these operands"),
        (Formula(["min", "1"]), "these operands"),
        (Formula(["parameter", "c"]), "not declared"),
        (Formula(["scalar", "g"]), "not declared"),
        (Formula(["call", "ratio"]), "not declared"),
        (Formula(["point", 1]), "operands"),
        (point("g"), "declared name"),
        (g(p, q), "takes 1"),
        (h(p), "takes 2"),
        (derivative("g", 1, p), "no axis 1"),
        (derivative("g", "0", p), "JSON integer"),
        (derivative("g", 0, "1/2"), "other than 0 or 1"),
        (g(p) * ratio, "both sides"),
        (minimum(g(p), 1) * minimum(g(q), 1), "both sides"),
        (1 / p, "defined"),
        (1 / ratio, "none is allowed"),
        (p / (exp(1) - exp(1)), "by zero"),
        (g(p) ** 1, "none is allowed"),
        (p**-1, "defined"),
        (exp(ratio), "none is allowed"),
        (exp(minimum(p, q)), "none is allowed"),
        (exp(p + q), "more than one"),
        (exp(integral(exp, 0, p)), "rational coefficients"),
        (g(2), "argument"),
        (g(p * p), "argument"),
        (g(2 * p), "can leave its domain"),
        (g(exp(-1)), "argument"),
        (g(g(p)), "none is allowed"),
        (integral(g, 0, minimum(p, q)), "none is allowed"),
        (integral(g, 0, 1, over="g"), "declared name"),
        (integral(g, 0, p, over="p"), "already a point"),
        (integral(lambda y: y * integral(g, 0, y), 0, 1), "already a point"),
        (integral(lambda y: h(y, 1 - y), 0, 1), "two arguments of a function"),
        (
            integral(lambda y: integral(lambda z: h(z, y), 0, y, "z"), 0, 1),
            "two arguments of a function",
        ),
        (capped(g, p, q), "no fixed order"),
        (capped(free), "not monotone"),
        (capped(lambda y: y * g(y)), "not monotone"),
        (capped(lambda y: p * g(y)), "not monotone"),
        (capped(lambda y: g(y) - y), "not monotone"),
        (integral(lambda y: minimum(y * exp(-2 * y), ratio), 0, 1), "not monotone"),
        (capped(lambda y: derivative("g", 0, y)), "not monotone"),
        (capped(lambda y: integral(g, 0, y, "z")), "not monotone"),
        (capped(lambda y: minimum(g(y), 1)), "nested"),
        (integral(lambda y: minimum(g(y), 1, 2), 0, 1), "two options"),
        (integral(lambda y: minimum(y, g(y)), 0, 1), "both options"),
        (integral(lambda z: capped(g), 0, 1, "z"), "nested"),
        (nested(101), "over 100 deep"),
        (p**24 * p**24 * p**17, "degree"),
        ((((p * 0 + 10**100) ** 24) ** 24) ** 24, "digits"),
        ((1 + p) ** 24 * (1 + q) ** 24 * (1 + point("r")) ** 16, "terms"),
        (sum(map(point, "abcdefijk")), "8 points"),
        (sum(map(point, "abcdefij")) + capped(g), "8 points"),
        (sum(minimum(ratio, *range(10)) for _ in range(3)), "1,024 choices"),
        (exp(60 * p + 41), "not shown to be defined"),
        (exp(exp(5)), "passes 100"),
    ],
)
def test_a_bad_expression(check, left, reason):
    outcome = check(lemma([rule(left, ">=", 0)], *TABLES))
    assert outcome.code == 2
    assert reason in outcome.err


@pytest.mark.parametrize("left", [nested(100), p**24, exp(60 * p - 40), p + (10**4000 - 1)])
def test_a_limit_itself_is_allowed(check, left):
    assert check(lemma([rule(left, ">=", -1)])).code == 0


@pytest.mark.parametrize(
    "left",
    [maximum(g(p), 1), -minimum(g(p), 1), (p - 1) * minimum(g(p), 1), capped(g, 1, 0)],
)
def test_a_minimum_on_the_wrong_side_is_proved_only_in_every_case(check, left):
    assert check(lemma([rule(left, ">=", -1)], *TABLES)).code == 0
    assert check(lemma([rule(left, ">=", 2)], *TABLES)).code == 3


def test_an_equality_has_no_minimum(check):
    assert "==" in check(lemma([rule(minimum(g(p), 1), "==", p)], *TABLES)).err


@pytest.mark.parametrize(
    "where",
    [
        [(p, q), (q, p)],
        [(p, 0)],
        [(1, p)],
        [(1, 0)],
        [(p, "1/3"), (1 - p, "2/3")],
        [(p, q), (1 - p, q), (q, "1/2")],
        [(p, 1 - p), (q, 1 - q), (1 - p, q)],
    ],
)
def test_a_domain_without_interior_proves_nothing(check, where):
    assert "no interior" in check(lemma([rule(0, ">=", 1, where)])).err


def test_a_condition_that_holds_by_its_form_excuses_nothing(check):
    where = [(p, p), (0, 0), (0, 1), (0, p), (p, 1), ("1/3", "1/2")]
    assert check(lemma([rule(p, ">=", 0, where)])).code == 0
    assert check(lemma([rule(p, ">=", "1/99", where)])).code == 1


@pytest.mark.parametrize(
    "raw",
    [
        b"",
        b"[]",
        b"\xff\x00",
        b"[" * 100_000,
        json.dumps(GOOD).encode()[:-1],
        json.dumps(GOOD).encode()[:-1] + b', "kind": "lemma"}',
        json.dumps(GOOD).encode()[:-1] + b', "ceiling": NaN}',
        json.dumps(GOOD).encode()[:-1] + b', "ceiling": ' + b"9" * 4001 + b"}",
    ],
    ids=range(8),
)
def test_a_file_that_is_not_a_json_object_of_the_format(check, raw):
    assert check(raw).code == 2
