"""Ceilings with exp, derivatives, slopes and two arguments."""

import math
import random
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import Model, derivative, exp, integral, maximum
from frlp_certify import standalone
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.catalogue import BUILT_INS
from support.ceilings import find_ceiling, standalone_accepts
from support.paths import CASES, ROOT

EXAMPLES, MODELS = ROOT / "examples" / "models", CASES / "models"


def certified(cli, source, *options):
    run = cli("certify", source, *options, "-o", "c.json", "--json")
    assert (run.code, standalone.main(["c.json"])) == (0, 0)
    return (bound and F(bound) for bound in (run.json["lower"], run.json["upper"]))


@pytest.mark.parametrize(
    ("source", "optimum", "width"),
    [
        (MODELS / "steep-density.py", 1.094113, 1e-4),
        (EXAMPLES / "growth.py", math.e, 1e-3),
    ],
)
@pytest.mark.long
def test_the_default_bracket_is_narrow(cli, source, optimum, width):
    lower, upper = certified(cli, source, "--ceiling")
    assert lower - 1e-6 < optimum < upper + 1e-6
    assert upper - lower < width


RELEASED = [lemma.name for lemma in BUILT_INS[:7]] + [
    EXAMPLES / f"{name}.py"
    for name in ("copula", "growth", "posted_price", "priced_pairs", "ski_rental", "tent")
]


@pytest.mark.parametrize("source", RELEASED, ids=lambda source: Path(source).stem)
@pytest.mark.long
def test_each_model_has_a_ceiling(cli, source):
    lower, upper = certified(cli, source, "--ceiling", "-n", 4)
    assert lower <= upper


def test_weights_lean_within_a_cell_against_a_function_with_no_shape():
    """The secretary problem, whose optimum is 1/e."""
    model = Model("secretary")
    f, p = model.function("f", bounds=(0, None)), model.point("p")
    model.require("stop", p * f(p) <= 1 - integral(f, 0, p))
    model.maximize(integral(lambda y: y * f(y), 0, 1), worst_case=True)
    assert 0 < frlp.certify(model, 60).upper - 1 / math.e < 1e-4


def test_a_direction_reaches_the_diagonal():
    """g(p) ≤ h(p, p) ≤ h(p, 1) ≤ p, though h may jump on the diagonal."""
    model = Model("diagonal")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    h = model.function("h", arity=2, monotone=(None, "nondecreasing"), bounds=(0, 1))
    model.require("under", g(p) <= h(p, p))
    model.require("edge", h(p, 1) <= p)
    model.maximize(integral(g, 0, 1), worst_case=True)
    assert 0.5 <= frlp.certify(model, 4).upper < 0.5 + 1e-9


def test_a_face_on_which_every_point_cancels_has_weights_too():
    model = Model("cancels")
    t, (p, q) = model.scalar("t"), model.points("p", "q")
    model.require("gap", q - p >= t, where=[p <= q])
    model.maximize(t, worst_case=True)
    assert frlp.certify(model, 2).upper == 0


def random_statement(chance):
    """Every term vanishes at f = 1/2, so t = 0 is admissible. No objective passes 3."""
    model, arity = Model("random"), chance.choice([1, 2])
    bounds = chance.choice([(0, 1), (-2, 3), (0, None), (None, 1)])
    monotone = [chance.choice([None, "nondecreasing", "nonincreasing"]) for _ in range(arity)]
    slope = chance.choice([None, None, (-1, 2), (None, 3)])
    f = model.function("f", monotone, slope=slope, bounds=bounds, arity=arity)
    t, (p, q) = model.scalar("t"), model.points("p", "q")

    def term():
        x, y, other = (chance.choice([p, q, 1 - p, 1 - q, 0, 1, F(1, 4)]) for _ in range(3))
        rest = [other] * (arity - 1)

        def g(z):
            return f(z, *rest) - F(1, 2)

        uses = [g(x), integral(g, x, y), integral(lambda z: exp(-z) * g(1 - z), x, 1)]
        uses.append(derivative(f, 0)(p, *rest) / 4)
        if chance.random() < 0.15:
            return -integral(lambda z: maximum(g(z), -g(z) / 2), 0, 1)
        factor = chance.choice([1, p, 1 - q, exp(p)])
        return chance.randint(-3, 3) * factor * chance.choice(uses)

    for index in range(chance.randint(1, 2)):
        where = chance.choice([[], [p <= q], [1 - p <= q]])
        model.require(f"row {index}", term() + term() + 4 * (q - p) ** 2 >= t, where=where)
    at = (p, q)[:arity]
    model.require("cost", 2 - maximum(f(*at) - F(1, 2), F(1, 2) - f(*at)) >= t)
    model.maximize(t)
    return model._statement()


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.long
def test_a_ceiling_is_found_and_both_checkers_accept_it(seed, tmp_path):
    chance = random.Random(seed)
    statement = random_statement(chance)
    found = find_ceiling(statement, Grid.even(chance.choice([2, 4, 8])), Budget())
    assert 0 <= found.bound <= 2 + F(1, 10**3)
    assert standalone_accepts(statement, found.content, found.bound, tmp_path)
