"""Each route from floats to a proof, on its own and against an exact solver."""

import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction

import pytest

import frlp
from frlp_models.base import limits
from frlp_models.finite.lp import Column, FiniteLP, Row
from frlp_solvers.finite import elimination, repair, search
from frlp_solvers.finite.elimination import TooCostly
from frlp_solvers.finite.floating import Solution
from frlp_solvers.finite.simplex import Evidence
from support.finite import BRACKET, example, outcome, prove, random_lp

SEEDS = range(200)


@pytest.fixture(scope="module")
def answers():
    return [outcome(prove(random_lp(seed))) for seed in SEEDS]


def without_pivots(monkeypatch):
    def too_costly(*_):
        raise TooCostly

    monkeypatch.setattr(repair, "exact_pivots", too_costly)


def esolver(lp, folder):
    """The outcome by QSopt_ex, from a file that none of our writers has touched."""

    def total(terms):
        parts = (f"{'-' if a < 0 else '+'} {abs(a)} x{j}" for j, a in terms.items())
        return " ".join(parts) or "0 x0"

    lines = [lp.sense, f" obj: {total(lp.objective)}", "subject to"]
    bounds = [({j: 1}, lower, upper) for j, (_, lower, upper) in enumerate(lp.columns)]
    for terms, lower, upper in [*bounds, *(row[1:] for row in lp.rows)]:
        ends = (">=", lower), ("<=", upper)
        lines += [f" {total(terms)} {relation} {end}" for relation, end in ends if end is not None]
    used = sorted(set(re.findall(r"x[0-9]+", " ".join(lines))))
    lines += ["bounds", *(f" {name} free" for name in used), "end\n"]
    (folder / "a.lp").write_text("\n".join(lines))
    command = ["esolver", "-L", "-O", "a.sol", "a.lp"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=60)
    answer = (folder / "a.sol").read_text()
    if (status := re.search(r"status = (\w+)", answer)[1].lower()) != "optimal":
        return status, None, None
    value = Fraction(re.search(r"Value = (\S+)", answer)[1]) + lp.constant
    return "proved", value, value


@pytest.mark.long
def test_small_lps_are_all_settled_exactly(answers):
    verdicts = Counter(verdict for verdict, _, _ in answers)
    assert set(verdicts) == {"proved", "infeasible", "unbounded"}
    assert min(verdicts.values()) >= 20
    assert all(lower == upper for _, lower, upper in answers)


@pytest.mark.skipif(not shutil.which("esolver"), reason="qsopt-ex is not installed")
@pytest.mark.long
def test_an_exact_solver_agrees(answers, tmp_path):
    for seed in SEEDS[:60]:
        assert answers[seed] == esolver(random_lp(seed), tmp_path), seed


def test_pivots_alone_agree(answers, monkeypatch):
    monkeypatch.setattr(search, "find_vertex", lambda *_: Solution("optimal"))
    assert [outcome(prove(random_lp(seed))) for seed in SEEDS] == answers


@pytest.mark.parametrize("place", ["basic", "upper"])
def test_a_basis_that_is_no_basis_is_mended(answers, monkeypatch, place):
    def nonsense(lp, _):
        return Solution("optimal", [place] * len(lp.columns_and_rows()))

    monkeypatch.setattr(search, "find_vertex", nonsense)
    assert [outcome(prove(random_lp(seed))) for seed in SEEDS] == answers


def test_rounding_alone_brackets_the_optimum(answers, monkeypatch):
    without_pivots(monkeypatch)
    narrow = 0
    for seed in SEEDS[:100]:
        (verdict, lower, upper), (truth, value, _) = outcome(prove(random_lp(seed))), answers[seed]
        if truth == "proved":
            assert verdict in ("proved", "undecided")
            assert (lower is None or lower <= value) and (upper is None or value <= upper)
            narrow += None not in (lower, upper) and upper - lower < Fraction(1, 10**8)
        elif verdict != truth:
            assert verdict in ("proved", "undecided") and None in (lower, upper)
    assert narrow >= 35


@pytest.mark.parametrize("name", ["balance", "facility_location", "ranking_random_order"])
def test_rounding_alone_is_sharp_on_the_examples(monkeypatch, name):
    value = frlp.bound(example(name, 6)).lower
    without_pivots(monkeypatch)
    _, lower, upper = outcome(frlp.bound(example(name, 6)))
    assert lower <= value <= upper < lower + Fraction(1, 10**10)


@pytest.mark.long
@pytest.mark.parametrize("least", [Fraction(0), None])
def test_a_vertex_too_long_for_a_certificate_is_rounded(least):
    n, rate = 400, 1 - Fraction(1, 10**12 + 39)
    rows = [Row(f"r{j}", {j: Fraction(1), j - 1: -rate}, None, Fraction(0)) for j in range(1, n)]
    columns = [Column(f"x{j}", least, None if j else Fraction(1)) for j in range(n)]
    optimum = rate ** (n - 1)
    assert optimum.denominator > 10**limits.DIGITS
    chain = FiniteLP("chain", "maximize", columns, rows, {n - 1: Fraction(1)})
    verdict, lower, upper = outcome(prove(chain))
    assert verdict == "proved"
    assert optimum - Fraction(1, 10**9) < lower <= optimum
    if least is None:  # free columns allow only the exact weights, which no certificate holds
        assert upper is None
    else:
        assert optimum <= upper < optimum + Fraction(1, 10**9)


def test_false_evidence_is_never_believed(monkeypatch):
    lies = [
        Evidence(kind, {0: Fraction(-5)}) for kind in ("point", "weights", "contradiction", "ray")
    ]
    monkeypatch.setattr(repair, "exact_pivots", lambda *_: iter(lies))
    for source in "in_short_fractions", "mended", "points_with_margin":
        monkeypatch.setattr(repair, source, lambda *_: iter([lies[0].vector]))
    assert outcome(prove(BRACKET)) == ("undecided", None, None)


def test_with_no_work_allowed_nothing_is_guessed(monkeypatch):
    monkeypatch.setattr(elimination, "_WORK_LIMIT", 0)
    monkeypatch.setattr(search, "find_vertex", lambda *_: Solution("optimal"))
    result = prove(BRACKET)
    assert (*outcome(result), result.certificate) == ("undecided", None, None, None)
