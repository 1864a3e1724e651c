"""The classical built-ins reach their targets by default, and never pass their closed forms."""

import math
import subprocess
import sys
from fractions import Fraction as F

import pytest

import frlp

OMEGA = 0.567143290409783873
CLOSED_FORMS = {
    "ranking": OMEGA,
    "water-filling": 2 - math.sqrt(2),
    "online-bipartite": 1 - 1 / math.e,
}
TARGETS = {
    "lemma-3.6": "0.5692",
    "lemma-4.4": "0.59262",
    "ranking": "0.5671",
    "water-filling": "0.58578",
    "online-bipartite": "0.63211",
}


def stand_alone(cli, tmp_path, path):
    (tmp_path / "check.py").write_text(cli("checker").out, encoding="utf-8")
    command = [sys.executable, "-I", "-S", "-O", "check.py", path]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    return run.returncode, run.stdout.splitlines()[-1].split(":")[0].split()[0]


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.long
def test_the_default_reaches_its_target_and_both_checkers_accept_it(cli, tmp_path, name):
    run = cli("certify", name, "-o", "c.json", "--json")
    assert (run.code, run.json["verdict"], run.json["upper"]) == (0, "proved", None)
    assert F(run.json["lower"]) >= F(TARGETS[name])
    assert cli("verify", "c.json", "--json").json["lower"] == run.json["lower"]
    assert stand_alone(cli, tmp_path, "c.json") == (0, "proved")


@pytest.mark.long
def test_with_no_model_both_lemmas_are_proved_by_both_routes(cli, tmp_path):
    run = cli("certify", "--plots")
    rows = [line.split() for line in run.out.splitlines()[2:6]]
    assert run.code == 0
    assert [(row[-3], row[-1]) for row in rows[::2]] == [("100", "proved"), ("1000", "proved")]
    assert all(
        F(row[-2]) >= F(t)
        for row, t in zip(rows, ["0.569", "0.5692", "0.5926", "0.59262"], strict=True)
    )
    certificates = sorted((tmp_path / "outputs").glob("*.json"))
    assert len(certificates) == len(list((tmp_path / "outputs").glob("*.png"))) == 4
    assert cli("verify", *certificates).code == 0
    for name in "balanced-ranking", "eager-water-filling":
        assert stand_alone(cli, tmp_path, f"outputs/{name}-paper.json") == (0, "proved")


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("n", [2, *(pytest.param(n, marks=pytest.mark.long) for n in (1, 7, 67))])
def test_a_bracket_contains_the_closed_form_at_every_n(name, n):
    result = frlp.certify(name, n, ceiling=True)
    assert result.verdict == "proved"
    assert CLOSED_FORMS[name] - 0.3 / n**2 < result.lower < CLOSED_FORMS[name] < result.upper


def test_a_ceiling_is_said_to_limit_the_analysis(cli):
    run = cli("certify", "online-bipartite", "--ceiling", "-n", 2)
    assert "limits this analysis, not the algorithm" in run.out


@pytest.mark.long
def test_the_printed_lp_of_lemma_4_4_falls_short_of_its_claim(cli, tmp_path):
    run = cli("certify", "lemma-4.4", "--formulation", "printed", "-n", 1000, "--ratio", "0.592")
    assert run.code == 3
    assert "proved" not in run.out
    assert "0.591839" in run.out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("lemma", ["lemma-3.6", "lemma-4.4"])
@pytest.mark.parametrize("formulation", ["printed", "paper"])
@pytest.mark.parametrize("n", [1, 2, 5, pytest.param(33, marks=pytest.mark.long)])
def test_the_appendix_route_loses_next_to_nothing_of_its_lp(lemma, formulation, n):
    loss = frlp.solve(lemma, n, formulation).objective - frlp.certify(lemma, n, formulation).lower
    assert -1e-9 < loss < 1e-8


def test_a_ratio_is_proved_undecided_or_refuted():
    verdicts = [
        frlp.certify("online-bipartite", 5, ratio=ratio, ceiling=True).verdict
        for ratio in (0.6, "0.632", F(2, 3))
    ]
    assert verdicts == ["proved", "undecided", "refuted"]


@pytest.mark.long
def test_the_same_command_gives_the_same_bytes(cli, tmp_path):
    for name in "ab":
        cli("certify", "lemma-3.6", "-n", 30, "--ceiling", "-o", f"{name}.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_a_copy_of_a_built_in_runs_but_may_not_keep_the_name_once_changed(cli, tmp_path):
    source = cli("models", "lemma-4.4", "--source").out
    (tmp_path / "m.py").write_text(source)
    assert cli("certify", "m.py", "-n", 10).code == 0
    borrowed = source.replace("my-", "")
    (tmp_path / "m.py").write_text(borrowed)
    assert "is the built-in" in cli("certify", "m.py", "-n", 10).out
    (tmp_path / "m.py").write_text(borrowed.replace("+ 1 - q", "+ 2 - q"))
    run = cli("certify", "m.py", "-n", 10)
    assert run.code == 2
    assert "rename it" in run.err
