"""Functions of three arguments in both checkers, against values worked out in `decimal`."""

import json
import random
from decimal import Decimal, localcontext
from fractions import Fraction as F
from itertools import pairwise, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import frlp
from frlp import Model, derivative, integral
from frlp_certify import standalone
from frlp_models.statement.as_json import statement_to_json

KNOTS = [F(0), F(1, 3), F(1)]
PROVED, REFUTED, MALFORMED = range(3)


def decimal(x):
    return Decimal(x.numerator) / x.denominator if isinstance(x, F) else Decimal(x)


def in_decimal(values):
    """The trilinear function, and integrals of what is at most cubic between the cuts."""
    knots = list(map(decimal, KNOTS))
    cuts = sorted({*knots, *(1 - knot for knot in knots)})

    def hats(x):
        cell = int(decimal(x) > knots[1])
        along = (decimal(x) - knots[cell]) / (knots[cell + 1] - knots[cell])
        return (cell, 1 - along), (cell + 1, along)

    def h(*place):
        corners = product(*map(hats, place))
        return sum(a * b * c * values[i][j][k] for (i, a), (j, b), (k, c) in corners)

    def simpson(body, lo, hi):
        lo, hi = decimal(lo), decimal(hi)
        ends = [lo, *(cut for cut in cuts if lo < cut < hi), hi]
        return sum(
            (b - a) * (body(a) + 4 * body((a + b) / 2) + body(b)) / 6 for a, b in pairwise(ends)
        )

    return h, SimpleNamespace(integral=simpson)


def exit_codes(cli, slack, values, claim, **declared):
    """Of both checkers, for the claim that the slack is at least this."""
    model = Model("cube")
    h = model.function("h", **{"arity": 3, "bounds": None, **declared})
    t, points = model.scalar("t"), model.points("p", "q", "r")
    model.require("it", slack(frlp, h, *points) >= t)
    model.maximize(t)
    table = {"knots": list(map(str, KNOTS)), "values": np.array(values).astype(str).tolist()}
    certificate = {
        **{"format": "frlp-certificate", "version": 3, "kind": "lemma", "model": "cube"},
        **{"statement": statement_to_json(model._statement()), "proof": {"route": "continuum"}},
        **{"claim": {"lower": str(claim), "upper": None}, "scalars": {"t": str(claim)}},
        "functions": {"h": table},
    }
    Path("c.json").write_text(json.dumps(certificate))
    return cli("verify", "c.json").code, standalone.main(["c.json"])


def random_values(seed):
    return np.random.default_rng(seed).integers(-3, 4, (3, 3, 3)).tolist()


def least_found(slack, values, seed):
    """The least of a lattice, and then steps that shrink. It is a true value, at 60 digits."""
    with localcontext(prec=60):
        h, calculus = in_decimal(values)

        def at(place):
            return slack(calculus, h, *place)

        chance = random.Random(seed)
        best = min(product([Decimal(k) / 6 for k in range(7)], repeat=3), key=at)
        for step in (Decimal(2) ** -k for k in range(3, 13) for _ in range(4)):
            moved = (
                [min(max(x + chance.choice([-1, 0, 1]) * step, 0), 1) for x in best]
                for _ in range(6)
            )
            best = min(best, *moved, key=at)
        return F(at(best))


SLACKS = [
    lambda m, h, p, q, r: h(r, p, 1 - q) + 40 * ((p - q) ** 2 + (2 * q - 1) ** 2 + (r - p) ** 2),
    lambda m, h, p, q, r: (2 * p - 1) * h(p, q, p) + 9 * (q - p) ** 2,
    lambda m, h, p, q, r: q * h(q, 1 - p, p) - h(p, p, p) + 9 * (2 * p - 1) ** 2,
    lambda m, h, p, q, r: h(F(1, 2), q, p) - h(p, F(1, 3), q) + 30 * (p + q - 1) ** 2,
    lambda m, h, p, q, r: m.integral(lambda y: y * h(q, y, p), 0, p) + (2 * q - 1) ** 2,
    lambda m, h, p, q, r: m.integral(lambda y: h(1 - y, r, q), 0, p) + 3 * (p + q + r - 1) ** 2,
]


