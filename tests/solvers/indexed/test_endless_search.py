"""`certify` on LPs whose ranges and sums run to inf, against optima that are known."""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, binomial, exp, factorial, inf, maximum, minimum, sqrt, total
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


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (lambda a, b, x, y: a[10_000 - x] <= 1, "index -1, outside .* at x = 10001"),
        (lambda a, b, x, y: b[x] <= a[y], "index 9001, outside .* at x = 9001"),
        (lambda a, b, x, y: total(lambda m: b[m] / 2**m, 0, inf) <= 1, "at m = 9001"),
        (lambda a, b, x, y: total(lambda m: b[2 * m], x, x + 1) <= 1, "outside"),
        (lambda a, b, x, y: a[x] <= 1 / (x - 5000), "divides by zero at x = 5000"),
        (lambda a, b, x, y: a[0] <= total(lambda m: m, 0, inf), "does not converge"),
        (lambda a, b, x, y: a[0] <= total(lambda m: 1 - 2**-m, 0, inf), "does not converge"),
        (
            lambda a, b, x, y: a[x] <= total(lambda m: x * exp(m) / 2**m, 0, inf),
            "converge at x = 1",
        ),
    ],
)
def test_a_fault_far_out_is_refused_at_its_line(row, message):
    model, a, x, y = with_sequence()
    b = model.sequence("b", domain=(0, 9000), bounds=(0, 1))
    with pytest.raises(InputError, match=message):
        model.require("row", row(a, b, x, y))


def test_what_only_looks_wrong_far_out_is_accepted():
    model, a, x, y = with_sequence()
    model.require("guarded", a[10_000 - x] <= 1, where=x <= 10_000)
    model.require("by a power", a[20 - x] <= 1, where=2**x <= 1000)
    model.require("empty", total(lambda m: a[10_000 - m], x, 10_000) <= y)
    model.require("steep", a[10**7 * x] <= 1)
    model.require("cancels", a[0] <= total(lambda m: 6**m - 2**m * 3**m + 2**-m, 0, inf))
    model.require("slow", a[0] <= total(lambda m: m**9 * 0.9999**m + exp(m) / 3**m, 0, inf))
    model.maximize(a[0])
    assert len(model._as_written().constraints) == 6


@pytest.mark.parametrize("cap", [lambda x: -1, lambda x: -x])
def test_a_cap_that_makes_a_sum_diverge_is_not_asked_for_again(cap):
    model, a, x, _ = with_sequence(bounds=(None, None))
    model.require("cap", a[x] <= cap(x))
    model.maximize(total(a, 0, inf))
    result = frlp.certify(model)
    assert (result.verdict, result.lower, result.upper) == ("undecided", None, None)
    assert "no feasible point makes all the sums to inf converge" in result.reason


def test_a_constant_cap_serves_as_a_declared_bound_does(tmp_path):
    model, a, x, _ = with_sequence(bounds=(None, None))
    model.require("cap", a[x] <= 1)
    model.require("first", a[0] <= -2)
    model.maximize(total(lambda m: a[m] - 1, 0, inf))
    result = in_both_checkers(model, tmp_path)
    assert result.lower == result.upper == -3


def test_solve_gives_the_best_point_and_says_how_it_goes_on():
    solution = frlp.solve(known.geometric()[0])
    assert (solution.objective, solution.sequences["a"][2]) == (1.75, 2)
    (note,) = solution.notes
    assert "a goes on to inf" in note


def test_solve_says_what_it_lacks():
    model, a, x, _ = with_sequence()
    model.require("first", a[0] <= 1)
    model.require("line", a[x + 1] <= a[x] + 1)
    model.maximize(total(lambda m: a[m] / 2**m, 0, inf))
    assert "may be far better" in frlp.solve(model).notes[0]
    model.require("square", a[x] >= x**2)
    with pytest.raises(frlp.Undecided, match="infeasible"):
        frlp.solve(model)


@pytest.mark.parametrize(
    "build", [known.geometric, known.ski_rental, known.mean_of_a_distribution, known.table]
)
def test_an_export_bounds_the_side_that_it_names(build, tmp_path):
    (model, optimum), path = build(), tmp_path / "cut.lp"
    sign, words = (1, "an upper") if model._as_written().sign > 0 else (-1, "a lower")
    gaps = []
    for n in 1, 12:
        assert f"only {words} bound" in frlp.export(model, path, n=n)[0]
        assert f"only {words} bound" in path.read_text().replace("_", " ")
        gaps.append(sign * (frlp.bound(path).upper - optimum))
    assert gaps[0] >= gaps[1] == 0


def test_its_sequences_cannot_be_given():
    with pytest.raises(InputError, match="cannot be given"):
        frlp.certify(known.geometric()[0], functions={"a": [0, 1]})
