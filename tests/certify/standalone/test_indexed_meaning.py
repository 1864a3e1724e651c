"""With indices, both checkers decide what was written, and what they print."""

import copy

import pytest

import frlp
from frlp import Model, integral, sin, sqrt, total
from support import indexed_by_hand as by_hand
from support.indexed_by_hand import family, i, indexed_lp, k, sequence, statement, values, x
from support.written_by_hand import apply


def test_a_point_that_is_narrowed_to_the_unit_interval_stays_so(check):
    model = Model("m")
    j, (p, q) = model.index("j", (1, 2)), model.points("p", "q", domain=(0, 2))
    model.require("c", sin(p * q) + p * j <= 3 * j - 0.5, where=[p <= 1, p <= sqrt(2)])
    assert "p in [0, 1]" in str(model)
    assert check(frlp.certify(model).certificate).verdict == "proved"


def test_a_sum_in_a_declaration_keeps_its_variable_apart(check):
    model = Model("own")
    m = model.parameter("m", 3)
    domain = 1, total(lambda m: m, 1, 2) * m
    y = model.sequence("y", domain, bounds=(0, total(lambda y: y, 1, m)))
    model.require("c", y[model.index("j", domain)] <= 7)
    model.maximize(y[9])
    assert "{1, ..., sum(m1, m1 = 1..2)*m}" in str(model)
    assert check(frlp.certify(model).certificate).verdict == "proved"


def test_verify_says_that_a_family_with_no_rows_asks_for_nothing():
    families = [family(i, ">=", 5, "empty", i=(3, k)), family(k, ">=", 1, "plain")]
    result = frlp.verify(indexed_lp(statement([], families, None), point=values()))
    assert result.notes == ("'empty' has no rows, so it asks for nothing",)


@pytest.mark.parametrize(("factor", "verdict"), [(0, "unbounded"), (1, "refuted"), (-1, "refuted")])
def test_along_a_ray_an_equation_is_two_rows(check, factor, verdict):
    equation = family(factor * apply("min", x[2], 5), "==", 0)
    stated = statement([sequence()], [equation], x[1])
    certificate = indexed_lp(stated, verdict="unbounded", point=values(), ray=values(x=[1, 0]))
    assert check(certificate).verdict.startswith(verdict)
    assert frlp.verify(certificate).verdict == verdict


def test_no_integral_in_a_bound_hides_the_variable_of_a_sum(check):
    model = Model("own")
    g = model.function("g", bounds=(0, total(lambda m: integral(lambda y: m, 0, 1), 1, 2)))
    model.maximize(g(0))
    certificate = copy.deepcopy(frlp.certify(model, n=1).certificate)
    bounds = certificate["statement"]["functions"][0]["bounds"]
    bounds[1][4][1] = "m"  # the bound now reads 1/2 + 1/2, and the claim is still 3
    assert check(certificate).code == 2
    with pytest.raises(frlp.InputError, match="already a point"):
        frlp.verify(certificate)


TWICE_K = by_hand.total(lambda _: k, 1, 2, over="k")


@pytest.mark.parametrize(
    "row",
    [family(i, "<=", 4, where=[(i, TWICE_K)], i=(1, 9)), family(i, "<=", 4, i=(1, TWICE_K))],
)
def test_frlp_prints_no_variable_that_could_be_a_parameter(check, row):
    certificate = indexed_lp(statement([], [row], None), point=values())
    assert "sum(k' from 1 to 2: k)" in check(certificate).out
    with pytest.raises(frlp.InputError, match="for a point and for something else"):
        frlp.verify(certificate)
