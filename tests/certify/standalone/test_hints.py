"""Hints lead the stand-alone checker to whatever frlp proves, and to nothing that is false."""

import copy
import random
from contextlib import nullcontext
from fractions import Fraction as F
from math import factorial
from unittest import mock

import pytest

import frlp
from frlp_certify.standalone.functions import by_functions
from frlp_certify.standalone.functions.coverings import Covering
from support import lemmas
from support.formulas import sqrt
from support.written_by_hand import (
    boxes,
    by_groups,
    cut,
    derivative,
    exp,
    face,
    function,
    g,
    hinted,
    integral,
    lemma,
    line,
    maximum,
    minimum,
    p,
    point,
    q,
    rule,
)

LONG, THIRD, TINY = F(1000, 2003), F(1, 3), F(1, 10**25)
RISING = {"g": ([0, F(2, 7), F(3, 5), 1], [0, F(1, 9), F(2, 3), 1])}
ORDERED = {"where": lambda p, q, **_: [p <= q]}


def test_the_checker_proves_a_tangent_that_certify_proves(cli, check, cases):
    assert cli("certify", cases / "certificates/tangent.py", "-o", "c.json").code == 0
    certificate = frlp.verify("c.json").certificate
    assert certificate["hints"] == hinted({}, cut("p", LONG), "square")["hints"]
    assert check(certificate).code == 0
    assert check(certificate | {"hints": []}).code == 3


def beyond_cubic(x):
    return frlp.exp(x) - 1 - x - x**2 / 2 - x**3 / 6


# A slack that frlp proves to be >= 0, and the first step that it takes.
PROVED_BY_FRLP = {
    "a deep halving": (lambda p: (2**25 * p - 11184811) ** 2, {}, "boxes"),
    "an inner diagonal": (lambda p, q, r: (p - q) ** 2 * (1 + r), {}, "boxes"),
    "the series of exp": (lambda p, q: beyond_cubic(p) + beyond_cubic(q), {}, "boxes"),
    "a cut at a split": (
        lambda p: frlp.integral(lambda y: frlp.minimum(y, LONG), 0, 1) - LONG + LONG**2 / 2,
        {},
        "cut",
    ),
    "a cut in each option": (
        lambda p, q: frlp.minimum((p - LONG) ** 2, 1 + q, (1009 * q - 5) ** 2),
        {},
        "cut",
    ),
    "faces at a cut": (lambda p: frlp.exp(p - LONG) - 1 - (p - LONG), {}, "cut"),
    "four faces in one": (lambda p: beyond_cubic(p - 1), {}, "face"),
    "a diagonal twice": (lambda p, q: frlp.exp(q) - (1 + q - p) * frlp.exp(p), ORDERED, "face"),
    "the middle as a face": (
        lambda p: frlp.exp(1 - p) - frlp.exp(p),
        {"where": lambda p: [p <= 1 - p]},
        "face",
    ),
    "a face with a derivative": (
        lambda p, g: frlp.e - frlp.exp(p) + frlp.derivative(g)(1 - p) - F(7, 18),
        RISING,
        "face",
    ),
    "a face with a formula": (lambda p: frlp.log(1 + p) - p + p * p / 2, {}, "face"),
    "a line at an irrational corner": (lambda p: frlp.maximum(0, 1 + frlp.log(p)), {}, "cut"),
    "a line at a long fraction": (lambda p: frlp.maximum(p - LONG, LONG - p), {}, "cut"),
    "a line for a root": (lambda p: p - p * frlp.sqrt(p), {}, "cut"),
    "groups with cuts": (lambda p, q, r: sum((x - LONG) ** 2 for x in (p, q, r)), {}, "groups"),
    "groups with derivatives": (
        lambda p, q, r, g: (
            frlp.derivative(g)(p) + frlp.integral(frlp.derivative(g), 0, q) + r - F(7, 18)
        ),
        RISING,
        "groups",
    ),
    "a large scale": (
        lambda p, q, g: 10**30 * g(p) * (1 - 3 * q),
        RISING | {"where": lambda q, **_: [q <= THIRD]},
        None,
    ),
    "an implied condition": (
        lambda p, q, r, g: g(r) - g(q),
        RISING | {"where": lambda p, q, r, g: [p <= q, p <= r, q <= r]},
        None,
    ),
    "a sign from the domain": (lambda p, q: (q - p) * frlp.minimum(p, THIRD), ORDERED, None),
    "seventy digits": (lambda p: frlp.e - sum(F(1, factorial(n)) for n in range(55)), {}, None),
}


@pytest.mark.parametrize("name", PROVED_BY_FRLP)
def test_the_steps_of_frlp_are_followed_to_the_end(check, monkeypatch, name):
    slack, rest, first_step = PROVED_BY_FRLP[name]
    certificate = lemmas.checked(lemmas.lemma(slack, 0, **rest)).certificate
    first_steps = {hint["proof"]["step"] for hint in certificate.get("hints", [])}
    assert first_steps == {first_step} - {None}
    monkeypatch.setattr(by_functions, "suppress", lambda *_: nullcontext())  # no step may fail
    assert check(certificate).code == 0


