"""The certificates in tests/cases, each of which once misled a checker or its reader."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "cases/certificates"
PROVED, REFUTED, MALFORMED, UNDECIDED = range(4)

# The exit code, and some text that must be printed.
ANSWERS = {
    "newline-in-model": (PROVED, 'constraint "c": 1 >= ratio'),
    "newline-in-constraint": (PROVED, 'for all p\\nbound": h(1) >= ratio'),
    "names-set-alike": (PROVED, 'alpha - "\\u03b1" >= 1'),
    "name-is-expression": (PROVED, '"h(p)" + p * "1 - p" >= ratio'),
    "function-named-min": (PROVED, '"min"(p, q) >= ratio'),
    "look-alike-letter": (PROVED, '1/2 >= "rati\\u043e"'),
    "exact-ceiling": (UNDECIDED, "the weights may reach the claim"),
    "direction-tie": (PROVED, "0 <= slope <= 0"),
    "variable-named-as-parameter": (PROVED, "integral(c' from 0 to 1: c * c')"),
    "shadowed-variable": (MALFORMED, "the variable p of an integral is already a point"),
    "convex-is-a-string": (MALFORMED, "`convex` of h must be true or false"),
    "kink": (PROVED, "no differentiable function is claimed"),
    "derivative-in-objective": (PROVED, "no differentiable function is claimed"),
    "slow-to-read": (UNDECIDED, "steps is spent"),
    "guards/constant-enclosure": (UNDECIDED, "neither proved nor refuted"),
    "guards/derivative-not-monotone": (MALFORMED, "not monotone"),
    "guards/divisor-sign": (UNDECIDED, "not >= 0 by inspection"),
    "guards/irrational-bound": (UNDECIDED, "too near its bound"),
    "guards/irrational-scale": (REFUTED, '"c" fails'),
    "guards/negative-weight": (REFUTED, "negative"),
    "guards/nested-exp-weight": (REFUTED, '"c" fails'),
    "guards/refute-on-upper-end": (PROVED, "exp(1) - exp(p) >= 0"),
    "guards/y-exp-not-monotone": (REFUTED, '"c" fails'),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_case_gives_its_answer(check, name):
    code, text = ANSWERS[name]
    # Steps are spared by caches that earlier tests fill, so the others get plenty.
    budget = 10**6 if name == "slow-to-read" else 10**8
    outcome = check((FOLDER / f"{name}.json").read_bytes(), budget=budget)
    assert outcome.code == code
    assert text in outcome.out + outcome.err


@pytest.mark.parametrize("name", [name for name in ANSWERS if name != "slow-to-read"])
def test_frlp_verify_gives_no_opposite_verdict(cli, name):
    codes = {cli("verify", FOLDER / f"{name}.json").code, ANSWERS[name][0]}
    assert codes != {PROVED, REFUTED}


def test_a_borrowed_name_is_judged_by_its_statement(check):
    certificate = json.loads((FOLDER / "kink.json").read_text())
    assert check(certificate | {"model": "balanced-ranking"}) == check(certificate)
