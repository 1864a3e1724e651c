"""Means at affine arguments against quadrature, and the rules that a row with one must keep."""

from fractions import Fraction as F
from itertools import product
from math import comb, prod

import pytest
from flint import fmpq

from frlp import InputError, Model, derivative, exp, integral
from frlp_certify.ceiling.images import Images
from frlp_certify.ceiling.means import Means
from frlp_certify.ceiling.scope import why_no_ceiling
from frlp_certify.ceiling.sites import Site
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Power
from frlp_models.algebra.forms import Operator
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from independent.slack import open_rule
from support.ceilings import (
    bound_of,
    ceiling,
    check,
    find_ceiling,
    group,
    standalone_accepts,
    standalone_bound,
)

KNOTS = [F(0), F(1, 5), F(4, 5), F(1)]
OWN = Grid.even(60).knots
SITES = [Site(1, True, 1, 1), Site(0, True, 0, 1), Site(2)]
# What each operator makes of x³, with the kernel x.
OF_A_CUBE = {
    "value": lambda x: x**3,
    "derivative": lambda x: 3 * x**2,
    "integral": lambda x: x**5 / 5,
}


def places_and_weights(site):
    if not site.is_cell:
        return [(KNOTS[site.knot], 1)]
    lo, hi, (_, _, j, d) = *KNOTS[site.knot : site.knot + 2], site
    scale = (d + 1) * comb(d, j)
    return [
        (lo + (hi - lo) * t, weight * scale * t**j * (1 - t) ** (d - j))
        for t, weight in open_rule()
    ]


def against_a_cube(part):
    end = OWN[part.knot]
    if part.kind != "cell":
        return OF_A_CUBE["integral" if part.kernel else "value"](end)
    width = OWN[part.knot + 1] - end
    return sum(comb(3, k) * end ** (3 - k) * width**k / (k + part.power + 1) for k in range(4))


@pytest.mark.parametrize("kind", OF_A_CUBE)
@pytest.mark.parametrize("slopes", [[F(1, 3)], [F(-1, 2), F(1, 4)], [F(1, 6), F(-1, 2), F(1, 4)]])
def test_a_mean_is_that_of_quadrature(kind, slopes):
    points, sites = "pqr"[: len(slopes)], SITES[: len(slopes)]
    x = Argument.of(dict(zip(points, slopes, strict=True)), F(1, 2))
    operator = Operator(x, kind, Power("", int(kind == "integral")))
    parts = Images(Means(KNOTS), OWN).along(operator, [Power(p, 1) for p in points], sites)
    expected = sum(
        prod(place * weight for place, weight in chosen)
        * OF_A_CUBE[kind](x.value({p: place for p, (place, _) in zip(points, chosen, strict=True)}))
        for chosen in product(*map(places_and_weights, sites))
    )
    found = sum(number * fmpq(*against_a_cube(part).as_integer_ratio()) for part, number in parts)
    assert F(int(found.p), int(found.q)) == expected


def lemma(relation, objective, where=lambda p, q: [], arity=1):
    model = Model("images")
    g, (p, q) = model.function("g", bounds=(0, 1), arity=arity), model.points("p", "q")
    model.require("it", relation(g, p, q), where=where(p, q))
    model.maximize(objective(g))
    return model._statement()


@pytest.mark.parametrize(
    "relation",
    [
        lambda g, p, q: g(p) + g(q) + p * q <= g(p + q) + F(1, 5),
        lambda g, p, q: derivative(g)(p + q) + g(1 - q / 2) <= p,
        lambda g, p, q: integral(lambda y: exp(-y) * g(y), p / 2, p + q) <= q / 3 + p / 9,
    ],
)
def test_both_checkers_give_one_bound(relation):
    statement = lemma(relation, lambda g: integral(g, 0, 1), lambda p, q: [p + q <= 1])
    _, content = find_ceiling(statement, Grid.even(2), Budget())
    assert bound_of(statement, content) < F(9, 10)
    assert standalone_bound(statement, content) == pytest.approx(bound_of(statement, content))


def test_a_row_that_breaks_a_rule_is_refuted(tmp_path):
    def verdicts(statement, rows, own, **options):
        content = ceiling([0, F(1, 2), 1], group("it", rows, **options))
        content["function_knots"] = {"g": own} if own else {}
        found = check(statement, content, 0)
        assert standalone_accepts(statement, content, 0, tmp_path) == (found.verdict == "proved")
        return f"{found.verdict}: {found.detail}"

    half = lemma(lambda g, p, q: g(p / 2) <= 0, lambda g: g(F(1, 4)))
    assert "proved" in verdicts(half, [[2, 1]], ["0", "1/4", "1"], points="p")
    assert "not one of its knots" in verdicts(half, [[4, 1]], ["0", "1/4", "1"], points="p")
    assert "no knots of its own" in verdicts(half, [[2, 1]], None, points="p")
    with pytest.raises(InputError, match="must rise strictly"):
        verdicts(half, [[2, 1]], ["0", "1/4", "1/4", "1"], points="p")

    beyond = lemma(lambda g, p, q: g(p / 2) <= 0, lambda g: g(1))
    doubled = {"p": ["*", "2", ["point", "q"]]}
    assert "outside" in verdicts(beyond, [[4, 1]], ["0", "1"], points="q", changes=doubled)

    slanted = lemma(lambda g, p, q: g(p) <= 0 * q, lambda g: g(1), lambda p, q: [2 * p <= q])
    assert "outside" in verdicts(slanted, [[4, 4, 1]], None, points="pq")

    diagonal = lemma(lambda h, p, q: h(p, p) <= 0, lambda h: h(1, 1), arity=2)
    assert "one point in both" in verdicts(diagonal, [[4, 1]], ["0", "1"], points="p")


def test_a_surface_along_a_slanted_line_has_no_ceiling():
    statement = lemma(lambda h, p, q: h(p, p / 2) <= 0, lambda h: h(1, 1), arity=2)
    assert "never share a point" in why_no_ceiling(statement)
