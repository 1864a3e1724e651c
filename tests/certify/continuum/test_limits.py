"""Input past a limit is refused in one line, and extreme input within the limits gets a verdict."""

import gzip
import json
from fractions import Fraction as F
from functools import reduce
from pathlib import Path

import pytest

from frlp import InputError, certify
from frlp_certify.core.certificate import Certificate
from frlp_certify.standalone.algebra import terms
from frlp_certify.verification import check_certificate
from frlp_models import Model
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from support.lemmas import checked, lemma, second_opinion

P, Q, Y = (["point", name] for name in "pqy")
POINTS = [["point", f"x{i}"] for i in range(9)]
CAPPED = ["integral", "y", "0", "1", ["min", Y, P]]
AREA = ["integral", "y", "0", P, ["call", "h", Y]]
LONG = 10**3990


def claiming(left, where=(), table=([0, 1], [1, 1])):
    """The certificate that left >= 0."""
    document = lemma(lambda p, h: h(p), h=([0, 1], [0, 0]))
    if isinstance(table[1][0], list):
        document = lemma(lambda p, h: h(p, p), h=([0, 1], [[0, 0], [0, 0]]))
    knots, values = json.loads(json.dumps(table, default=str), parse_int=str)
    document["functions"]["h"] = {"knots": knots, "values": values}
    document["statement"]["constraints"][0].update(left=left, where=list(where))
    return document


def nested(depth, wrap, tree):
    return reduce(lambda inner, _: wrap(inner), range(depth), tree)


def power(tree, k=24):
    return ["^", tree, str(k)]


def product(trees):
    return reduce(lambda a, b: ["*", a, b], trees)


def grid(n):
    return [f"{i}/{n}" for i in range(n + 1)]


def verify(cli, document):
    Path("lemma.json").write_text(json.dumps(document))
    return cli("verify", "lemma.json")


PAST = {
    "digits": (lambda: claiming("1" * 4001), "digits"),
    "digits of a denominator": (lambda: claiming("1/" + "1" * 4001), "digits"),
    "digits of a sum": (lambda: claiming(["+", *(f"1/{LONG + i}" for i in range(999))]), "digits"),
    "digits of an exponent": (
        lambda: claiming(product([["exp", f"1/{LONG + i}"] for i in range(2)])),
        "digits",
    ),
    "a decimal": (lambda: claiming("1e1001"), "exact number"),
    "cells": (lambda: claiming(P, table=(grid(100_001), [0] * 100_002)), "100000"),
    "cells of a surface": (lambda: claiming(P, table=(grid(501), [[0]] * 502)), "500"),
    "nesting": (lambda: claiming(nested(100, lambda x: ["-", x], P)), "nested"),
    "degree": (lambda: claiming(["*", power(["+", P, Q], 64), P]), "degree"),
    "power": (lambda: claiming(power("1", 10_001)), "power"),
    "terms": (lambda: claiming(product([power(["+", x, "1"]) for x in POINTS[:3]])), "terms"),
    "terms within divisors": (
        lambda: claiming(nested(12, lambda x: ["+", "2", power(["/", "1", x])], ["exp", "1"])),
        "terms",
    ),
    "points": (lambda: claiming(["+", *POINTS]), "points"),
    "points with splits": (lambda: claiming(["+", *[CAPPED] * 8]), "points"),
    "choices": (lambda: claiming(["+", *[["min", P, Q]] * 11]), "choices"),
    "exponent": (lambda: claiming(["exp", ["+", "101", ["*", "-50", P]]]), "exp"),
}


