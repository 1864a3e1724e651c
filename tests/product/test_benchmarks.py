"""The benchmarks use private names, so each is run here at a tiny size."""

from importlib import import_module
from pathlib import Path

import pytest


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


def test_a_job_is_measured_in_the_checkout_that_is_named(tmp_path):
    defaults = import_module("defaults")
    run = defaults.certify(defaults.ROOT, "smoothness", tmp_path / "c.json")
    assert defaults.cells_of(run)[0] == "0.25000000"
    assert defaults.checked_alone(tmp_path / "c.json").startswith("proved")
