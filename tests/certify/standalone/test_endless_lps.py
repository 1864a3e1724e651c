"""Ranges and sums to infinity, written by hand. Each rule of their page rejects something."""

from fractions import Fraction

import pytest

from support.indexed_by_hand import (
    f,
    family,
    i,
    indexed_lp,
    inf,
    j,
    scalar,
    sequence,
    statement,
    total,
    values,
    weights,
    x,
)
from support.paths import ROOT
from support.written_by_hand import apply, exp, maximum, minimum

PROVED, REFUTED, MALFORMED, UNDECIDED = 0, 1, 2, 3
ALL = (0, inf)
TINY = Fraction(1, 10**30)
DISCOUNTED = total(lambda m: x[m] / 2**m, 0, inf)


def endless(bounds=(None, None), direction=None):
    return sequence(domain=[ALL], bounds=bounds, monotone=[direction])


def for_all(left, relation, right, **conditions):
    """For all i and j from 0 on, as far as they are written."""
    written = str(family(left, relation, right, **conditions))
    ranges = {name: ALL for name in "ij" if f"['point', '{name}']" in written}
    return family(left, relation, right, **ranges | conditions)


def holds(*row, **conditions):
    return indexed_lp(statement([], [for_all(*row, **conditions)], None), point={})


def met(rows, listed=(3, 1, 2), slope=2, unknown=None, cutoff=2):
    """Unless it is changed, x is 3, 1, 2, 4, 6, ..."""
    entries = listed if isinstance(listed, dict) else {(n,): a for n, a in enumerate(listed)}
    given = values(x=entries) | {"tails": {"x": [cutoff, str(slope)]}}
    return indexed_lp(statement([unknown or endless()], rows, None), point=given)


def at_x(*row, **conditions):
    return met([for_all(*row, **conditions)])


def on_grid(*row, slope=0):
    grid = sequence(domain=[ALL, ALL], monotone=["nondecreasing"] * 2)
    return met([for_all(*row)], {(0, 1): 1, (1, 0): 2, (1, 1): 5}, slope, grid, cutoff=1)


# Each holds with no room to spare, so it must fail when the slack is lowered by e.
TIGHT = {
    "a square": lambda e: holds((i - 7) ** 2, ">=", e),
    "only between integers": lambda e: holds((i - 3) * (i - 4), ">=", e),
    "two indices": lambda e: holds(3 * j * (i + 1) + e, "<=", 5 * j**2 + i**2),
    "a slanted zero": lambda e: holds((2 * i - 3 * j - 1) ** 2, ">=", e),
    "where": lambda e: holds(2 * i, ">=", 3 * j + 2 + e, where=[(3 * j + 2, 2 * i)]),
    "strictly": lambda e: holds(i - j, ">=", 1 + e, strictly=[(j, i)]),
    "unequal": lambda e: holds((i - j) ** 2, ">=", 1 + e, unequal=[(i, j)]),
    "a curved condition": lambda e: holds(i + e, "<=", 7, where=[(i * i, 50)]),
    "a finite index": lambda e: holds(j**i, ">=", i * (j - 1) + 1 + e, j=(1, 3)),
    "a late start": lambda e: holds(2**i, ">=", i**2 + e, i=(4, inf)),
    "a negative start": lambda e: holds(i * i + 4 * i + 4, ">=", e, i=(-5, inf)),
    "exp": lambda e: holds(exp(i), ">=", 1 + i + e),
    "a power of e": lambda e: holds(exp(1) ** (-i / 2) + e, "<=", 1),
    "a divisor": lambda e: holds(1 / (2 * i - 5), ">=", e - 1),
    "a negative power": lambda e: holds((i + 1) ** -2 + e, "<=", 1),
    "binomial": lambda e: holds(apply("binomial", i + 1, 2), "==", i * (i + 1) / 2 + e),
    "min": lambda e: holds(minimum(i, j, 4) + maximum(i, j) + e, "<=", i + j),
    "cubes": lambda e: holds(total(lambda m: m**3, 1, i), "==", (i * (i + 1) / 2) ** 2 - e),
    "an empty sum": lambda e: holds(total(lambda m: 1, j, i), "==", maximum(i - j + 1, 0) + e),
    "a cut sum": lambda e: holds(total(lambda m: minimum(m, 2 * i - m), 0, 2 * i), "==", i * i + e),
    "a geometric sum": lambda e: holds(
        total(lambda m: m / 2**m, i, inf), "==", (2 * i + 2) / 2**i + e
    ),
    "a curved cut": lambda e: holds(
        total(lambda m: minimum(m * m, 5) / 2**m, 0, inf), "==", Fraction(11, 4) + e
    ),
    "nested sums": lambda e: holds(
        total(lambda m: total(lambda n: 2**-m, 0, m, "n"), 0, inf), "==", 4 + e
    ),
    "a tail": lambda e: at_x(x[i + 1] - x[i] + e, "<=", 2),
    "a sum of entries": lambda e: at_x(
        total(lambda m: x[i - m], 0, i), "==", i * i - i + 4 + e, i=(1, inf)
    ),
    "all entries": lambda e: at_x(DISCOUNTED, "==", Fraction(11, 2) + e),
    "options": lambda e: at_x(maximum(x[i] - 2 * i, x[0] - x[j]) + e, "<=", 3),
    "a grid": lambda e: on_grid(x[i + 1, j], ">=", 2 + e),
    "a corner": lambda e: on_grid(x[i + 1, j + 1], "==", 5 + e),
}


