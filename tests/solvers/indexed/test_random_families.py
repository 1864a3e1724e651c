"""A random family has the optimum of its expansion by plain loops in PuLP."""

import json
import random
from fractions import Fraction
from itertools import count, product
from math import comb

import pulp
import pytest

import frlp
from frlp_certify import standalone
from support.seeds import seeds

K = 4
INDICES = range(1, K + 1)
CONDITIONS = [
    lambda i, j: [],
    lambda i, j: [i < j],
    lambda i, j: [i != j],
    lambda i, j: [j <= i, i + j <= K + 1],
]


class Families:
    total, binomial = staticmethod(frlp.total), staticmethod(frlp.binomial)
    maximum, minimum, abs = staticmethod(frlp.maximum), staticmethod(frlp.minimum), abs

    def __init__(self, bounds, monotone, factor=1):
        self.model, self.factor = frlp.Model("random"), factor
        self.x = self.model.sequence("x", domain=(1, K), bounds=bounds, monotone=monotone)
        self.r = self.model.sequence("r", domain=[(1, K), (0, K)], bounds=(0, 2))
        self.indices = self.model.indices("i", "j", domain=(1, K))

    def require(self, name, side, end, where, is_equation=False):
        left, conditions = side(*self.indices), where(*self.indices)
        relation = left == end if is_equation else self.factor * left <= self.factor * end
        self.model.require(name, relation, where=conditions)


class Loops:
    binomial = staticmethod(comb)

    def __init__(self, bounds, monotone):
        self.problem, self.names = pulp.LpProblem("loops", pulp.LpMaximize), count()
        self.x = {i: self.variable(*bounds) for i in INDICES}
        self.r = {key: self.variable(0, 2) for key in product(INDICES, range(K + 1))}
        for i in INDICES[:-1] if monotone else ():
            rise = self.x[i + 1] - self.x[i]
            self.problem += rise >= 0 if monotone == "nondecreasing" else rise <= 0

    def variable(self, lower=None, upper=None):
        return self.problem.add_variable(f"v{next(self.names)}", lower, upper)

    def total(self, term, lo, hi):
        return pulp.lpSum(term(m) for m in range(lo, hi + 1))

    def maximum(self, *options):
        largest = self.variable()
        for option in options:
            self.problem += largest >= option
        return largest

    def minimum(self, *options):
        return -self.maximum(*(-option for option in options))

    def abs(self, value):
        return self.maximum(value, -value)

    def require(self, name, side, end, where, is_equation=False):
        for i, j in product(INDICES, repeat=2):
            if all(where(i, j)):
                self.problem += side(i, j) == end if is_equation else side(i, j) <= end


def convex(rng, depth):
    """A function of a way to write and of two indices. It is 0 where the unknowns are."""
    c, kind = rng.choice([-3, -1, 1, 2]), rng.randrange(4, 11) if depth else rng.randrange(4)
    f, g = (convex(rng, depth - 1) if depth else None for _ in range(2))
    return [
        lambda w, i, j: c * w.x[i] + (j - 2) * w.x[K + 1 - j],
        lambda w, i, j: w.binomial(K, j) * w.r[i, j - 1] - w.x[j] * c,
        lambda w, i, j: w.total(lambda m: m * i, 1, j) * w.x[i] - w.r[j, i],
        lambda w, i, j: w.abs(w.x[i] - c * w.x[j]),
        lambda w, i, j: f(w, i, j) + g(w, j, i),
        lambda w, i, j: (i - 1) * f(w, i, j) + w.x[j],
        lambda w, i, j: w.total(lambda m: f(w, m, j) + g(w, i, m), i, K),
        lambda w, i, j: w.total(lambda m: f(w, m, m), 1, j - 1) + w.x[i],
        lambda w, i, j: w.maximum(f(w, i, j), 0),
        lambda w, i, j: j * w.maximum(f(w, i, i), g(w, j, 1) - 1, w.x[i]),
        lambda w, i, j: -w.minimum(-f(w, i, j), w.x[j] - g(w, i, j)),
    ][kind]


def written(way, seed, has_room=False, **options):
    """The way of writing with its rows, and the objective. With room, 0 is strictly feasible."""
    rng = random.Random(seed)
    bounds = rng.choice([(0, 3), (-2, 5), *([] if has_room else [(0, None), (None, None)])])
    w = way(bounds, rng.choice([None, "nondecreasing", "nonincreasing"]), **options)
    for name in "abc":
        side, end = convex(rng, rng.randrange(3)), rng.randint(1 if has_room else -2, 9)

        def left(i, j, side=side):
            return side(w, i, j) + w.r[i, j]

        w.require(name, left, end, rng.choice(CONDITIONS))
    if not has_room:
        w.require("d", lambda i, j: 2 * w.r[i, j] - w.r[j, 0], 1, CONDITIONS[1], is_equation=True)
    cost = convex(rng, 1)
    return w, w.total(lambda m: 9 * w.x[m] + w.r[m, 1] - cost(w, m, m), 1, K)


def by_loops(loops, objective):
    loops.problem += objective
    return frlp.bound(loops.problem)


@pytest.fixture
def certified(tmp_path):
    """With the same verdict from the stand-alone checker."""

    def certify(model):
        result, path = frlp.certify(model, ceiling=True), tmp_path / "proof.json"
        assert result.verdict in ("proved", "infeasible", "unbounded"), result
        path.write_text(json.dumps(result.certificate))
        assert standalone.main([str(path)]) == (result.verdict != "proved")
        return result

    return certify


@pytest.mark.parametrize("seed", seeds(20, quick=range(2)))
def test_the_optimum_is_exactly_that_of_plain_loops(seed, certified, capsys):
    families, objective = written(Families, seed)
    families.model.maximize(objective)
    ours, theirs = certified(families.model), by_loops(*written(Loops, seed))
    assert (ours.verdict, ours.lower, ours.upper) == (theirs.verdict, theirs.upper, theirs.upper)
    assert capsys.readouterr().out.splitlines()[-1].startswith(theirs.verdict)


@pytest.mark.parametrize("seed", seeds(8, quick=[3]))
def test_an_irrational_factor_on_each_row_moves_no_bound(seed, certified):
    families, objective = written(Families, seed, has_room=True, factor=frlp.sqrt(2))
    families.model.minimize(-objective)
    ours, optimum = certified(families.model), by_loops(*written(Loops, seed, has_room=True)).upper
    assert ours.lower <= -optimum <= ours.upper < ours.lower + Fraction(1, 10**7)


@pytest.mark.parametrize("seed", seeds(8, quick=[]))
def test_at_the_optimum_of_a_quotient_no_point_has_an_excess(seed, certified):
    def divisor(w):
        return 2 + w.total(lambda m: w.abs(w.x[m]) + w.r[m, 2], 1, K)

    families, dividend = written(Families, seed, has_room=True)
    families.model.maximize((dividend + 1) / divisor(families))
    ours = certified(families.model)
    loops, dividend = written(Loops, seed, has_room=True)
    above, below = ours.upper.as_integer_ratio()
    assert ours.lower == ours.upper
    assert by_loops(loops, below * (dividend + 1) - above * divisor(loops)).upper == 0
