"""`sweep --over`."""

import math
import pickle
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas
import pytest

import frlp
from frlp import Model
from support.paths import ROOT

SKI = ROOT / "examples/gallery/ski_advice.py"


def capped(worst_case=False):
    """The optimum is a/b."""
    model = Model("capped")
    ratio = model.scalar("ratio", bounds=(0, 100))
    model.require("cap", model.parameter("b", 1) * ratio <= model.parameter("a", 1))
    model.maximize(ratio, worst_case=worst_case)
    return model


def test_each_bracket_of_ski_advice_holds_the_closed_form(cli):
    options = "--ceiling", "-n", 20, "-o", "s.csv", "-o", "s.svg", "--json"
    run = cli("sweep", SKI, "--over", "robustness=3,5/3:2:2", *options)
    assert run.code == 0 and "widest bracket" in Path("s.svg").read_text()
    assert [row["parameters"]["robustness"] for row in run.json["rows"]] == ["5/3", "2", "3"]
    table = pandas.read_csv("s.csv")
    assert list(table["exact robustness"]) == ["5/3", "2", "3"]
    for r, lower, upper in zip(table.robustness, table.lower, table.upper, strict=True):
        assert lower < r * math.log(r / (r - 1)) < upper < lower + 0.005


def test_numpy_floats_become_the_exact_values_that_are_shown():
    given = [*np.linspace(1, 2, 4)[1:3], np.float32(0.1), np.sqrt(2), np.int64(3), "7/2"]
    results = frlp.sweep(capped(), over={"a": given})
    assert list(results) == [F(1, 10), F(4, 3), F("1.4142135623730951"), F(5, 3), 3, F(7, 2)]
    assert "\n4/3 " in repr(results) and "\n1.4142135623730951 " in repr(results)
    for value in given:
        exact = results[value].certificate["statement"]["parameters"]["a"]
        assert results[F(exact)] is results[value]
    with pytest.raises(KeyError):
        results[0.2]
    assert repr(pickle.loads(pickle.dumps(results))) == repr(results)


def test_several_parameters_give_a_band_for_each_value_of_the_second():
    results = frlp.sweep(capped(), over={"a": [1, 2], "b": [2, 4]}, ceiling=True)
    assert all(r.lower <= a / b <= r.upper for (a, b), r in results.items()) and len(results) == 4
    (axes,) = frlp.plot(results).axes
    assert [text.get_text() for text in axes.get_legend().texts] == ["$b$ = 2", "$b$ = 4"]
    assert len(axes.collections) == 2
    assert axes.lines[2].get_xydata().tolist() == [[1, 0.25], [2, 0.5]]


@pytest.mark.long
def test_a_worst_case_model_gets_its_theorem_in_each_row():
    results = frlp.sweep(capped(worst_case=True), over={"a": [1, 2]})
    assert [(r.lower, round(r.upper, 6)) for r in results.values()] == [(None, 1), (None, 2)]
    assert [t.get_text() for t in frlp.plot(results).axes[0].get_legend().texts] == ["upper bound"]


def test_a_value_with_no_solution_is_one_undecided_row():
    results = frlp.sweep(capped(), over={"a": [-1, 1]})
    assert [r.verdict for r in results.values()] == ["undecided", "proved"]
    assert 'a = -1: "ratio >= 0" fails' in repr(results)
    assert frlp.plot(results).axes[0].get_xlim()[0] < -1


@pytest.mark.long
def test_workers_give_the_same_table(cli):
    arguments = "sweep", SKI, "--over", "robustness=2,3", "--ceiling"
    assert cli(*arguments, "--jobs", 2).out == cli(*arguments).out != ""


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--over", "2,3"], "write NAME=VALUES"),
        (["--over", "robustness=2,,3"], "is not a number"),
        (["--over", "robustness=2:3"], "FIRST:LAST:COUNT"),
        (["--over", "robustness=2:3:1e9"], "FIRST:LAST:COUNT"),
        (["--over", "r=2"], "has no parameter 'r'"),
        (["--over", "robustness=2", "--over", "robustness=3"], "swept twice"),
        (["--over", "robustness=2", "--set", "robustness=3"], "both set and swept"),
        (["--over", "robustness=2", "-n", "4,8"], "one value of n"),
    ],
)
def test_bad_requests(cli, options, cause):
    run = cli("sweep", SKI, *options)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and cause in run.err


@pytest.mark.parametrize("over", [{}, [1], {"a": 1}, {"a": []}, {"a": "12"}, {"a": [math.nan]}])
def test_bad_values_from_python(over):
    with pytest.raises(frlp.InputError):
        frlp.sweep(capped(), over=over)
