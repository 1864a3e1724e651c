"""Random statements, damaged files, and the checker with a step taken out."""

import copy
import json
import random
import re
import sys
import types
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate, product
from math import comb
from operator import add, floordiv, mul
from pathlib import Path

import pytest

from frlp_certify import standalone
from standalone.reference import TOLERANCE, slack
from standalone.writing import (
    caller,
    derivative,
    exp,
    function,
    g,
    group,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    p,
    q,
    r,
    ratio,
    rule,
    with_ceiling,
)

f = caller("f")
DOMAINS = [[], [(p, q)], [(1 - p, q)], [(q, p), (p, "5/7")], [(p, 1 - q)], [(p, q), (1 - q, r)]]


def random_tables(rng):
    """A function with a narrow dip, a monotone one, and one of two arguments."""

    def knots(count):
        return [0, *(Fraction(x, 97) for x in sorted(rng.sample(range(1, 97), count))), 1]

    def numbers(count):
        return [Fraction(rng.randint(0, 30), 30) for _ in range(count)]

    spot, dip = knots(1)[1], rng.choice([-3, 3])
    narrow = [0, spot - Fraction(1, 10**4), spot, spot + Fraction(1, 10**5), 1]
    a, b, c = numbers(3)
    return [
        function("f", [a, b, b + dip, b, c], narrow),
        function(
            "g", [x / 2 for x in accumulate(numbers(4))], knots(2), monotone=["nondecreasing"]
        ),
        function("h", [numbers(3) for _ in range(3)], knots(1)),
    ]


def random_term(rng):
    a, b, c = (rng.choice([p, q, 1 - p, 1 - q, p, q, 0, 1, "2/7"]) for _ in range(3))
    x = rng.choice([p, q, 1 - p, 1 - q])
    weight = rng.choice([1, 1, x, p * q, x**2 - p, exp(-x), exp(p**2 - p)]) * rng.randint(1, 3)
    signed = [
        f(a),
        g(a),
        h(a, b),
        (p - q) ** 2,
        derivative("g", 0, x),
        derivative("h", 1, a, x),
        integral(lambda y: y * f(1 - y), a, b),
        integral(lambda y: exp(-y) * g(y), a, b),
        integral(lambda y: h(y, c), a, b),
        integral(lambda y: y**2 * exp(1 - 2 * y), a, b),
        integral(lambda y: y * derivative("h", 0, c if c in (0, 1) else x, 1 - y), a, b),
    ]
    one_sided = [
        minimum(f(a), g(b), x),
        -x * maximum(g(a), h(b, c)),
        q * integral(lambda y: minimum(g(y), 1 - g(a)), x, 1),
        integral(lambda y: y * maximum(q, g(1 - y)), x, 0),
    ]
    return (
        rng.choice(one_sided)
        if rng.random() < 0.25
        else rng.choice([-1, 1]) * weight * rng.choice(signed)
    )


def sample_points(rng, certificate, count):
    """Points just beside knots, diagonals and corners, and anywhere."""
    knots = [Fraction(x) for table in certificate["functions"].values() for x in table["knots"]]
    for _ in range(count):
        point = {}
        for name in "pqr":
            x = rng.choice(
                [rng.choice([*knots, *point.values()]), Fraction(rng.randrange(999), 999)]
            )
            x += Fraction(rng.choice([-1, 1]), 10**20)
            point[name] = abs(rng.choice([x, 1 - x])) if 0 < x < 1 else Fraction(1, 10**20)
        yield point


def failing_point(verdict):
    found = re.findall(r"(\w) = ([0-9/]+)", verdict)
    return dict.fromkeys("pqr", Fraction(1, 3)) | {name: Fraction(x) for name, x in found}


