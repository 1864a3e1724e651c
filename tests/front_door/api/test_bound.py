"""`frlp bound` and `frlp.bound`, from the outside."""

import gzip
import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

import frlp
from frlp._api.finite import bound_within
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.finite.lp import Column, FiniteLP
from support.finite import (
    BRACKET,
    INFEASIBLE,
    ROOT,
    UNBOUNDED,
    exactly,
    example,
    outcome,
    parse,
    prove,
)


@pytest.mark.parametrize(
    ("name", "code", "verdict", "value"),
    [
        ("tiny-coefficient", 0, "proved", "10000000000"),
        ("constant", 0, "proved", "16/3"),
        ("barely-infeasible", 1, "infeasible", None),
    ],
)
def test_the_cases_give_their_answers(cli, cases, name, code, verdict, value):
    run = cli("bound", cases / f"{name}.lp", "--json")
    assert (run.code, run.json["verdict"]) == (code, verdict)
    assert run.json["lower"] == run.json["upper"] == value


def test_the_sides_are_named_and_rounded_outward(cli, cases):
    lines = cli("bound", cases / "constant.lp").out.splitlines()
    assert "point proves the lower bound" in lines[0]
    assert lines[1:3] == ["  lower bound: 5.333333333333", "  upper bound: 5.333333333334"]


def test_a_tiny_optimum_keeps_its_digits(cli, tmp_path):
    (tmp_path / "a.lp").write_text("Minimize\n x\nSubject To\n 3 x >= 1e-20\nEnd")
    out = cli("bound", "a.lp").out
    assert "point proves the upper bound" in out
    assert "lower bound: 0.0000000000000000000033333333333" in out


def test_an_unbounded_lp_exits_with_1(cli, tmp_path):
    (tmp_path / "a.lp.gz").write_bytes(gzip.compress(UNBOUNDED.encode()))
    run = cli("bound", "a.lp.gz", "-o", "a.json")
    assert (run.code, run.out.split(":")[0]) == (1, "unbounded")
    assert json.loads((tmp_path / "a.json").read_text())["claim"] == {"verdict": "unbounded"}


@pytest.mark.parametrize(
    ("rows", "answer"),
    [
        ("1e-13 x <= 1\nBounds\n x <= 1e15", 10**13),  # HiGHS drops such a coefficient
        ("1e16 x <= 1\nBounds\n x <= 1", Fraction(1, 10**16)),  # and refuses such a row
        ("x + x + 2 x <= 1", Fraction(1, 4)),  # and one that repeats a column
        ("x <= 1e25", 10**25),  # and calls this infinite
        ("1e-900 x + y <= 1", 10**900),  # and no float holds this
        ("x - y <= 0\n 1.000000000000000000001 y - x <= 1", 10**21),  # in floats, unbounded
        ("x <= 1\n x <= 0.99999999999999999999", 1 - Fraction(1, 10**20)),
    ],
)
def test_numbers_that_highs_gets_wrong(rows, answer):
    assert outcome(prove(f"Maximize\n x\nSubject To\n {rows}\nEnd")) == exactly(answer)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("Max\n x\nst\n x <= 1\n x >= 1.000000000000000000001\nEnd", "infeasible"),
        ("Max\n 1e-30 x + y\nst\n y <= 1\nEnd", "unbounded"),
        ("Max\n x\nst\n y <= -1\nEnd", "infeasible"),  # though it has a ray as well
        ("Max\n x\nst\n 0 x >= 1\nEnd", "infeasible"),
        ("Max\n x\nst\n 2 <= x <= 1\nEnd", "infeasible"),
        ("Max\n x\nst\nBounds\n 0 <= x <= -1\nEnd", "infeasible"),
        ("Min\n x\nst\nBounds\n x free\nEnd", "unbounded"),
    ],
)
def test_lps_with_no_optimum(text, verdict):
    assert outcome(prove(text)) == (verdict, None, None)


def test_an_lp_with_nothing_in_it_is_its_constant():
    assert outcome(prove("Max\n 7\nst\nEnd")) == exactly(7)


