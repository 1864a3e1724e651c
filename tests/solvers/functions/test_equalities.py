"""Equalities for all p: each is met exactly, and the bracket holds the optimum in closed form."""

import json
from fractions import Fraction as F
from types import SimpleNamespace

import pytest

import frlp
from frlp import InputError, Model, derivative, e, integral
from frlp_certify import standalone
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.equality_rows import exact_forms
from support.formulas import with_long


def total(f):
    return integral(f, 0, 1)


def unknowns(*names, **shapes):
    model = Model("equal")
    u = SimpleNamespace(**dict(zip("pq", model.points("p", "q"), strict=True)))
    for name in names:
        arity = 2 if name == "h" else 1
        setattr(u, name, model.function(name, bounds=(0, 1), arity=arity, **shapes))
    return model, u


def mirrored():
    model, u = unknowns("g", slope=(0, 2))
    model.require("shares add up", u.g(u.p) + u.g(1 - u.p) == 1)
    model.maximize(total(lambda y: y * u.g(y)))
    return model


def shared():
    model, u = unknowns("f", "g")
    model.require("shares", u.f(u.p) + u.g(u.p) == u.p)
    model.require("least", u.f(u.p) >= u.p**2 / 2)
    model.maximize(total(u.g))
    return model


def symmetric():
    model, u = unknowns("h")
    model.require("symmetric", u.h(u.p, u.q) == u.h(u.q, u.p), where=[u.p <= u.q])
    model.require("cap", u.h(u.p, u.q) <= u.p)
    model.maximize(total(lambda x: total(lambda y: u.h(x, y))))
    return model


def edge_and_marginal():
    model, u = unknowns("f", "g", "h")
    model.require("edge", u.g(u.p) == u.h(u.p, 0))
    model.require("marginal", u.f(u.p) == total(lambda y: u.h(u.p, y)))
    model.require("cap", u.h(u.p, u.q) <= u.p * (1 + u.q) / 2)
    model.maximize(total(u.f) + total(u.g))
    return model


def on_a_stretch():
    """It is the tent, as it must end where it starts."""
    model, u = unknowns("g", slope=(-1, 1))
    model.require("rises", u.g(u.p) == u.p, where=[u.p <= F(1, 3)])
    model.require("returns", u.g(u.p) == u.g(1 - u.p), where=[u.p <= F(1, 9)])
    model.maximize(total(u.g))
    return model


def tied(equality):
    """Each of the equalities makes g = f + 1/4, where f is at most p²/2."""

    def build():
        model, u = unknowns("f", "g")
        model.require("tied", equality(u))
        model.require("start", u.g(0) - u.f(0) == F(1, 4))
        model.require("cap", u.f(u.p) <= u.p**2 / 2)
        model.maximize(total(u.g))
        return model

    return build, F(5, 12)


def about_its_mean():
    """g(0) is at most 0 and g(1) at most 1, so the mean is at most 1/2."""
    model, u = unknowns("g")
    model.require("odd", u.g(u.p) + u.g(1 - u.p) == 2 * total(u.g))
    model.require("cap", u.g(u.p) <= 3 * u.p)
    model.maximize(total(u.g))
    return model


KNOWN = {
    "mirrored": (mirrored, F(35, 96)),
    "shared": (shared, F(1, 3)),
    "symmetric": (symmetric, F(1, 3)),
    "on a stretch": (on_a_stretch, F(1, 4)),
    "slopes": tied(lambda u: derivative(u.g)(u.p) == derivative(u.f)(u.p)),
    "areas": tied(lambda u: integral(u.g, 0, u.p) - integral(u.f, 0, u.p) == u.p / 4),
    "differences": tied(lambda u: u.g(u.q) - u.g(u.p) == u.f(u.q) - u.f(u.p)),
    "edge and marginal": (edge_and_marginal, F(5, 8)),
    "about its mean": (about_its_mean, F(1, 2)),
}