def test_boxes_along_a_diagonal_need_not_be_as_narrow_as_its_strip(check, monkeypatch):
    rising = lemma([rule(exp(q) - exp(p), ">=", 0, [(p, q)])])
    boxes_seen = mock.create_autospec(
        Covering.unsettled_parts, side_effect=Covering.unsettled_parts
    )
    monkeypatch.setattr(Covering, "unsettled_parts", boxes_seen)
    assert check(hinted(rising, face(p, q, "1/1024"))).code == 0
    assert 0 < boxes_seen.call_count < 500


def test_the_other_side_of_an_equation_has_its_own_hint(check):
    equation = lemma([rule((p - LONG) ** 2, "==", 0)])
    assert "nowhere" in check(hinted(equation, cut("nowhere", 0), negated=True)).err


def test_the_goal_has_a_hint_that_names_its_split(check):
    area = integral(lambda y: minimum(y, LONG), 0, 1)
    goal = lemma([], objective=area, value=LONG - LONG**2 / 2)
    assert check(goal).code == 3
    assert check(hinted(goal, cut("s", LONG), None, [point("s")])).code == 0


def false(left, *tables, where=()):
    return lemma([rule(left, ">=", 0, where)], *tables)


LINE = function("g", [0, 1])
STEP_DOWN = derivative("g", 0, p) - derivative("g", 0, 0), function("g", [0, 1, 1])
# A false claim with a hint, the text of the one guard that stops it, and what replaces that.
GUARDS = {
    "below a cut": (false(p - THIRD), cut("p", THIRD), "self.below.check(", "("),
    "above a cut": (false(THIRD - p), cut("p", THIRD), "self.above.check(", "("),
    "both halves of a box": (
        false(q - p),
        boxes(diagonals=[(p, q)]),
        "if all(self.holds(",
        "if any(self.holds(",
    ),
    "on a face": (false(p - 1), face(0, p), "check_sufficient(self.on_face,", "("),
    "the slope": (false(-p), face(0, p), "check_sufficient(self.slope,", "("),
    "beyond a strip": (false(p - 2 * p * p), face(0, p, "1/4"), "self.beyond.check(", "("),
    "the start of the rest": (
        false((q - p) * (THIRD - q + p) * (1 - 2 * q + 2 * p), where=[(p, q)]),
        face(p, q, "1/8"),
        "Strip(start, moving, -self.width)",
        "Strip(start, moving, -5 * self.width)",
    ),
    "the width of a strip": (
        false((q - p) * (F(3, 4) - q + p), where=[(p, q)]),
        face(p, q),
        "Strip(moving, start, self.width)",
        "Strip(moving, start, self.width / 4)",
    ),
    "the gap of a strip": (
        false((q - p) * (q - p - "1/8") * (q - p - "1/4"), where=[(p, q)]),
        face(p, q, "1/32"),
        "(ONE, strip.width)",
        "(20 * ONE, strip.width)",
    ),
    "one side of a face": (
        false(p - THIRD),
        face(THIRD, p),
        "if not is_implied(self.face, case.conditions):",
        "if False:",
    ),
    "a mirrored way in": (
        false(p - 1),
        face(0, 1 - p),
        "-slope if moving.is_mirrored else slope",
        "slope",
    ),
    "a condition that the way breaks": (
        false((p - q) ** 2 - ("1/4" - q) ** 2, where=[("1/4", p), (q, p)]),
        face("1/4", p),
        "else slope <= 0",
        "else True",
    ),
    "its mirror image": (
        false((p - q) ** 2 - ("1/4" - q) ** 2, where=[("1/4", p), (1 - p, 1 - q)]),
        face("1/4", p),
        "else slope <= 0",
        "else True",
    ),
    "a jump": (
        false(*STEP_DOWN, where=[(p, "3/4")]),
        face(0, p, "3/4"),
        " or has_knot_between(solution.functions[name].knots, lo, hi):",
        ":",
    ),
    "the slope of a shape": (
        false(1 - exp(p)),
        face(0, p),
        "summands = [derivative_along(point, terms)]",
        "summands = []",
    ),
    "the slope of a mirrored call": (
        false(g(1 - p) - 1, LINE),
        face(0, p),
        "inner.scaled(slopes_in(slot.argument)[point])",
        "inner",
    ),
    "the multiplier of an integral": (
        false(integral(lambda y: exp(-y) * g(y), 0, p) - p, function("g", [1, 1])),
        face(0, p),
        "multiplier.at(argument) * with_slot",
        "with_slot",
    ),
    "the window of a line": (
        false(sqrt(p) - 2 * p),
        line("p", 0, "1/16"),
        "if not all(is_implied(condition, case.conditions) for condition in in_window):",
        "if False:",
    ),
    "the safe slope": (
        false(sqrt(1 + p) - 1 - p / 2),
        line("p", 0, 1),
        "is_positive == is_above_anchor",
        "is_positive != is_above_anchor",
    ),
    "the sign of a term": (
        false(g(q) * sqrt(1 + p) + "1.36", function("g", [-1, -1])),
        line("p", 0, 1),
        "rest.unknown is None and (is_positive",
        "(is_positive",
    ),
    "the rest of a sum": (
        false(p - q + "1/2"),
        by_groups(p=0),
        "check_sufficient(ByBoxes(), rest, task)",
        "",
    ),
    "each group": (
        false(p + q - 1),
        by_groups(p=1, q=1),
        "check_sufficient(group.then, summand, task)",
        "pass",
    ),
}


