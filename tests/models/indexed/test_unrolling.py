"""Each row of a random family has the value that Python's own loops give it."""

import math
import random
from fractions import Fraction as F
from types import SimpleNamespace

import pytest

import frlp
from frlp import Model
from frlp_models.indexed.unrolling import unrolled
from frlp_models.indexed.values import Place
from frlp_models.syntax import nodes, trees

SIZE, T = 4, F(2, 7)


def entry(*indices):
    return F(1 + indices[0], 3 + indices[-1] ** 2)


PLAIN = SimpleNamespace(
    total=lambda term, lo, hi: sum((term(F(m)) for m in range(int(lo), int(hi) + 1)), F(0)),
    binomial=lambda n, k: F(math.comb(int(n), int(k)) if k >= 0 else 0),
    factorial=lambda n: F(math.factorial(int(n))),
    maximum=max,
)


def random_term(rng, depth):
    """A function of the words to use, and of two indices from 1 to k."""
    if not depth:
        return rng.choice(
            [
                lambda w, i, j: w.r(i, w.k + 1 - j),
                lambda w, i, j: w.t ** (i - 1) * w.binomial(i, j - 2),
                lambda w, i, j: (-1) ** (i + j) / w.factorial(j) * w.r(j, i),
            ]
        )
    a, b = random_term(rng, depth - 1), random_term(rng, depth - 1)
    return rng.choice(
        [
            lambda w, i, j: a(w, i, j) - b(w, j, i) / (i + j),
            lambda w, i, j: w.maximum(a(w, i, j), i * b(w, i, i)),
            lambda w, i, j: w.total(lambda i: a(w, i, j), j + 1, w.k) + b(w, i, j),
            lambda w, i, j: w.total(lambda j: a(w, j, i) * b(w, i, j), 1, i - 1) + w.r(i, j),
        ]
    )


def at_the_point(node):
    if isinstance(node, nodes.Scalar):
        return entry(*map(int, node.name[2:-1].split(",")))
    return T if node == nodes.Point("t") else node


@pytest.mark.parametrize("seed", range(4))
def test_rows_have_the_values_of_plain_loops(seed, monkeypatch):
    # That check is slow.
    monkeypatch.setattr("frlp_models.language.required.refuse_mistakes", lambda lemma: None)
    term, model = random_term(random.Random(seed), 3), Model("m")
    k = model.parameter("k", SIZE)
    r, (i, j) = (
        model.sequence("r", [(1, k), (1, k)], (0, 1)),
        model.indices("i", "j", domain=(1, k)),
    )
    words = SimpleNamespace(**vars(frlp), k=k, t=model.point("t"), r=lambda a, b: r[a, b])
    model.require("c", term(words, i, j) >= i - j, where=[i != j])
    model.satisfy()
    plain = SimpleNamespace(**vars(PLAIN), k=F(SIZE), t=T, r=entry)
    span = range(1, SIZE + 1)
    assert {
        row.name: Place({}, {}).value(trees.rewritten(row.left, at_the_point))
        for row in unrolled(model._as_written()).constraints
    } == {f"c[{a},{b}]": term(plain, F(a), F(b)) for a in span for b in span if a != b}
