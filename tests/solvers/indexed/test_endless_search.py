"""`certify` on LPs whose ranges and sums run to inf, against optima that are known."""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, binomial, factorial, inf, maximum, minimum, sqrt, total
from frlp_certify import standalone
from support import endless_models as known

CASES = Path(__file__).parents[2] / "cases" / "indexed"
NATURALS = (0, inf)
EXACT = [
    known.geometric,
    known.ski_rental,
    known.congestion,
    known.mean_of_a_distribution,
    known.falling,
    known.subadditive,
    known.apart,
    known.convolution,
    known.table,
    known.increments,
]


def in_both_checkers(model, folder):
    result, path = frlp.certify(model), folder / "proof.json"
    result.save(path)
    with pytest.raises(SystemExit) as stop:
        sys.exit(standalone.main([str(path)]))
    assert (result.verdict, stop.value.code) == ("proved", 0)
    return result


def with_sequence(bounds=(0, None)):
    model = Model("endless")
    a = model.sequence("a", domain=NATURALS, bounds=bounds)
    return model, a, *model.indices("x", "y", domain=NATURALS)


@pytest.mark.parametrize("build", EXACT)
def test_the_optimum_is_exact(build, tmp_path):
    model, optimum = build()
    result = in_both_checkers(model, tmp_path)
    assert (result.verdict, result.lower, result.upper) == ("proved", optimum, optimum)


def test_powers_of_e_are_enclosed(tmp_path):
    model, optimum = known.discounted()
    result = in_both_checkers(model, tmp_path)
    assert optimum - 1e-12 < result.lower <= result.upper < optimum + 1e-12


def test_anarchy(tmp_path):
    result = in_both_checkers(CASES / "anarchy.py", tmp_path)
    assert result.lower == result.upper == Fraction(5, 2)


@pytest.mark.long
def test_tolls(tmp_path):
    result = in_both_checkers(CASES / "tolls.py", tmp_path)
    assert 0.4970013551 - 5e-9 < result.lower <= result.upper < 0.4970013551 + 5e-9
    f, rho = result.sequences["f"], result.scalars["rho"]
    places = [(x, y) for x in (0, 7, 40, 1000) for y in range(400)]
    assert all(y**2 - rho * x**2 + x * f[x] - y * f[x + 1] >= 0 for x, y in places)


@pytest.mark.long
def test_a_target_ends_the_search():
    model, optimum = known.hinges()
    result = frlp.certify(model, gap="1/20")
    assert optimum - Fraction(1, 20) <= result.lower < optimum - Fraction(1, 100)
    assert result.upper == optimum
    assert frlp.certify(model, ratio="2/5").verdict == "refuted"


def test_a_sequence_answers_for_any_index():
    f = frlp.certify(known.subadditive()[0]).sequences["f"]
    assert (f[10**9], f.last_slope) == (10**9, 1)
    assert "the last slope is 1" in repr(f)
    assert pickle.loads(pickle.dumps(f))[1000] == 1000
    for outside in -1, 1000.5, (1, 2):
        with pytest.raises(KeyError, match="inf"):
            f[outside]


@pytest.mark.long
def test_a_family_that_fails_only_at_1000_is_not_proved():
    model = Model("thousand")
    i = model.index("i", domain=NATURALS)
    model.require("far", (i - 1000) ** 2 >= Fraction(1, 2))
    model.satisfy()
    result = frlp.certify(model)
    assert (result.verdict, result.counterexample.at) == ("refuted", {"i": 1000})


def test_first_rows_that_contradict_each_other_are_a_proof():
    model, a, x, _ = with_sequence(bounds=(0, 10))
    model.require("rises", a[x + 1] >= a[x] + 1)
    model.maximize(a[0])
    assert frlp.certify(model).verdict == "infeasible"


def test_a_restriction_without_a_point_proves_nothing():
    model, a, x, _ = with_sequence()
    model.require("square", a[x] >= x**2)
    model.minimize(a[3])
    result = frlp.certify(model)
    assert (result.verdict, result.lower, result.upper) == ("undecided", 9, None)


def test_a_sum_that_converges_at_no_feasible_point_gets_no_bound():
    model, a, _, _ = with_sequence(bounds=(0, 1))
    model.maximize(total(lambda m: a[m] - 2, 0, inf))
    result = frlp.certify(model)
    assert (result.verdict, result.lower, result.upper) == ("undecided", None, None)
    assert "no feasible point makes all the sums to inf converge" in result.reason


def test_a_relaxation_without_a_bound_proves_nothing_and_says_what_to_declare():
    model, a, x, _ = with_sequence()
    model.require("first", a[0] <= 1)
    model.require("line", a[x + 1] <= a[x] + 1)
    model.maximize(total(lambda m: a[m] / 2**m, 0, inf))
    result = frlp.certify(model)
    assert (result.verdict, result.lower, result.upper) == ("proved", 4, None)
    assert "if a is limited far out, declare its bounds" in result.notes[0]


@pytest.mark.parametrize(
    ("row", "term", "optimum"),
    [
        (lambda a, x: a[x] <= x + 1, lambda a, m: a[m] / 2**m, 4),
        (lambda a, x: 2 * a[x] - x <= 0, lambda a, m: m * a[m] / 2**m + a[m] / 3**m, "27/8"),
    ],
)
def test_a_family_that_bounds_each_entry_limits_a_sum(row, term, optimum, tmp_path):
    model, a, x, _ = with_sequence()
    model.require("line", row(a, x))
    model.maximize(total(lambda m: term(a, m), 0, inf))
    result = in_both_checkers(model, tmp_path)
    assert result.lower == result.upper == Fraction(optimum)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (lambda a, x, y: sqrt(x), r"sqrt\(x\) has no closed form as x runs to inf"),
        (lambda a, x, y: factorial(x), "no closed form"),
        (lambda a, x, y: binomial(x, y), "no closed form"),
        (lambda a, x, y: x**1.5, "must be whole"),
        (lambda a, x, y: x**y, "positive rational"),
        (lambda a, x, y: 2 ** (x * y), "linear"),
        (lambda a, x, y: 2 ** (x / 2), "whole multiples"),
        (lambda a, x, y: a[x * y], "linear"),
        (lambda a, x, y: minimum(x**2, y), "linear"),
        (lambda a, x, y: total(a, 0, x**2), "linear"),
        (lambda a, x, y: total(lambda m: a[m] / m, 1, x), "divide only by a power"),
        (lambda a, x, y: total(lambda m: maximum(a[m], 1), 0, x), "sequence of its own"),
        (lambda a, x, y: sum(abs(a[x + k]) for k in range(9)), "more than 256 cases"),
        (lambda a, x, y: a[total(lambda m: 2**-m, 0, inf)], "cannot stand in an index"),
        (lambda a, x, y: a[x - y], "outside"),
        (lambda a, x, y: total(lambda m: a[m - 1] / 2**m, 0, inf), "outside"),
    ],
)
def test_what_has_no_rule_is_refused_at_its_line(term, message):
    model, a, x, y = with_sequence()
    with pytest.raises(InputError, match=message):
        model.require("row", term(a, x, y) <= a[0])


def test_no_finite_lp_stands_for_it():
    with pytest.raises(InputError, match="runs to inf"):
        frlp.solve(known.geometric()[0])
    with pytest.raises(InputError, match="cannot be given"):
        frlp.certify(known.geometric()[0], functions={"a": [0, 1]})