@pytest.mark.parametrize("seed", range(26))
def test_every_counterexample_fails_and_nothing_proved_does(check, seed):
    rng = random.Random(seed)
    left = sum(random_term(rng) for _ in range(3))
    certificate = lemma([rule(left, ">=", 0, rng.choice(DOMAINS))], *random_tables(rng))
    (constraint,) = certificate["statement"]["constraints"]
    samples = [slack(certificate, constraint, x) for x in sample_points(rng, certificate, 50)]
    seen = min(x for x in samples if x is not None)
    # Each counterexample lowers the right side, until it is proved.
    level, step = Fraction(seen) + Fraction(1, 10**9), Fraction(1, 1000)
    for _ in range(40):
        constraint["right"] = str(level)
        outcome = check(certificate)
        if outcome.code != 1:
            break
        shortfall = slack(certificate, constraint, failing_point(outcome.verdict))
        assert shortfall < TOLERANCE
        level, step = level + Fraction(round(shortfall, 9)) - step, 4 * step
    assert outcome.code == 0
    assert level <= Fraction(seen)


def places(tree):
    for key in range(len(tree)) if isinstance(tree, list) else list(tree):
        yield tree, key
        if isinstance(tree[key], list | dict):
            yield from places(tree[key])


def damaged(rng, certificate):
    result = copy.deepcopy(certificate)
    for _ in range(rng.choice([1, 1, 2])):
        spots = list(places(result))
        (parent, key), (other, index) = rng.choice(spots), rng.choice(spots)
        junk = [None, True, 0, 1, -1, 0.5, "", "0", "1", "-1", "1/2", "\ud800\n", [], {}, [[]], "^"]
        if rng.random() < 0.15:
            del parent[key]
        else:
            parent[key] = copy.deepcopy(rng.choice([other[index], rng.choice(junk)]))
    return result


RISING = function("g", [0, "1/3", 1], bounds=(0, 1), monotone=["nondecreasing"], convex=True)
CAPPED = integral(lambda y: minimum(g(y), q), p, 1)
FALSE_LEMMA = lemma(
    [rule(CAPPED + exp(-p) * derivative("g", 0, q) / 9 + p**2, ">=", ratio, [(p, q)])],
    RISING,
    value=1,
)
FALSE_CEILING = with_ceiling(
    lemma([rule(minimum(CAPPED, 2), ">=", ratio, [("1/2", q), (p, "1/2")])], RISING),
    [group(None, [[1]]), group("c0", [[0, 3, 1], [1, 2, 1]], "pr", [0, q], {"q": r})],
    "1/10",
)
FALSE_LP = {
    **{key: FALSE_LEMMA[key] for key in ("format", "version", "model")},
    "kind": "finite-lp",
    "statement": {
        "sense": "maximize",
        "objective": {"x": "1"},
        "constant": "0",
        "columns": {"x": {"lower": "0", "upper": None}},
        "rows": {"c": {"terms": {"x": "3"}, "lower": None, "upper": "1"}},
    },
    "claim": {"lower": None, "upper": "1/4"},
    "weights": {"c": "1/3"},
}


@pytest.mark.parametrize("certificate", [FALSE_LEMMA, FALSE_CEILING, FALSE_LP], ids=range(3))
def test_no_damage_crashes_the_checker_or_proves_a_false_claim(check, certificate):
    rng = random.Random(0)
    assert check(certificate).code == 1
    for _ in range(200):
        broken = damaged(rng, certificate)
        outcome = check(broken, budget=10**6)
        if all(broken.get(key) == certificate[key] for key in ("statement", "claim")):
            assert outcome.code != 0 or broken.get("functions") != certificate.get("functions")
        if outcome.code == 0 and certificate is FALSE_LEMMA:
            for constraint in broken["statement"]["constraints"]:
                for point in sample_points(rng, broken, 10):
                    names = ("p", "q", "r", "y")
                    found = slack(
                        broken, constraint, dict(zip(names, [*point.values(), 0], strict=True))
                    )
                    assert found is None or found > -TOLERANCE
    text = json.dumps(certificate).encode()
    for _ in range(100):
        i = rng.randrange(len(text))
        check(text[:i] + rng.randbytes(rng.randrange(3)) + text[i + rng.randrange(3) :], 10**6)