@pytest.mark.parametrize("name", GUARDS)
def test_only_its_guard_stops_a_wrong_hint(check, mutant, name):
    certificate, step, guard, without_guard = GUARDS[name]
    assert check(hinted(certificate, step)).code == 1
    assert check(hinted(certificate, step), checker=mutant(guard, without_guard)).code == 0


def test_a_wrong_hint_refutes_nothing(check):
    true = false(1 - p * q + sqrt(p) - p)
    for step in face(0, p), face(p, p), face(0, 1), face(q, p), line("p", 1, 0), by_groups(p=0):
        assert check(hinted(true, step)).code == 0


def nested(depth):
    return cut("p", F(1, depth + 2), nested(depth - 1)) if depth else None


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ({"step": "trust"}, "must be one of"),
        ({"step": "cut"}, "lacks the key"),
        (cut("p", 0) | {"proved": True}, "unknown key"),
        (cut("elsewhere", 0), "unknown point"),
        (cut("p", 2), "in [0, 1]"),
        (cut("p", 0) | {"at": "1" * 5000}, "4,000 digits"),
        (face(0, p, -1), "above 0"),
        (face(0, p / 2), "must be plain"),
        (boxes(cuts=[0] * 1001), "over 1,000 cuts"),
        (boxes(diagonals=[(p, p)] * 101), "over 100 diagonals"),
        (by_groups(p=0) | {"groups": [{}] * 9}, "groups"),
        (nested(101), "over 100 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_hint_is_refused(check, step, reason):
    assert reason in check(hinted(false(p), step)).err


def test_huge_hints_end_in_a_verdict(check):
    long = F(10**3999 - 1, 3 * 10**3999 + 1)
    wide = None
    for k in range(10):
        wide = face(0, p, F(1, 2 + k), wide, wide) if k < 3 else cut("p", F(1, 2 + k), wide, wide)
    many = boxes([F(k, 1001) for k in range(1000)], [(p, 1 - q)] * 100)
    for step in nested(100), cut("p", long), face(0, p, 1 / long), face(0, p, long), wide, many:
        assert check(hinted(false(exp(p) * q - TINY), step), budget=10**6).code in (1, 3)


def random_step(rng, depth):
    def place():
        return rng.choice([0, 1, F(1, 2), THIRD, F(2, 7), F(1, 16)])

    def argument():
        return rng.choice([p, q, 1 - p, 1 - q, 0, place()])

    def inner():
        return random_step(rng, depth - 1) if depth and rng.random() < 0.6 else None

    return rng.choice(
        [
            lambda: cut(rng.choice("pq"), place(), inner(), inner()),
            lambda: face(argument(), argument(), place() or 1, inner(), inner(), inner()),
            lambda: face(0, argument(), place() or 1, inner(), inner(), inner()),
            lambda: line(rng.choice("pq"), place(), place(), inner()),
            lambda: boxes([place()], [(argument(), argument())]),
            lambda: by_groups(p=place(), q=place()),
        ]
    )()


JUST_FALSE = [
    false(exp(q) - exp(p) - TINY, where=[(p, q)]),
    false((q - p) * (THIRD - q + p) + F(6, 10), where=[(p, q)]),
    false(maximum(p - THIRD, THIRD - p) * (1 + q) - F(1, 1000)),
    false(STEP_DOWN[0] + p + q, STEP_DOWN[1], where=[(1 - p, q)]),
    false(g(p) + g(1 - q) - TINY, LINE),
]


@pytest.mark.parametrize("number", range(len(JUST_FALSE)))
def test_no_random_hint_proves_a_false_claim(check, number):
    rng = random.Random(number)
    for _ in range(15):
        assert check(hinted(JUST_FALSE[number], random_step(rng, 2)), budget=10**6).code in (1, 3)


JUNK = [None, True, 0, -1, 1.5, "", "p", "-1", "1/0", [], {}, [[]], ["point", "q"], ["exp", "1"]]


def places_in(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places_in(node[key])


def test_no_damage_to_a_hint_crashes_the_checker(check):
    area = integral(lambda y: minimum(y, q), 0, 1)
    step = cut("s", THIRD, face(0, p, 1, by_groups(q=0), line("p", 0, 1), boxes([0], [(p, q)])))
    certificate = hinted(false(area + p - F(1, 10)), step, choices=[point("s")])
    rng, codes = random.Random(0), set()
    for _ in range(150):
        damaged = {"hints": copy.deepcopy(certificate["hints"])}
        node, key = rng.choice(list(places_in(damaged)))
        node[key] = rng.choice(JUNK)
        codes.add(check(certificate | damaged, budget=10**6).code)
    assert codes == {1, 2}