@pytest.mark.parametrize("name", TIGHT)
def test_a_family_holds_for_all_integers_and_no_more(check, name):
    assert check(TIGHT[name](0)).verdict == "proved"
    assert check(TIGHT[name](TINY)).code == REFUTED


def test_a_family_that_fails_only_far_out_is_refuted_there(check):
    assert "i = 1000," in check(holds((i - 1000) ** 2, ">=", 1)).verdict
    assert "i = 40, j = 17" in check(holds((i - 40) ** 2 + (j - 17) ** 2, ">=", 1)).verdict


REJECTED_POINTS = [
    (REFUTED, "last slope", met([], unknown=endless((None, 9)))),
    (REFUTED, "last slope", met([], slope=-TINY, unknown=endless((0, None)))),
    (REFUTED, "last slope", met([], (1, 2, 3), -1, endless(direction="nondecreasing"))),
    (REFUTED, "last slope", met([], (3, 2, 1), 1, endless(direction="nonincreasing"))),
    (REFUTED, "not nondecreasing", met([], unknown=endless(direction="nondecreasing"))),
    (REFUTED, "lower bound", met([], unknown=endless((1, None)), cutoff=3)),
    (REFUTED, "divides by zero", holds(0 / (i - 9), ">=", 0)),
    (REFUTED, "does not converge", at_x(total(lambda m: x[m], 0, inf), ">=", 0)),
    (REFUTED, "does not converge", holds(0 * total(lambda m: 2**m, 0, inf), ">=", 0)),
    (UNDECIDED, "not shown to converge", holds(total(lambda m: i, 0, inf), ">=", 0)),
    (UNDECIDED, "divided by", holds(total(lambda m: 1 / (m + 1), 0, i), ">=", 0)),
    (UNDECIDED, "no rule", holds(apply("sqrt", i), ">=", 0)),
    (UNDECIDED, "no rule", holds(i ** Fraction(1, 2), ">=", 0)),
    (UNDECIDED, "no rule", holds(apply("factorial", i), ">=", 0)),
    (UNDECIDED, "base", holds((-1) ** i, ">=", 0)),
    (UNDECIDED, "base", holds(2 ** (i / 2), ">=", 0)),
    (UNDECIDED, "exponent", holds(2 ** (i * i), ">=", 0)),
    (UNDECIDED, "no whole linear", at_x(x[i / 2], ">=", 0)),
    (UNDECIDED, "not whole", holds(total(lambda m: minimum(2 * m, i), 0, i), ">=", 0)),
    (UNDECIDED, "one option", at_x(minimum(x[i], 0), "<=", 0)),
    (UNDECIDED, "one by one", holds(i, ">=", 0, where=[(10**9, i)])),
    (UNDECIDED, "above 500", holds(i**10**9, ">=", 0)),
    (MALFORMED, "outside its range", at_x(x[20 - i], ">=", 0)),
    (MALFORMED, "outside its range", at_x(total(lambda m: x[20 - m] / 2**m, 0, inf), ">=", 0)),
    (
        MALFORMED,
        "outside its range",
        indexed_lp(statement([sequence()], [for_all(x[i + 1], ">=", 0)], None), point={}),
    ),
    (MALFORMED, "negative", holds(apply("binomial", 5 - i, 2), ">=", 0)),
    (MALFORMED, "outside its range", met([], cutoff=1)),
    (MALFORMED, "before the start", met([], (), cutoff=-1)),
    (MALFORMED, "several indices", on_grid(0, "<=", 1, slope=1)),
    (MALFORMED, 'lacks the key "x"', met([]) | {"point": {}}),
    (MALFORMED, "unknown key", holds(i, ">=", 0) | {"point": {"tails": {"x": [0, "0"]}}}),
    (MALFORMED, "where it may not", holds(i, "<=", inf)),
    (MALFORMED, "where it may not", holds(i, ">=", 0, i=(inf, inf))),
    (MALFORMED, "`unbounded`", indexed_lp(statement([endless()], [], x[0]), verdict="unbounded")),
]