@pytest.mark.parametrize("name", with_long(KNOWN, "edge and marginal", "symmetric"))
def test_both_checkers_prove_a_narrow_bracket(name, tmp_path):
    build, optimum = KNOWN[name]
    result = frlp.certify(build(), 7, ceiling=True)
    assert optimum - 0.006 < result.lower <= optimum <= result.upper < optimum + 0.006
    (tmp_path / "c.json").write_text(json.dumps(result.certificate))
    assert standalone.main([str(tmp_path / "c.json")]) == 0


@pytest.mark.long
def test_placed_knots_reach_the_optimum():
    result = frlp.certify(mirrored(), ceiling=True)
    assert result.lower == F(35, 96) <= result.upper < result.lower + F(1, 10**8)


@pytest.mark.parametrize("domain", [(2, 5), (1 / e, 1)])
def test_on_another_domain_it_is_mirrored_about_the_middle(domain):
    model = Model("equal")
    g, x = model.function("g", bounds=(0, 1), domain=domain), model.point("x", domain)
    model.require("shares add up", g(x) + g(sum(domain) - x) == 1)
    model.require("start", g(domain[0]) >= F(1, 5))
    model.maximize(g(domain[1]))
    assert frlp.certify(model, 4).lower == F(4, 5)


def test_two_points_of_different_functions_need_only_a_line_of_rows_each():
    equality = KNOWN["differences"][0]()._statement().inequalities[0]
    assert len(list(exact_forms(equality, dict.fromkeys("fg", Grid.even(30))))) < 4 * 31


def test_short_decimals_meet_it():
    g = frlp.certify(mirrored(), ratio="0.364", short=True).functions["g"]
    assert len(g.knots) <= 6
    assert all((1000 * x).denominator == 1 for x in (*g.knots, *g.values))
    assert all(g(x) + g(1 - x) == 1 for x in g.knots)


@pytest.mark.long
def test_an_unknown_follows_the_knots_of_a_given_function():
    f = [0, F(3, 11), 1], [0, F(1, 5), F(1, 2)]
    result = frlp.certify(shared(), functions={"f": f})
    assert result.functions["g"](F(3, 11)) == F(3, 11) - F(1, 5)


@pytest.mark.parametrize(("error", "verdict"), [(0, "proved"), (F(1, 10**30), "refuted")])
def test_given_functions_must_meet_it_exactly(error, verdict):
    g = [0, F(1, 3), F(2, 3), 1], [0, F(1, 4), F(3, 4) + error, 1]
    assert frlp.certify(mirrored(), functions={"g": g}).verdict == verdict


def test_its_weight_is_what_loosening_it_gains():
    """With f + g = p + ε, the total of g gains ε."""
    shares, _ = frlp.explain(shared(), 24).constraints
    assert shares.weight == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("equality", "reason"),
    [
        (lambda u: u.g(u.p) == u.p**2, "between knots"),
        (lambda u: u.p * u.g(u.p) == u.f(u.p), "between knots"),
        (lambda u: u.h(u.p, u.p) == u.g(u.p), "between knots"),
        (lambda u: derivative(u.g)(u.p) == u.g(u.p), "between knots"),
        (lambda u: derivative(u.g)(u.p) == u.p, "between knots"),
        (lambda u: integral(u.g, 0, u.p) == u.f(u.p), "between knots"),
        (lambda u: integral(lambda y: y * u.g(y), 0, u.p) == u.p**2, "between knots"),
        (lambda u: u.g(u.p / 2) == u.f(u.p), "whole domain"),
        (lambda u: u.g(u.p) == u.p / e, "rational functions"),
    ],
)
def test_what_polylines_cannot_meet_is_refused(equality, reason):
    model, u = unknowns("f", "g", "h")
    model.require("c", equality(u))
    model.maximize(u.g(0))
    with pytest.raises(InputError, match=f"{reason}.*keep the one direction"):
        frlp.certify(model)
