"""The benchmarks use private names, so each is run here at a tiny size."""

import json
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import highspy
import pytest

import frlp


@pytest.fixture(autouse=True)
def benchmarks_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")


@pytest.mark.parametrize("lemma", ["lemma-3.6", "lemma-4.4"])
def test_both_baselines_agree_with_frlp(lemma):
    run, baselines, meter = map(import_module, ("run", "baselines", "meter"))
    ours = run.ours(meter.Meter(), lemma, 8, "paper")
    assert baselines.plain(meter.Meter(), lemma, 8) == pytest.approx(ours, abs=1e-6)
    assert baselines.whole(meter.Meter(), lemma, 8, "simplex", 60) == pytest.approx(ours, abs=1e-6)


def test_the_records_are_built_by_recipes_that_still_prove():
    records = import_module("records")
    assert records.bracket("lemma-4.4", 8, 8).verdict == "proved"
    assert records.printed_lp(8).verdict == "proved"


@pytest.mark.long
def test_the_table_of_defaults_checks_saves_and_compares(tmp_path, capsys):
    defaults, saved = import_module("defaults"), tmp_path / "run.jsonl"
    better = defaults.Row("smoothness", "proved", seconds=1, upper=1.3233)
    defaults.save([better], saved)
    assert defaults.main(["smoothness", "--check", f"--beside={saved}", f"--save={saved}"]) == 0
    table = capsys.readouterr().out
    assert "| `smoothness` | 1.33333333 |" in table
    assert "loses +1.0e-02" in table
    assert "1 worse by over 1e-05 smoothness" in table
    assert "0 with a checker that disagrees" in table
    assert [row.upper for row in defaults.saved_rows(saved)] == [pytest.approx(4 / 3)]


@pytest.mark.long
def test_the_table_reports_a_certificate_that_the_checkers_reject(tmp_path):
    runs, result = import_module("default_runs"), frlp.certify("water-filling", 2)
    result.save(tmp_path / "true.json")
    forged = json.loads((tmp_path / "true.json").read_text())
    forged["claim"]["lower"] = forged["scalars"]["ratio"] = "99/100"
    stand_in = SimpleNamespace(save=lambda path: path.write_text(json.dumps(forged)))
    stand_in.lower, stand_in.upper = result.lower, result.upper
    row = runs.checked(runs.Row("forged", "proved", seconds=1), stand_in)
    assert "frlp verify says refuted" in row.disagreement
    assert "checker says refuted" in row.disagreement


@pytest.mark.long
@pytest.mark.parametrize(
    ("table", "size", "row"),
    [
        ("delay", "8", "IPX's file"),
        ("rows", "500", "`verify`"),
        ("wrong", "8", "All duals negated"),
    ],
)
def test_the_tables_of_finite_lps_from_a_solution(tmp_path, capsys, table, size, row):
    highspy.Highs.resetGlobalScheduler(True)
    getattr(import_module("finite"), table)(tmp_path, size)
    assert f"| {row} |" in capsys.readouterr().out


@pytest.mark.long
def test_a_member_of_a_family_is_timed_with_both_checkers():
    seconds = import_module("sizes").timed(import_module("meter").Meter(), "scalars", 3)
    assert len(seconds) == 3 and min(seconds) > 0


@pytest.mark.long
def test_an_lp_with_indices_is_measured(capsys):
    assert import_module("indexed").main("delay", "5") == 0
    assert "| `delay` | 5 | 55 |" in capsys.readouterr().out
