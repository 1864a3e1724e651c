"""One side alone, weights from an interior point, and rows that are only bounds."""

import json
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

import pytest

import frlp
from frlp import InputError
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.finite.lp import Column, Row
from frlp_solvers.finite import floating, search
from frlp_solvers.finite.floating import Solution
from frlp_solvers.finite.row_bounds import RowsAsBounds
from support.finite import BRACKET, exactly, example, outcome, parse, prove, random_lp

CLOSE = Fraction(1, 10**7)


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(floating, "_LARGE", 0)


@pytest.mark.parametrize(("side", "evidence"), [("lower", "weights"), ("upper", "point")])
def test_one_side_is_a_version_1_certificate_about_the_whole_lp(cli, tmp_path, side, evidence):
    (tmp_path / "a.lp").write_text(BRACKET)
    run = cli("bound", "a.lp", "--side", side, "--json", "-o", "a.json")
    assert (run.code, run.json[side]) == (0, "53/6")
    document = json.loads((tmp_path / "a.json").read_text())
    assert document["claim"] == {"lower": None, "upper": None, side: "53/6"}
    assert (document["version"], document.keys() & {"weights", "point"}) == (1, {evidence})
    assert document["statement"] == prove(BRACKET).certificate["statement"]
    (tmp_path / "check.py").write_text(cli("checker").out)
    subprocess.run([sys.executable, "-I", "-S", "check.py", "a.json"], check=True)


def test_an_unknown_side_is_refused():
    with pytest.raises(InputError, match="side must be"):
        frlp.bound([1], side="top")


@pytest.mark.parametrize(
    ("name", "side"),
    [("delay", "upper"), ("facility_location", "upper"), ("ranking_random_order", "lower")],
)
def test_the_dual_side_needs_no_vertex(monkeypatch, all_are_large, name, side):
    optimum = frlp.bound(example(name, 6)).upper
    monkeypatch.delattr(search, "find_vertex")
    result = frlp.bound(example(name, 6), side=side)
    loss = result.upper - optimum if side == "upper" else optimum - result.lower
    assert 0 <= loss < CLOSE


def test_the_delay_lp_has_its_published_form():
    assert round(frlp.bound(example("delay", 10)).upper, 8) == Fraction("4.38481445")


@pytest.mark.long
def test_the_routes_for_large_lps_agree_with_exact_pivots(monkeypatch):
    answers = [prove(random_lp(seed)) for seed in range(80)]
    monkeypatch.setattr(floating, "_LARGE", 0)
    for seed, exact in enumerate(answers):
        lp = random_lp(seed)
        assert outcome(prove(lp)) == outcome(exact), seed
        if exact.verdict == "proved":
            side = "upper" if lp.sign > 0 else "lower"
            loss = lp.sign * (getattr(prove(lp, side=side), side) - exact.upper)
            assert 0 <= loss <= 2 * CLOSE * abs(exact.upper - lp.constant), seed


def test_a_false_infeasible_from_the_interior_point_method_is_overruled(monkeypatch, all_are_large):
    def find_vertex(lp, budget, simplex_only=False):
        asked.append(simplex_only)
        return floating.find_vertex(lp, budget) if len(asked) > 1 else Solution("infeasible")

    asked = []
    monkeypatch.setattr(search, "find_vertex", find_vertex)
    assert (outcome(prove(BRACKET)), asked[-1]) == (exactly(Fraction(53, 6)), True)


def with_bounds_as_rows(lp):
    rows = list(lp.rows)
    for j, (name, lower, upper) in enumerate(lp.columns):
        if lower is not None:
            rows.append(Row(f"{name}.low", {j: Fraction(-3)}, None, -3 * lower))
            rows.append(Row(f"{name}.loose", {j: Fraction(2)}, 2 * lower - 1, None))
        if upper is not None:
            rows.append(Row(f"{name}.high", {j: Fraction(1, 7)}, None, upper / 7))
    return replace(lp, columns=[Column(c.name, None, None) for c in lp.columns], rows=rows)


@pytest.mark.long
def test_bounds_written_as_rows_stay_rows_in_the_certificate():
    for seed in range(60):
        lp = with_bounds_as_rows(random_lp(seed))
        result = prove(lp)
        assert outcome(result) == outcome(prove(random_lp(seed))), seed
        statement = result.certificate["statement"]
        assert list(statement["rows"]) == [row.name for row in lp.rows]
        assert all(ends == {"lower": None, "upper": None} for ends in statement["columns"].values())


def test_the_search_sees_only_the_real_rows():
    smaller = RowsAsBounds(with_bounds_as_rows(parse(BRACKET)), Budget()).smaller
    assert smaller == parse(BRACKET)


def test_a_run_that_is_cut_short_writes_its_side_but_spares_a_better_file(
    cli, monkeypatch, tmp_path
):
    def stop_after_the_weights(stage):
        if stage.startswith("repairing"):
            raise OutOfTime

    @contextmanager
    def working(_):
        yield Budget(None, stop_after_the_weights)

    (tmp_path / "a.lp").write_text(BRACKET)
    cli("bound", "a.lp", "-o", "both.json")
    monkeypatch.setattr(sys.modules["frlp._cli.bound"], "working", working)
    assert cli("bound", "a.lp", "-o", "one.json").code == 3
    assert outcome(frlp.verify("one.json")) == ("proved", Fraction(53, 6), None)
    assert "was kept" in cli("bound", "a.lp", "-o", "both.json").out
    assert outcome(frlp.verify("both.json")) == exactly(Fraction(53, 6))