def mutant(monkeypatch, old, new):
    source = Path(standalone.__file__).read_text()
    assert source.count(old) == 1
    module = types.ModuleType("mutant")
    monkeypatch.setitem(sys.modules, "mutant", module)
    exec(source.replace(old, new), module.__dict__)
    return module


def false(left, right, *tables, where=()):
    return lemma([rule(left, ">=", right, where)], *tables)


def too_low(objective, bound, **shape):
    statement = lemma([], function("g", bounds=(0, 1), **shape), objective=objective)
    return with_ceiling(statement, [group(None, [[1]])], bound)


with localcontext(prec=90):
    UNDER_E = Fraction(Decimal(1).exp()) - Fraction(1, 10**65)
DIP = function("g", [0, 0, -1, 0, 0], [0, "3/10", "301/1000", "302/1000", 1])
LINE = function("g", [0, 1], monotone=["increasing"])
TINY = Fraction(1, 10**25)
AREA = integral(g, 0, 1)
RISE = g(1) - g(0)
UP, DOWN = {"monotone": ["nondecreasing"]}, {"monotone": ["nonincreasing"]}
STEEP = false(exp(6 * p**4), 1 + p / 9)
UPPER_HALF = false((p - q) * (1 - q), 0, where=[(p, q), ("1/2", p), ("1/2", q)])

# The text of a step, what replaces it, and a false claim that is then accepted.
STEPS = {
    "series remainder": ("total = Interval(0, 2)", "total = ZERO", false(UNDER_E, exp(1))),
    "curvature of exp": (
        "first + last + bend",
        "first + last",
        false(exp(p), "0.872" + p * "1.55"),
    ),
    "range of the curvature": ("last = Interval(lo, hi)", "last = lo", STEEP),
    "lower end of a core": ("divide(ends(value)[0]", "divide(ends(value)[1]", STEEP),
    "worse end of a weight": (
        "[v < 0]",
        "[0]",
        false(-g(q) * exp(-9 * (p - "1/4") ** 2), "-0.99", LINE),
    ),
    "deviation from a chord": ("chord + height * arch", "chord", false(g(p), 0, DIP)),
    "both halves of a join": ("height = min(", "height = max(", false(g(p), 0, DIP)),
    "mirrored knots": ("knots | {1 - x for x in knots}", "knots | {ONE}", false(g(1 - p), 0, DIP)),
    "rounding a core down": ("divide(ends(value)[0]", "-divide(-ends(value)[0]", false(p, TINY)),
    "rounding a weight out": (
        "-divide(-hi * UNIT, 1)",
        "divide(hi * UNIT, 1)",
        false(-(10**20) * g(p) * q, -(10**20) / Fraction(3) + 1, LINE, where=[(q, "1/3")]),
    ),
    "rounding a product down": (
        "divide(v * pair[v < 0], UNIT)",
        "-divide(-v * pair[v < 0], UNIT)",
        false(-g(p) * q, 0, function("g", [Fraction(1, 2**60)] * 2), where=[(q, "1/2")]),
    ),
    "mixed coefficients of a tie": (
        "for row in rows.values():",
        "for row in [row for row in rows.values() if len(row) == 1]:",
        false((p - "1/4") * (q - "1/4") + 9 * (q - p), "1/99", where=[(p, q), (q, "1/2")]),
    ),
    "direction of a tie": ("2 * lesser[0] < 1", "True", UPPER_HALF),
    "direction of a side": ("each[::way]", "each", UPPER_HALF),
    "room for a split": (
        "split = lo if lo == hi else",
        "split = lo if False else",
        false(integral(lambda y: minimum(y, 1), "1/2", "1/2"), 1),
    ),
    "running integral": (
        "area = cell[-1] + end",
        "pass",
        false(1, 3 * AREA, function("g", [1] * 9)),
    ),
    "sign of a mirrored integral": (
        "return term(1 - 2 * x[1],",
        "return term(1,",
        false(0, integral(lambda y: g(1 - y), 0, 1), LINE),
    ),
    "order of the options": (
        "kind * way * self.direction",
        "-kind * way * self.direction",
        false(integral(lambda y: minimum(g(y), "1/2"), 0, 1), "1/2", LINE),
    ),
    "every option": (
        "range(1, case.met[index])",
        "range(2, case.met[index])",
        false(minimum(1, 0), 1),
    ),
    "both sides of ==": ("[slack, minus({}, slack)] if", "[slack] if", lemma([rule(1, "==", 0)])),
    "atoms under a step": ("if a < b else density", "if a < b else {}", too_low(RISE, "1/2", **UP)),
    "mass beyond a cell": (
        'tail = evaluate(mass, {"x": a})',
        'tail = evaluate(mass, {"x": a}) if a == b else ZERO',
        too_low(g(1) + g("1/2") - 2 * g(0), 1, **UP),
    ),
    "steps of a falling function": ("if way < 0:", "if False:", too_low(-RISE, "1/2", **DOWN)),
    "length of a hinge": (
        '(beyond(beyond(measure)), ("x", 1))',
        '(beyond(beyond(measure)), ("", 1))',
        too_low(g(1) - AREA, "3/4", **UP, convex=True),
    ),
    "hinges on both sides": (
        "for way in (1, -1) if",
        "for way in (1,) if",
        too_low(g(0) - AREA, "1/2", convex=True),
    ),
    "positive part": ("max(mass, ZERO)", "mass", too_low(g(0) - AREA, "1/2")),
    "sign of a factor": (
        "case.check_signs(Refuted)",
        "pass",
        with_ceiling(
            lemma([rule(maximum(0, 1), ">=", ratio)]),
            [group(None, [[1]]), group("c0", [[1]], choices=[0])],
            0,
        ),
    ),
}