def test_a_maximum_and_the_minimum_of_its_negative_agree():
    least = parse(BRACKET)
    negated = {j: -value for j, value in least.objective.items()}
    most = replace(least, sense="maximize", objective=negated, constant=-least.constant)
    assert outcome(prove(least)) == exactly(Fraction(53, 6))
    assert outcome(prove(most)) == exactly(Fraction(-53, 6))


def test_weights_alone_keep_only_their_rows():
    result = prove(BRACKET, weights_only=True)
    assert outcome(result) == ("proved", Fraction(53, 6), None)
    assert "point" not in result.certificate
    rows = list(result.certificate["statement"]["rows"])
    assert rows == list(result.certificate["weights"]) == ["demand", "link", "spread"]
    assert prove(INFEASIBLE, weights_only=True).verdict == "infeasible"


def test_names_must_be_distinct():
    with pytest.raises(frlp.InputError, match="share a name"):
        prove(FiniteLP("twins", "minimize", [Column("x"), Column("x")], [], {}))


@pytest.mark.parametrize(
    ("name", "k", "value"),
    [
        ("balance", 10, Fraction(9, 10) ** 10),
        ("balance", 60, Fraction(59, 60) ** 60),
        ("secretary", 4, Fraction(11, 24)),
        ("secretary", 5, Fraction(13, 30)),
        ("ranking_random_order", 2, Fraction(5, 8)),
    ],
)
def test_examples_with_a_closed_form(name, k, value):
    assert outcome(frlp.bound(example(name, k))) == exactly(value)


@pytest.mark.parametrize(
    ("name", "k", "value"),
    [
        ("facility_location", 10, "1.541468"),
        ("facility_location", 20, "1.570838"),
        pytest.param("facility_location", 50, "1.588390", marks=pytest.mark.long),
        ("ranking_random_order", 5, "0.667052"),
        pytest.param("ranking_random_order", 10, "0.684413", marks=pytest.mark.long),
    ],
)
def test_examples_with_a_published_value(name, k, value):
    result = frlp.bound(example(name, k))
    assert 0 <= result.upper - result.lower < Fraction(1, 10**8)
    assert round(result.lower, 6) == Fraction(value)


@pytest.mark.long
def test_the_same_bytes_and_a_clean_standard_output_in_every_process(tmp_path):
    for seed in "12":
        command = ["bound", ROOT / "examples/finite/secretary.py", "--json", "-o", seed]
        run = subprocess.run(
            [sys.executable, "-m", "frlp", *command],
            capture_output=True,
            cwd=tmp_path,
            env={"PYTHONHASHSEED": seed},
        )
        assert (json.loads(run.stdout)["verdict"], run.stderr) == ("proved", b"")
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_time_limit_is_undecided_and_leaves_the_old_file(cli, cases, tmp_path):
    (tmp_path / "old.json").write_text("old")
    run = cli("bound", cases / "constant.lp", "--time-limit", 1e-9, "--json", "-o", "old.json")
    assert (run.code, run.json["verdict"], run.json["lower"]) == (3, "undecided", None)
    assert (tmp_path / "old.json").read_text() == "old"


def test_a_time_limit_keeps_the_side_that_was_reached():
    def stop_after_the_weights(stage):
        if stage.startswith("repairing"):
            raise OutOfTime

    result = bound_within(parse(BRACKET), Budget(None, stop_after_the_weights))
    assert outcome(result) == ("undecided", Fraction(53, 6), None)
    assert "time limit" in result.reason


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.lp"], "cannot read missing.lp"),
        (["a.txt"], "must end in .lp, .mps or .py"),
        (["a.lp", "-o", "nowhere/a.json"], "cannot write"),
        (["a.lp", "-o", "./a.lp"], "would replace its own input"),
        (["a.lp", "--time-limit", "0"], "positive"),
    ],
)
def test_bad_usage_is_one_line(cli, tmp_path, arguments, cause):
    (tmp_path / "a.lp").write_text(BRACKET)
    run = cli("bound", *arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
