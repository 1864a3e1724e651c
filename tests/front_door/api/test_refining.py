"""Refining for `--gap` and `--ratio`, and `sweep`."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp._api import sweeping


def test_gap_refines_until_the_bracket_is_that_narrow(cli):
    run = cli("certify", "water-filling", "--gap", "1e-5", "-o", "c.json")
    result = frlp.verify("c.json")
    assert run.code == 0
    assert result.lower < 2 - math.sqrt(2) < result.upper <= result.lower + F(1, 10**5)


def test_gap_stops_when_refining_no_longer_helps():
    """Nothing bounds a derivative at 0 in a ceiling, so that stays at 1."""
    model = frlp.Model("ignored")
    f = model.function("f", bounds=(0, 1))
    model.require("start", frlp.derivative(f)(0) + f(1) <= 0.5)
    model.require("flat", frlp.derivative(f)(0) >= 0)
    model.maximize(f(1))
    result = frlp.certify(model, 4, gap=1e-3)
    assert (result.verdict, result.upper) == ("undecided", 1)
    assert "stopped helping" in result.reason


def test_gap_refines_a_ceiling_that_added_knots_to_its_first_grid():
    model = frlp.Model("pinned")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("below", g(p) <= p**2, where=[p >= F(1, 8)])
    model.maximize(frlp.integral(g, F(1, 8), 1))
    result = frlp.certify(model, 2, gap=1e-3)
    assert result.lower < (1 - F(1, 8) ** 3) / 3 <= result.upper <= result.lower + F(1, 1000)


def test_gap_refines_the_ceiling_alone_for_given_functions():
    result = frlp.certify("online-bipartite", 2, functions={"g": ([0, 1], [0.4, 1])}, gap=0.066)
    assert result.verdict == "proved"
    assert len(result.certificate["ceiling"]["knots"]) > 3


def test_a_ratio_past_the_default_bound_is_proved():
    assert frlp.certify("online-bipartite").lower < F("0.6321203")
    assert frlp.certify("online-bipartite", ratio="0.6321203").verdict == "proved"


def test_refining_stops_as_soon_as_the_ratio_is_proved():
    result = frlp.certify("online-bipartite", ratio="0.63")
    assert (result.verdict, len(result.functions["g"].knots)) == ("proved", 129)


def gain_sharing(worst_case):
    model = frlp.Model("gain")
    g, p = model.function("g", "nondecreasing", bounds=(0, 1)), model.point("p")
    ratio = model.scalar("ratio")
    model.require("full", frlp.integral(g, 0, p) + 1 - g(p) >= ratio)
    model.require("total", frlp.integral(g, 0, 1) >= ratio)
    model.maximize(ratio, worst_case=worst_case)
    return model


def test_in_the_worst_case_the_weights_are_refined_for_a_ratio():
    model = gain_sharing(worst_case=True)
    easy, hard = (frlp.certify(model, ratio=bound) for bound in ("0.64", "0.632121"))
    assert 1 - 1 / math.e < hard.upper <= F("0.632121") < easy.upper


def test_a_ratio_that_a_fixed_grid_does_not_reach_gets_no_certificate():
    result = frlp.certify("lemma-4.4", 2, ratio="0.5926")
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert "leave out n" in result.reason


@pytest.mark.parametrize(("worst_case", "ratio"), [(False, "0.6323"), (True, "0.632")])
@pytest.mark.long
def test_a_ratio_out_of_reach_is_refuted_by_the_other_side(worst_case, ratio):
    result = frlp.certify(gain_sharing(worst_case), ratio=ratio)
    assert (result.verdict, result.certificate) == ("refuted", None)
    assert result.lower < 1 - 1 / math.e < result.upper
    assert not result.lower <= F(ratio) <= result.upper


@pytest.mark.long
def test_a_ratio_out_of_reach_stays_undecided_where_there_is_no_ceiling():
    model = frlp.Model("root")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("under", g(p) <= 1 / (1 + p))
    model.require("rough", frlp.sqrt(p) * frlp.derivative(g)(p) <= 1)  # which no ceiling takes
    model.maximize(frlp.integral(g, 0, 1))
    result = frlp.certify(model, ratio="0.7")
    assert (result.verdict, result.lower < math.log(2)) == ("undecided", True)
    assert "finer knots seem to gain too little" in result.reason


def test_a_ceiling_that_excludes_the_ratio_ends_the_refining():
    result = frlp.certify("online-bipartite", ratio="0.7", ceiling=True)
    assert (result.verdict, len(result.functions["g"].knots)) == ("refuted", 129)


@pytest.mark.long
def test_a_sweep_gives_a_table_a_csv_and_a_plot(cli):
    arguments = "sweep", "online-bipartite", "-n", "20,5,10", "--ceiling"
    run = cli(*arguments, "-o", "s.csv", "-o", "s.svg", "--jobs", 2)
    rows = [line.split(",") for line in Path("s.csv").read_text().splitlines()]
    assert run.code == 0
    assert [row[0] for row in rows] == ["n", "5", "10", "20"]
    assert all(F(row[1]) < 1 - 1 / math.e < F(row[2]) for row in rows[1:])
    assert [line.split() for line in run.out.splitlines()[2:]] == rows[1:]
    assert "<svg" in Path("s.svg").read_text()
    assert cli(*arguments).out == run.out


def test_the_python_api_takes_any_executor():
    with ThreadPoolExecutor(2) as executor:
        results = frlp.sweep("water-filling", [8, 4], executor=executor)
    assert list(results) == [4, 8]
    assert [r.lower for r in results.values()] == [
        frlp.certify("water-filling", n).lower for n in (4, 8)
    ]


def test_an_interrupted_sweep_keeps_the_rows_that_it_finished(cli, monkeypatch):
    def interrupted(subject, request, budget):
        if request.n == 20:
            raise KeyboardInterrupt
        return frlp.certify(subject.name, request.n)

    monkeypatch.setattr(sweeping, "certify_within", interrupted)
    run = cli("sweep", "water-filling", "-n", "5,10,20", "-o", "s.csv")
    assert run.code == 130
    assert run.out.count("proved\n") == Path("s.csv").read_text().count("proved") == 2


@pytest.mark.parametrize("grids", ["", "5,,10", "5,0", "ten"])
def test_a_bad_list_of_grids_is_refused(cli, grids):
    run = cli("sweep", "water-filling", "-n", grids)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