@pytest.mark.parametrize("name", STEPS)
def test_without_each_step_something_false_is_proved(check, monkeypatch, name):
    old, new, certificate = STEPS[name]
    assert check(certificate).code in (1, 3)
    assert check(certificate, checker=mutant(monkeypatch, old, new)).code == 0


def holds_its_results(checker):
    """Each number of a wide interval, and its sum and product with another, stays inside."""
    numbers = [Fraction(k, 3) for k in (-2, -1, 1, 2)] + [Fraction(k, 2**256) for k in (-3, 5)]
    for a, b, c in product(numbers, repeat=3):
        for other, combine in product([c, checker.Interval(c, 1)], [add, mul]):
            lo, hi = combine(checker.Interval(a, b), other).ends
            if not lo <= combine(a, c) <= hi:
                return False
    return True


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("floor(lo * 2**256)", "ceil(lo * 2**256)"),
        ("ceil(hi * 2**256)", "floor(hi * 2**256)"),
        ("*map(add, self.ends, ends(other))", "self.ends[0] + ends(other)[0]"),
        ("*(a * b for a in self.ends for b in ends(other))", "*map(mul, self.ends, ends(other))"),
    ],
)
def test_intervals_round_outward(monkeypatch, old, new):
    monkeypatch.setitem(standalone.WORK, "budget", 10**20)
    assert holds_its_results(standalone)
    assert not holds_its_results(mutant(monkeypatch, old, new))


def test_a_joined_polynomial_is_below_both_halves_after_rounding(monkeypatch):
    def value(coefficients, t):
        return sum(c * comb(3, j) * t**j * (1 - t) ** (3 - j) for j, c in enumerate(coefficients))

    def stays_below(checker):
        rng, cut = random.Random(0), Fraction(2, 7)
        for _ in range(100):
            both = [rng.randint(-5, 5) for _ in range(8)]
            below = checker.join(both, checker.Side([Fraction(0), cut, Fraction(1)]), floordiv)
            for t in (Fraction(k, 20) for k in range(21)):
                left, right = value(below, t * cut), value(below, cut + t * (1 - cut))
                if left > value(both[:4], t) or right > value(both[4:], t):
                    return False
        return True

    monkeypatch.setitem(standalone.WORK, "budget", 10**20)
    assert stays_below(standalone)
    rounded_up = "divide(chord + height * arch, 1)", "-divide(-chord - height * arch, 1)"
    assert not stays_below(mutant(monkeypatch, *rounded_up))
