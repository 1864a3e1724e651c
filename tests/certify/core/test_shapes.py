"""Declared shapes, and the signs and directions that the rules for minima rest on."""

from fractions import Fraction as F
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frlp import InputError, Model, e, integral, minimum
from support.lemmas import assert_really_fails, checked, document_of, lemma

KNOTS = [F(0), F(1, 5), F(1, 2), F(1)]
rows = st.lists(st.integers(0, 3).map(lambda k: F(k, 2)), min_size=4, max_size=4)
rows |= rows.map(sorted)


def quotients(values):
    return [
        (w - v) / (y - x) for (x, v), (y, w) in combinations(zip(KNOTS, values, strict=True), 2)
    ]


def bends(values):
    triples = combinations(zip(KNOTS, values, strict=True), 3)
    return [(z - y) * u + (y - x) * w - (z - x) * v for (x, u), (y, v), (z, w) in triples]


SHAPES = [
    ({"monotone": "increasing"}, lambda v: min(quotients(v)) > 0),
    ({"monotone": "nondecreasing"}, lambda v: min(quotients(v)) >= 0),
    ({"monotone": "decreasing"}, lambda v: max(quotients(v)) < 0),
    ({"monotone": "nonincreasing"}, lambda v: max(quotients(v)) <= 0),
    ({"slope": (-1, F(5, 2))}, lambda v: all(-1 <= s <= F(5, 2) for s in quotients(v))),
    ({"bounds": (F(1, 2), e / 2)}, lambda v: min(v) >= F(1, 2) and max(v) <= 1),
    ({"convex": True}, lambda v: min(bends(v)) >= 0),
    ({"concave": True}, lambda v: max(bends(v)) <= 0),
]


def verdict(values, **shape):
    model = Model("shape")
    model.function("f", **{"bounds": None, **shape})
    model.maximize(model.scalar("ratio"))
    return checked(document_of(model, {"f": (KNOTS, values)}, 0)).verdict


@settings(max_examples=20)
@given(rows)
def test_a_shape_is_proved_exactly_when_it_holds(row):
    for values, (shape, holds) in product([row, row[::-1]], SHAPES):
        assert verdict(values, **shape) == ("proved" if holds(values) else "refuted")


@settings(max_examples=60)
@given(st.integers(0, 3), st.integers(0, 3), st.sampled_from([0, -1, 1]))
def test_a_surface_is_monotone_along_the_argument_named(i, j, change):
    values = [[F(a, 2) - b for b in range(4)] for a in range(4)]
    values[i][j] += change
    for axis, lines in enumerate([zip(*values, strict=True), values]):
        shape = [None, None]
        shape[axis] = ["nondecreasing", "decreasing"][axis]
        slopes = [s for line in lines for s in quotients(line)]
        holds = max(slopes) < 0 if axis else min(slopes) >= 0
        assert verdict(values, arity=2, monotone=shape) == ("proved" if holds else "refuted")


def test_a_function_that_is_not_monotone_as_declared_proves_no_capped_integral():
    model = Model("capped")
    g, ratio = model.function("g", "nondecreasing", bounds=(0, 1)), model.scalar("ratio")
    model.require("gain", integral(lambda y: minimum(g(y), F(1, 2)), 0, 1) >= ratio)
    model.maximize(ratio)
    # Every split gives at least 0.43 for this g, and the integral is 0.375.
    result = checked(document_of(model, {"g": ([0, F(1, 2), 1], [0, 1, 0])}, F(2, 5)))
    assert result.counterexample.name == "g is nondecreasing"


def test_a_factor_may_take_its_sign_from_where():
    def slack(p, q):
        return (q - p) * minimum(p - F(1, 2), 1 - 2 * q)

    assert checked(lemma(slack, -1, lambda p, q: [p <= q])).verdict == "proved"
    too_high = lemma(slack, F(-99, 100), lambda p, q: [p <= q])
    assert_really_fails(too_high, checked(too_high).counterexample)
    for where in lambda p, q: [], lambda p, q: [q <= p], lambda p, q: [1 - p <= q]:
        with pytest.raises(InputError, match=r"not provably|wrong side"):
            checked(lemma(slack, 0, where))
