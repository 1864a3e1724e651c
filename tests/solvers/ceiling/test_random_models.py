"""Random models of every shape: the ceiling is past a function that is known to be admissible."""

import random
from fractions import Fraction as F

import pytest

from frlp_models import Model, integral, minimum
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from support.ceilings import find_ceiling, standalone_accepts

BOUNDS = [(0, 1), (-2, 3), (0, None), (None, 1), None]


def random_statement(chance):
    """f = 1/2 with t = 0 is admissible, as every term vanishes there. No objective passes 2."""
    model = Model("random")
    monotone = chance.choice([None, "increasing", "nonincreasing"])
    bend = chance.choice([{}, {}, {"convex": True}, {"concave": True}])
    # With neither a shape nor bounds, f can swing without limit inside a cell, unseen by any row.
    bounds = chance.choice(BOUNDS if monotone or bend else BOUNDS[:2])
    f = model.function("f", monotone=monotone, bounds=bounds, **bend)
    t, (p, q) = model.scalar("t"), model.points("p", "q")

    def g(x):
        return f(x) - F(1, 2)

    def term():
        x, y = (chance.choice([p, q, 1 - p, 1 - q, 0, 1, F(1, 3)]) for _ in range(2))
        uses = [g(x), integral(g, x, y), integral(lambda z: z * g(1 - z), x, 1)]
        if monotone and chance.random() < 0.15:
            return p * integral(lambda z: minimum(g(z), g(y)), x, 1)
        return chance.randint(-3, 3) * chance.choice([1, p, 1 - q, p * q]) * chance.choice(uses)

    bowl = 4 * (p - F(2, 3)) ** 2 + 4 * (q - p) ** 2
    for index in range(chance.randint(1, 3)):
        where = chance.choice([[], [p <= q], [1 - p <= q], [p >= F(1, 4), q <= p]])
        model.require(f"row {index}", term() + term() + bowl >= t, where=where)
    model.require("cost", minimum(2 - g(p), 2 + g(p)) >= t)
    model.maximize(t + integral(lambda y: (y - F(1, 3)) * g(y), 0, 1))
    return model._statement()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_a_ceiling_is_found_and_both_checkers_accept_it(seed, tmp_path):
    chance = random.Random(seed)
    statement = random_statement(chance)
    found = find_ceiling(statement, Grid.even(chance.randint(1, 8)), Budget())
    assert 0 <= found.bound <= 2 + F(1, 10**5)
    assert standalone_accepts(statement, found.content, found.bound, tmp_path)
