"""Rows and terms as arrays, against Python's own loops."""

import random
from fractions import Fraction as F
from itertools import product
from math import comb

import pytest

from frlp import InputError, Model, binomial, maximum, total
from frlp_models.indexed.rows import Places, rows_of

# Each works on frlp's expressions and on numbers alike, given its own max and binomial.
CONDITIONS = [
    lambda i, j, k, **_: j < i,
    lambda i, j, k, **_: i != j + 1,
    lambda i, j, k, **_: i == 2 * j,
    lambda i, j, k, **_: i <= k / 2,
    lambda i, j, k, **_: i / 3 - j / 7 > F(1, 2),
    lambda i, j, k, **_: 1 / (i + 4) <= j / k,
    lambda i, j, k, **_: 2**i >= j * j,
    lambda i, j, k, **_: 10**18 * i * i * 20 >= 10**18 * j * 90 + 1,
    lambda i, j, k, most, **_: most(i, 2 * j) < k,
    lambda i, j, k, choose, **_: choose(k, i) >= 3 * j,
]


def choose(n, k):
    return comb(int(n), int(k)) if k >= 0 else 0


@pytest.mark.parametrize("seed", range(10))
def test_rows_are_those_of_plain_loops(seed):
    rng = random.Random(seed)
    size, chosen = rng.randint(1, 9), [CONDITIONS[seed % 10], rng.choice(CONDITIONS)]
    model = Model("m")
    k, x = model.parameter("k", size), model.scalar("x")
    j, i = model.index("j", (0, k)), model.index("i", (-2, k + 1))
    where = [holds(i, j, k, most=maximum, choose=binomial) for holds in chosen]
    model.require("family", x >= j + i, where=where)
    model.minimize(x)
    lemma = model._as_written()
    rows = rows_of(lemma.constraints[0], lemma.parameters)
    assert list(zip(*rows.indices.values(), strict=True)) == [
        (a, b)
        for a, b in product(range(-2, size + 2), range(size + 1))
        if all(holds(F(a), F(b), F(size), most=max, choose=choose) for holds in chosen)
    ]


def test_terms_are_those_of_plain_loops():
    i = Model("m").index("i", (1, 6))
    places = Places.box({}, {"i": range(1, 7)})
    terms = places.terms(total(lambda m: m, i * (i - 1) / 2, 8 - i)._tree)
    expected = [(a - 1, a, m) for a in range(1, 7) for m in range(a * (a - 1) // 2, 9 - a)]
    assert list(zip(terms.owners, *terms.places.indices.values(), strict=True)) == expected


def test_an_overflow_does_not_pass_for_a_small_index():
    i = Model("m").index("i", (1, 2))
    with pytest.raises(InputError, match="is past the limit"):
        Places.box({}, {"i": range(1, 3)}).whole((i * 2**32 * 2**32 + 1)._tree, "an index")
