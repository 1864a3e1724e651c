"""What is kept when a time limit or Ctrl-C ends the refining."""

import math
from fractions import Fraction as F
from pathlib import Path
from types import SimpleNamespace

import pytest

import frlp
from frlp._api.certification import certify_within
from frlp._api.requests import Request
from frlp._api.subjects import load_subject
from frlp_certify.core.failure import Cause, Failure
from frlp_models.base import budget
from frlp_solvers.ceiling.search import CeilingSearch
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.knots import loop
from frlp_solvers.short import answer

OPTIMUM = 1 - 1 / math.e  # of online-bipartite


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(budget, "time", clock)
    return clock


@pytest.fixture
def on_the_second_grid(monkeypatch):
    """Makes something happen when the functions are about to be refined."""
    proposal = FunctionSearch.proposal

    def arrange(event):
        def eventful(self, grid, budget, coarse):
            if coarse:
                event()
            return proposal(self, grid, budget, coarse)

        monkeypatch.setattr(FunctionSearch, "proposal", eventful)

    return arrange


def ctrl_c(*arguments):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ([], 0, "more time would give more digits"),
        (["--ceiling"], 0, "more time would give more digits"),
        (["--gap", "1e-9"], 3, "the time limit came"),
        (["--ratio", "0.6321205"], 3, "allow more time"),
    ],
)
def test_at_a_time_limit_the_best_bound_is_saved(
    cli, clock, on_the_second_grid, options, code, words
):
    on_the_second_grid(lambda: setattr(clock, "now", 1000))
    run = cli("certify", "online-bipartite", *options, "--time-limit", 100, "-o", "c.json")
    saved = frlp.verify("c.json")
    assert (run.code, words in run.out) == (code, True)
    assert 0.632 < saved.lower < OPTIMUM
    assert (saved.upper is not None) == bool({"--ceiling", "--gap"} & set(options))


def test_on_ctrl_c_the_best_bound_is_saved(cli, on_the_second_grid):
    on_the_second_grid(ctrl_c)
    run = cli("certify", "online-bipartite", "-o", "c.json", "--json")
    assert (run.code, run.err.strip()) == (130, "interrupted")
    assert 0.632 < frlp.verify("c.json").lower == F(run.json["lower"]) < OPTIMUM


def test_in_python_ctrl_c_still_stops_the_program(on_the_second_grid):
    on_the_second_grid(ctrl_c)
    with pytest.raises(KeyboardInterrupt) as stop:
        frlp.certify("online-bipartite")
    assert 0.632 < frlp.verify(stop.value.result.certificate).lower < OPTIMUM


def test_ctrl_c_before_any_proof_writes_nothing(cli, monkeypatch):
    monkeypatch.setattr(FunctionSearch, "proof", ctrl_c)
    run = cli("certify", "online-bipartite", "-o", "c.json")
    assert (run.code, run.out, Path("c.json").exists()) == (130, "", False)


@pytest.mark.parametrize(
    ("stage", "options"),
    [
        ((CeilingSearch, "proposal"), ["--ceiling"]),
        ((answer, "any_short_witness"), ["--short", "--ratio", "0.6"]),
    ],
)
def test_ctrl_c_in_a_later_stage_keeps_the_functions(cli, monkeypatch, stage, options):
    monkeypatch.setattr(*stage, ctrl_c)
    run = cli("certify", "online-bipartite", "-n", 8, *options, "-o", "c.json")
    assert (run.code, "the run was interrupted" in run.out) == (130, True)
    assert 0.6 < frlp.verify("c.json").lower < OPTIMUM


def test_progress_shows_the_bound_in_hand():
    lines = []
    watched = budget.Budget(on_progress=lines.append)
    result = certify_within(load_subject("online-bipartite"), Request(), watched)
    shown = {line.partition(":")[0] for line in lines if line.startswith("optimum >= ")}
    assert 0.632 < min(F(text.removeprefix("optimum >= ")) for text in shown) < result.lower


def test_a_failed_proof_leaves_the_bound_of_a_coarser_grid(monkeypatch, on_the_second_grid):
    failure = Failure(Cause.NOT_FOUND, "no luck")
    on_the_second_grid(lambda: monkeypatch.setattr(FunctionSearch, "proof", lambda *_: failure))
    result = frlp.certify("online-bipartite")
    assert (result.verdict, len(result.functions["g"].knots)) == ("proved", 129)
    assert "from a coarser grid" in result.notes[-1]


def test_no_grid_is_begun_that_would_not_end_in_time(monkeypatch):
    unhurried = frlp.certify("online-bipartite", time_limit=600)
    monkeypatch.setattr(loop, "_TIME_TO_SPARE", 1e9)
    hurried = frlp.certify("online-bipartite", time_limit=600)
    assert hurried.lower < unhurried.lower
    assert (len(hurried.notes), unhurried.notes) == (1, ())


@pytest.mark.long
def test_a_run_that_ends_while_it_still_gains_says_so(cases):
    result = frlp.certify(cases / "models" / "measured-greedy.py")
    assert result.upper > 1 / math.e + 1e-5
    assert result.notes[-1].startswith("More time would give more digits")


@pytest.mark.parametrize("worst_case", [False, True])
def test_the_theorem_is_proved_first(monkeypatch, clock, worst_case):
    """The clock jumps past the limit as soon as one side has been proved."""

    def then_late(proof):
        def slow_proof(*arguments):
            side = proof(*arguments)
            clock.now = 1000
            return side

        return slow_proof

    for search in FunctionSearch, CeilingSearch:
        monkeypatch.setattr(search, "proof", then_late(search.proof))
    model = frlp.Model("m")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("under", g(p) <= p / 2)
    model.maximize(frlp.integral(g, 0, 1), worst_case=worst_case)
    result = frlp.certify(model, 4, gap=1e-12, time_limit=100)
    assert result.verdict == "undecided"
    assert (result.lower, result.upper) == ((None, 1 / 4) if worst_case else (1 / 4, None))
