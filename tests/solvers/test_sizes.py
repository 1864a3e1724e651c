"""A small member of each family that grows, beside its known optimum and with both checkers."""

import inspect
import itertools
import math
import re
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp_solvers.functions.grid_lp import GridLP
from frlp_solvers.knots.refinement import Refinement
from support import size_families
from support.lemmas import second_opinion

OPTIMA = {
    "scalars": (30, 1 / sum(F(1, k) for k in range(1, 31))),
    "terms": (60, 1 - F(59, 60) ** 60),
    "integrals": (2, math.log(5 / 3)),
}


def proved_by_both(model, folder, **options):
    result = frlp.certify(model, **options)
    assert result.verdict == "proved"
    assert second_opinion(result.certificate, folder, steps=10**9) == "proved"
    return result.lower


@pytest.mark.parametrize("family", OPTIMA)
def test_scalars_reach_their_optimum(family, tmp_path):
    size, optimum = OPTIMA[family]
    lower = proved_by_both(getattr(size_families, family)(size), tmp_path)
    assert optimum * (1 - 1e-6) < lower <= optimum


def test_many_places_reach_what_a_step_function_does(tmp_path):
    optimum = 1 - F(9, 10) ** 10
    assert optimum - 1e-5 < proved_by_both(size_families.places(10), tmp_path) <= optimum


def test_constraints_that_others_imply_change_nothing(tmp_path):
    few, many = (proved_by_both(size_families.constraints(k), tmp_path, n=8) for k in (2, 6))
    assert many == pytest.approx(few, abs=2e-5)


@pytest.mark.long
def test_many_functions_reach_what_one_does(tmp_path):
    lower = proved_by_both(size_families.functions(8), tmp_path, n=64)
    assert 1 - 1 / math.e - 3e-5 < lower < 1 - 1 / math.e


def two_scalars(least):
    """The optimum is 1234/2345, if `least` is no more."""
    model = frlp.Model("shares")
    x, y = model.scalar("x", bounds=(0, 1)), model.scalar("y", bounds=(0, 1))
    model.require("total", x + y <= 1)
    model.require("fair", 1111 * x <= 1234 * y)
    model.require("least", x >= least)
    model.maximize(x)
    return model


def test_scalars_with_no_point_are_solved_once(monkeypatch):
    solves, solve = [], Refinement.solve
    monkeypatch.setattr(Refinement, "solve", lambda *given: solves.append(solve(*given)))
    result = frlp.certify(two_scalars(0), ceiling=True)
    assert len(solves) == 2  # one for each side
    assert result.lower <= F(1234, 2345) <= result.upper < result.lower + F(1, 10**8)
    assert not result.notes


@pytest.mark.parametrize(
    ("command", "least", "code"),
    [
        ("certify --ceiling", 0, 0),
        ("certify --ratio 0.6", 0, 1),
        ("certify --gap 1e-30", 0, 3),
        ("certify", 0.9, 3),
        ("solve", 0, 0),
        ("explain", 0, 0),
    ],
)
def test_no_message_about_scalars_speaks_of_a_grid(command, least, code, cli):
    Path("shares.py").write_text(
        f"import frlp\n{inspect.getsource(two_scalars)}\nmodel = two_scalars({least})"
    )
    run = cli(*command.split(), "shares.py")
    assert run.code == code
    assert not re.search(r"\bn\b|knot|piecewise|function|grid|cell", run.out + run.err)


def test_a_clash_among_many_constraints_is_found_by_halves(monkeypatch):
    model = size_families.scalars(64)
    x = model.scalar("x")
    model.require("low", x <= 0)
    model.require("high", x >= 1)
    solves, optimum = [], GridLP.optimum
    monkeypatch.setattr(GridLP, "optimum", lambda *given: solves.append(1) or optimum(*given))
    assert re.search(": .low. and .high. cannot be met", frlp.certify(model).reason)
    assert len(solves) < 20


def test_a_clash_of_many_constraints_names_the_first_few():
    model = frlp.Model("chain")
    chain = [model.scalar(f"x{k}", bounds=(0, 6.5)) for k in range(8)]
    for k, (before, after) in enumerate(itertools.pairwise(chain)):
        model.require(f"step {k}", after >= before + 1)
    model.maximize(chain[0])
    assert re.search("step 4. and others cannot be met", frlp.certify(model).reason)
