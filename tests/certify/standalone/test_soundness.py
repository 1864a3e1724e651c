"""Random statements and damaged files: nothing false is proved, and nothing true is refuted."""

import copy
import json
import random
import re
from fractions import Fraction
from itertools import accumulate

import pytest

from independent.decimal_slack import TOLERANCE, slack
from support.seeds import seeds
from support.written_by_hand import (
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


@pytest.mark.parametrize("seed", seeds(26, quick=range(4, 8)))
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
    **{"format": "frlp-certificate", "version": 1, "model": "example"},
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
    assert check(certificate).code in (1, 3)
    for _ in range(120):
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