@pytest.mark.parametrize("seed", range(len(SLACKS)))
def test_a_dip_between_the_knots_is_found_and_nothing_above_it_is_proved(cli, seed):
    slack, values = SLACKS[seed], random_values(seed)
    least = least_found(slack, values, seed)
    above, below = (F(round(least * 1000) + step, 1000) for step in (2, -10))
    assert exit_codes(cli, slack, values, above) == (REFUTED, REFUTED)
    assert exit_codes(cli, slack, values, below) == (PROVED, PROVED)


@pytest.mark.parametrize("axis", range(3))
def test_each_argument_has_its_own_shape_and_derivative(cli, axis):
    """h rises along this argument, with the slopes 3 and 3/2, and falls along the others."""
    index = np.indices((3, 3, 3))
    values = 2 * index[axis] - index.sum(axis=0)

    def slope(m, h, *points):
        return derivative(h, axis)(*points)

    right = ["increasing" if k == axis else "decreasing" for k in range(3)]
    assert exit_codes(cli, slope, values, F(3, 2), monotone=right) == (PROVED, PROVED)
    assert exit_codes(cli, slope, values, F(8, 5)) == (REFUTED, REFUTED)
    values[tuple(2 if k == axis else 1 for k in range(3))] = -9
    only_it = [word if k == axis else None for k, word in enumerate(right)]
    assert exit_codes(cli, slope, values, -99, monotone=only_it) == (REFUTED, REFUTED)


def test_the_table_must_be_a_cube(cli):
    slack, values = SLACKS[0], random_values(0)
    for wrong in values[0], values[:2], [values], [[row[:2] for row in plane] for plane in values]:
        assert exit_codes(cli, slack, wrong, -9) == (MALFORMED, MALFORMED)


def test_the_solver_finds_a_function_with_pinned_faces(cli):
    """It rises with slope at most 1 from zero on a face, so it is at most its first argument."""
    model = Model("cube")
    h = model.function("h", arity=3, slope=((0, 1), None, None), bounds=(0, 1))
    p, q = model.points("p", "q")
    model.require("face", h(0, p, 1 - q) == 0)
    model.require("edge", h(1, 1, p) == p)
    model.maximize(integral(lambda x: integral(lambda y: h(x, y, 1), 0, 1), 0, 1))
    result = frlp.certify(model, 3)
    result.save("c.json")
    assert (0.5 - 1e-6 < result.lower <= 0.5, standalone.main(["c.json"])) == (True, PROVED)
    with pytest.raises(frlp.InputError, match="one or two arguments, and h has more"):
        frlp.certify(model, 3, ceiling=True)


@pytest.mark.long
def test_an_infimum_in_three_points_is_bounded_by_the_true_one():
    """With g(x, y) = (1 + x − y)/2, the infimum is at θ = γ. The gain is worked by hand."""
    g = ([0, 1], [[F(1, 2), 0], [1, F(1, 2)]])
    model = Model("linear")
    h = model.function("g", arity=2, bounds=(0, 1))
    ratio, (tau, gamma) = model.scalar("ratio"), model.points("tau", "gamma")

    def gain(theta, y):
        return 1 - h(theta, y) + integral(lambda x: h(x, y) - h(x, tau), 0, theta)

    online = integral(lambda y: frlp.infimum(lambda theta: gain(theta, y), 0, gamma), 0, tau)
    offline = integral(lambda x: h(x, tau), 0, gamma)
    model.require("gain", (1 - tau) * (1 - gamma) + offline + online >= ratio)
    model.maximize(ratio)
    t, c = np.meshgrid(*[np.linspace(0, 1, 601)] * 2)
    by_hand = (1 - t) * (1 - c) + c * (1 - t) / 2 + c**2 / 4 + t * (1 - c) / 2 + t**2 * (1 + c) / 4
    assert -1e-6 < by_hand.min() - frlp.certify(model, functions={"g": g}).lower < 1e-3


@pytest.mark.long
def test_vertex_weighted_passes_its_published_ratio(cli):
    run = cli("certify", "vertex-weighted", "-n", 12, "-o", "c.json", "--json")
    assert F("0.6629") <= F(run.json["lower"]) < F("0.6688")
    assert (run.code, standalone.main(["c.json"])) == (PROVED, PROVED)