def capped(goal, upper, unknown=None, rows=(), onward=None, **weighted):
    stated = statement([unknown or endless((0, 1)), scalar(bounds=(0, 1))], list(rows), goal)
    proof = weights(**weighted) | ({} if onward is None else {"onward": {"x": onward}})
    return indexed_lp(stated, upper=upper, weights=proof)


def series(body, lo=0):
    return total(body, lo, inf)


ONCE = [[[], "1"]]
FALLING = endless((0, None), "nonincreasing")
FIRST_CAPPED = {"rows": [family(x[0], "<=", 1)], "c": [[[], "2"]]}
SHIFTED = series(lambda m: (x[m] - x[m + 1]) / 2**m)

# The optimum of each is worked out by hand.
OPTIMA = {
    "bounds": (2, lambda t: capped(DISCOUNTED, t)),
    "a far row": (
        2 - Fraction(1, 2**40),
        lambda t: capped(
            DISCOUNTED, t, rows=[for_all(x[i], "<=", (i - 40) ** 2)], c=[[[40], f"1/{2**40}"]]
        ),
    ),
    "a late sign": (Fraction(1, 16), lambda t: capped(series(lambda m: (m - 5) * x[m] / 2**m), t)),
    "an early sign": (
        Fraction(129, 16),
        lambda t: capped(series(lambda m: (5 - m) * x[m] / 2**m), t),
    ),
    "a known min": (
        Fraction(7, 4),
        lambda t: capped(series(lambda m: minimum(m, 3) * x[m] / 2**m), t),
    ),
    "a scalar": (4, lambda t: capped(series(lambda m: (x[m] + f) / 2**m), t)),
    "a fixed entry": (
        2 - Fraction(1, 32),
        lambda t: capped(series(lambda m: (x[m] - x[5]) / 2**m), t),
    ),
    "shifted entries": (1, lambda t: capped(SHIFTED, t)),
    "an inner sum": (
        5,
        lambda t: capped(
            series(lambda m: (f + total(lambda n: x[n], m, m + 1, "n")) / 2**m) - f, t
        ),
    ),
    "onward": (2, lambda t: capped(DISCOUNTED, t, FALLING, onward=0, **FIRST_CAPPED)),
    "a budget": (
        3,
        lambda t: capped(
            DISCOUNTED, t, endless((0, None)), [family(series(lambda m: x[m]), "<=", 3)], c=ONCE
        ),
    ),
    "sums that cancel": (
        3,
        lambda t: capped(
            series(lambda m: x[m + 1]),
            t,
            endless(),
            [family(series(lambda m: x[m], 1), "<=", 3)],
            c=ONCE,
        ),
    ),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_weights_give_the_optimum_and_no_more(check, name):
    optimum, claiming = OPTIMA[name]
    assert check(claiming(optimum)).verdict == "proved"
    assert check(claiming(optimum - TINY)).code == REFUTED


RISING = endless((0, None), "nondecreasing")
REJECTED_WEIGHTS = [
    (REFUTED, "leaves open", capped(DISCOUNTED, 9, endless((0, None)))),
    (REFUTED, "leaves open", capped(-DISCOUNTED, 9, endless((None, 0)))),
    (REFUTED, "leaves open", capped(DISCOUNTED, 9, FALLING, **FIRST_CAPPED)),
    (REFUTED, "leaves open", capped(DISCOUNTED, 9, RISING, onward=0, **FIRST_CAPPED)),
    (REFUTED, "leaves open", capped(x[3], 9, RISING, onward=0, **FIRST_CAPPED)),
    (REFUTED, "leaves open", capped(x[0], 9, FALLING, [family(x[3], "<=", 1)], 3, c=ONCE)),
    (UNDECIDED, "do not decay", capped(series(lambda m: x[m]), 9)),
    (UNDECIDED, "do not decay", capped(series(lambda m: m * x[m] - 50), 9)),
    (UNDECIDED, "do not decay", capped(series(lambda m: f), 9)),
    (
        UNDECIDED,
        "do not decay",
        capped(series(lambda m: x[m]), 9, FALLING, onward=0, **FIRST_CAPPED),
    ),
    (UNDECIDED, "converge alone", capped(series(lambda m: x[m + 1] - x[m]), 9)),
    (UNDECIDED, "converge alone", capped(SHIFTED, 9, endless((0, None)))),
    (UNDECIDED, "min or max", capped(series(lambda m: minimum(x[m], 1) / 2**m), 9)),
    (UNDECIDED, "move by 1", capped(series(lambda m: x[2 * m] / 2**m), 9)),
    (UNDECIDED, "ever more", capped(series(lambda m: total(lambda n: x[n], 0, m, "n") / 2**m), 9)),
    (UNDECIDED, "divided by", capped(series(lambda m: x[m] / (m + 1) ** 2), 9)),
    (UNDECIDED, "taken off", capped(DISCOUNTED + x[10**9], 9)),
    (MALFORMED, "outside its range", capped(series(lambda m: x[m - 1] / 2**m), 9)),
    (MALFORMED, "is no row", capped(f, 9, rows=[for_all(x[i], "<=", 1)], c=[[[-1], "1"]])),
    (MALFORMED, "a direction", capped(DISCOUNTED, 9, onward=0)),
    (MALFORMED, "out of range", capped(DISCOUNTED, 9, FALLING, onward=-1)),
]
REJECTED = REJECTED_POINTS + REJECTED_WEIGHTS


@pytest.mark.parametrize(("code", "cause", "certificate"), REJECTED, ids=[x[1] for x in REJECTED])
def test_each_rule_rejects_something(check, code, cause, certificate):
    outcome = check(certificate)
    assert outcome.code == code
    assert cause in (outcome.err or outcome.verdict)


def test_a_budget_that_endlessly_many_entries_pass_is_infeasible(check):
    def claiming(least):
        rows = [family(series(lambda m: x[m]), "<=", 1000)]
        stated = statement([endless((least, 1))], rows, None)
        return indexed_lp(stated, verdict="infeasible", weights=weights(c=ONCE))

    assert check(claiming(TINY)).verdict == "infeasible"
    assert check(claiming(0)).code == REFUTED


def test_the_statement_and_the_claim_say_that_there_is_no_end(check):
    rows = [for_all(x[i], "<=", x[j], strictly=[(j, i)])]
    lines = check(capped(DISCOUNTED, 2, rows=rows)).out.splitlines()
    assert "  sequence x on {0, ...}: 0 <= x <= 1" in lines
    assert '  constraint "c": x[i] <= x[j]  for i in {0, ...}, j in {0, ...}  where j < i' in lines
    assert "  maximize sum(m from 0 to +inf: x[m]/2^m)" in lines
    assert "Only values at which each sum to +inf converges absolutely are considered." in lines
    assert any(line.startswith("The claim is for all integers") for line in lines)
    assert not any("no rows" in line for line in lines)


def test_the_example_of_the_page_is_proved(check):
    page = (ROOT / "docs/formats/format-endless.md").read_text(encoding="utf-8")
    assert check(page.split("```json")[1].split("```")[0].encode()).verdict == "proved"