@pytest.mark.parametrize("limit", PAST)
def test_input_past_a_limit_is_refused_in_one_line(limit, cli):
    build, word = PAST[limit]
    run = verify(cli, build())
    assert (run.code, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert word in run.err


@pytest.mark.parametrize("kind", ["+", "min", "max"])
def test_one_operand_is_malformed_for_both_checkers(kind, cli):
    document = claiming([kind, P])
    assert verify(cli, document).code == 2
    assert second_opinion(document, Path()) == "malformed"


def test_a_file_that_unpacks_to_too_much_is_refused(cli, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    Path("big.json.gz").write_bytes(gzip.compress(json.dumps(claiming(P)).encode() + b" " * 2**20))
    run = cli("verify", "big.json.gz")
    assert (run.code, run.out, run.err) == (2, "", "error: big.json.gz is larger than 1 MiB\n")


UNRELATED = grid(1000), [f"1/{10**9 + i}" for i in range(1001)]
NARROW = ["0", f"{LONG // 3}/{LONG + 1}", f"{LONG // 2}/{LONG + 7}", "1"], [0, 1, 1, 0]
WITHIN = {
    "a vanishing constant": (claiming(["+", "1", nested(9, power, ["exp", "-100"])]), 0),
    "a steep exponent": (claiming(nested(5, power, ["exp", ["*", "-100", P]])), 3),
    "a huge exponential": (claiming(["exp", ["*", "100", P]]), 0),
    "a huge coefficient": (claiming(["*", str(LONG), P]), 0),
    "a huge multiple of a function": (claiming(["*", str(LONG), ["call", "h", P]]), 3),
    "many conditions": (claiming(P, [[f"{i}/1000", P] for i in range(1, 400)]), 0),
    "eight points of high degree": (claiming(product(map(power, POINTS[:8]))), 3),
    "unrelated denominators": (claiming(["+", "1/9", AREA], table=UNRELATED), 0),
    "unrelated denominators, false": (claiming(["-", "1/10000000000", AREA], table=UNRELATED), 1),
    "a long counterexample": (
        claiming(
            ["-", power(["-", P, "9/20"], 2), "1/10000"], [[NARROW[0][1], P], [P, NARROW[0][2]]]
        ),
        1,
    ),
    "a surface of high degree": (
        claiming(
            product([power(P), power(Q), ["call", "h", P, Q]]), table=(grid(200), [[1] * 201] * 201)
        ),
        3,
    ),
}


@pytest.mark.long
@pytest.mark.parametrize("case", WITHIN)
def test_extreme_input_within_the_limits_gets_a_verdict(case, cli, monkeypatch):
    monkeypatch.setattr("frlp_certify.continuum.prover.MOST_BOXES", 50_000)
    document, code = WITHIN[case]
    run = verify(cli, document)
    assert (run.code, run.err) == (code, "")


def test_a_search_that_runs_out_of_boxes_is_undecided(monkeypatch):
    monkeypatch.setattr("frlp_certify.continuum.prover.MOST_BOXES", 5)
    monkeypatch.setattr("frlp_certify.continuum.one_polynomial._MOST_HALVINGS", 5)
    document = lemma(lambda p, q: (p - q / 3) ** 2, F(-1, 10**6))
    result = check_certificate(Certificate.from_json(document), Budget())
    assert result.verdict == "undecided"
    assert "5 boxes" in result.reason


def test_a_formula_may_not_depend_on_a_point_of_the_model():
    model = Model("example")
    g, ratio, p = model.function("g", bounds=(0, 1)), model.scalar("ratio"), model.point("p")
    model.require("gain", g(p) >= ratio)
    model.maximize(ratio)
    with pytest.raises(InputError, match="cannot depend on the point p"):
        certify(model, functions={"g": lambda y: y * p})


def test_a_long_sum_may_have_a_term_for_each_unknown(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "TERMS", 5)
    monkeypatch.setattr(terms, "MOST_TERMS", 5)
    values = ["+", *(["call", "h", f"{k}/12"] for k in range(12))]
    table = grid(1), [1, 1]
    assert checked(claiming(values, table=table)).verdict == "proved"
    assert second_opinion(claiming(values, table=table), tmp_path) == "proved"
    doubled = claiming(["*", values, ["+", "1", P]], table=table)
    assert second_opinion(doubled, tmp_path) == "malformed"
    with pytest.raises(InputError, match="more than 5 terms"):
        checked(doubled)
