"""What linear conditions imply, and the refusal of an argument that leaves its domain."""

import re
from fractions import Fraction as F
from random import Random

import pytest
from scipy.optimize import linprog

from frlp import InputError, Model, integral, sqrt
from frlp_certify.standalone.algebra import arguments as theirs
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.polytopes import deepest


def test_both_checkers_find_the_room_that_a_float_lp_does():
    BUDGET.restart(DEFAULT_BUDGET)
    random, signs = Random(0), set()
    for _ in range(40):
        rows = [[random.randint(-2, 2) for _ in "pqr"] for _ in range(random.randint(1, 4))]
        rows = [row for row in rows if any(row)] or [[1, 1, 0]]
        offsets = [F(random.randint(-3, 2), 2) for _ in rows]
        gaps = [Argument.of(dict(zip("pqr", row)), b) for row, b in zip(rows, offsets)]  # noqa: B905
        points = [theirs.AtPoint(theirs.Point(name)) for name in "pqr"]
        sums = [[(F(1), b), *zip(map(F, row), points)] for row, b in zip(rows, offsets)]  # noqa: B905
        sides = [[sign * (i == j) for j in range(3)] for sign in (1, -1) for i in range(3)]
        matrix = [[-a for a in row] + [1] for row in rows + sides]
        depth = -linprog(
            [0, 0, 0, -1], matrix, [*offsets, 0, 0, 0, 1, 1, 1], bounds=(None, None)
        ).fun
        found = deepest(gaps)
        assert (found.depth > 0, found.depth < 0) == (depth > 1e-9, depth < -1e-9)
        assert all(gap.value(found.place) >= found.depth for gap in gaps)
        assert theirs.can_all_be_positive(map(theirs.combined, sums)) == (depth > 1e-9)
        signs.add((found.depth > 0) - (found.depth < 0))
    assert signs == {-1, 0, 1}


def require(relation, where=lambda p, q: [], domain=(0, 1), of_points=(0, 1)):
    model = Model("reach")
    g = model.function("g", bounds=(0, 1), domain=domain)
    p, q = model.points("p", "q", domain=of_points)
    model.require("it", relation(g, p, q) >= 0, where=where(p, q))
    model.maximize(g(domain[0]))
    return model._statement()


INSIDE = {
    "a sum": (lambda g, p, q: g(p + q), lambda p, q, by: [p + q <= 1 + by]),
    "a chain": (lambda g, p, q: g(3 * p) + q, lambda p, q, by: [2 * p <= q, 3 * q <= 2 + by]),
    "below": (lambda g, p, q: g(2 * p - q), lambda p, q, by: [q <= 2 * p + by, p <= F(1, 2)]),
    "a limit": (lambda g, p, q: integral(g, p, p + F(1, 4)), lambda p, q, by: [p <= F(3, 4) + by]),
    "a variable": (
        lambda g, p, q: integral(lambda y: g(p + y), 0, q),
        lambda p, q, by: [p + q <= 1 + by],
    ),
    "an inner variable": (
        lambda g, p, q: integral(lambda x: integral(lambda y: g(2 * y), x, 0), p, 0),
        lambda p, q, by: [2 * p <= 1 + by],
    ),
    "a term that cancels": (
        lambda g, p, q: g(2 * p) - g(2 * p),
        lambda p, q, by: [2 * p <= 1 + by],
    ),
}


@pytest.mark.parametrize("name", INSIDE)
def test_an_argument_may_reach_the_end_of_its_domain_and_no_further(name):
    relation, where = INSIDE[name]
    require(relation, lambda p, q: where(p, q, 0))
    with pytest.raises(InputError, match="leaves the domain of"):
        require(relation, lambda p, q: where(p, q, F(1, 10**30)))


def test_the_place_is_in_the_users_coordinates():
    with pytest.raises(InputError) as error:
        require(lambda g, p, q: g(p + 2 * q), domain=(3, 25), of_points=(1, 10))
    found = re.search(r"at p = (\S+), q = (\S+) it is (\S+);", str(error.value))
    p, q, value = map(F, found.groups())
    assert 1 <= min(p, q) <= max(p, q) <= 10
    assert p + 2 * q == value > 25


def test_a_point_that_a_slanted_equation_pins_stays_in_its_domain():
    statement = require(lambda g, p, q: g(p) - g(q), lambda p, q: [q <= 2 * p, q >= 2 * p])
    (inequality,) = statement.inequalities
    assert inequality.conditions == ((Argument("p"), Argument.constant(F(1, 2))),)


@pytest.mark.parametrize(
    ("relation", "where", "reason"),
    [
        (lambda g, p, q: g(p), lambda p, q: [p <= 10], "give the point a `domain`"),
        (lambda g, p, q: g(p) + q, lambda p, q: [2 * p + q >= 4], "no point meets"),
        (lambda g, p, q: g(p) + q, lambda p, q: [p * q <= 1], "cannot be an argument"),
    ],
)
def test_what_is_refused_says_why(relation, where, reason):
    with pytest.raises(InputError, match=reason):
        require(relation, where)


@pytest.mark.parametrize(
    "relation",
    [
        lambda g, p, q: integral(sqrt, 0, (p + q) / 2),
        lambda g, p, q: integral(lambda y: sqrt(1 - y) * g(y / 2), 0, p),
    ],
)
def test_a_formula_that_an_affine_place_would_take_too_far_is_enclosed(relation):
    assert require(relation, lambda p, q: []).is_general
