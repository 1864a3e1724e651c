"""The command as a process: what it imports, how it fails, and how it stops."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import frlp
from frlp_solvers import sides
from support.paths import SAMPLES

FRLP = [sys.executable, "-m", "frlp"]
HOSTILE = "a_b & <i>100%</i> $x$ [red]ℓ\x1b[2J"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "frlp", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}


def test_help_imports_no_solver_and_no_plotting_library():
    modules = imported_by("--help")
    assert "click" in modules
    assert not modules & {"highspy", "pulp", "matplotlib", "numpy", "scipy", "frlp_solvers"}


def test_verify_imports_no_solver():
    modules = imported_by("verify", *SAMPLES.glob("[lf]*-bracket.json"))
    assert "frlp_certify" in modules
    assert not modules & {"highspy", "pulp", "scipy", "frlp_solvers"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("certify lemma-4.4 -n 0", "n must be"),
        ("certify lemma-4.4 -n 1000000", "n must be"),
        ("certify lemma-4.4 -n 2.5", "not a valid integer"),
        ("certify history-pricing -n 501", "from 1 to 500"),
        ("certify lemma-44", "did you mean lemma-4.4"),
        ("certify missing.py", "cannot read missing.py"),
        ("certify lemma-4.4 -o missing/c.json", "cannot write missing/c.json"),
        ("certify lemma-4.4 -o .", "it is a folder"),
        ("certify -o missing/deeper", "cannot write"),
        ("certify ranking --formulation paper", "exists only for"),
        ("certify lemma-4.4 --ratio half", "not a number"),
        ("certify lemma-4.4 --gap 0", "must be positive"),
        ("certify lemma-4.4 --time-limit nan", "time limit"),
        ("certify lemma-4.4 --set c", "NAME=VALUE"),
        ("certify lemma-4.4 --set c=1", "no parameter"),
        ("certify lemma-4.4 --functions missing.csv", "cannot read"),
        ("certify --ratio 0.5", "need a MODEL"),
        ("solve lemma-4.4 -o s.txt", ".json or .csv"),
        ("solve lemma-4.4 -n -3", "n must be"),
        ("export lemma-4.4 -o x.doc", ".csv, .lp, .mps, .vipr or .v"),
        ("export lemma-4.4 -o missing/x.lp", "cannot write"),
        ("sweep lemma-4.4 -o missing/x.csv", "cannot write"),
        ("models --source", "name a model"),
        ("verify missing.json", "cannot read"),
        ("prove", "No such command"),
    ],
)
def test_bad_input_gets_one_line_before_any_work(cli, tmp_path, monkeypatch, arguments, cause):
    from frlp_solvers.lp.highs import Highs

    monkeypatch.setattr(Highs, "run", lambda *_: pytest.fail("the solver was started"))
    run = cli(*arguments.split())
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["certify", "solve", "sweep", "verify"])
def test_a_time_limit_gives_undecided_and_harms_no_file(cli, command):
    frlp.certify("online-bipartite", 4).save("old.json")
    old = Path("old.json").read_bytes()
    rest = {"verify": ["old.json"], "sweep": ["ranking"]}.get(
        command, ["ranking", "-o", "old.json"]
    )
    run = cli(command, *rest, "--time-limit", "1e-9", "--json")
    assert (run.code, run.json["verdict"]) == (3, "undecided")
    assert (os.listdir(), Path("old.json").read_bytes()) == (["old.json"], old)


@pytest.mark.parametrize(
    ("failure", "code"),
    [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt, 130)],
)
@pytest.mark.parametrize("command", ["certify -o old.json", "export -o old.lp", "plot -o old.svg"])
def test_a_write_that_fails_leaves_the_old_file_and_no_other(
    cli, monkeypatch, command, failure, code
):
    def fail(descriptor):
        raise failure

    name, *output = command.split()
    Path(output[1]).write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    run = cli(name, "online-bipartite", "-n", 4, *output)
    assert (run.code, len(run.err.strip().splitlines())) == (code, 1)
    assert (os.listdir(), Path(output[1]).read_text()) == ([output[1]], "old")


def test_running_out_of_memory_is_undecided(cli, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(sides.Sides, "theorem", exhausted)
    assert cli("certify", "ranking").code == 3


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.long
def test_names_stay_plain_text_on_any_terminal(tmp_path, encoding):
    (tmp_path / "m.py").write_text(
        f"import frlp\nname = {HOSTILE!r}\nmodel = frlp.Model(name)\n"
        "g, p = model.function(name, bounds=(0, 1)), model.point('θ')\n"
        "model.require(name, g(p) <= p)\nmodel.maximize(g(1))\n",
        encoding="utf-8",
    )
    environment = {**os.environ, "PYTHONIOENCODING": encoding, "NO_COLOR": "1"}
    command = [*FRLP, "certify", "m.py", "-n", "2"]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert run.stdout.count(b"a_b & <i>100%</i> $x$ [red]") >= 4
    assert b"\x1b" not in run.stdout
    assert run.stderr == b""


def test_hostile_names_stay_names_in_exported_files(cli):
    Path("m.py").write_text(
        f"import frlp\nmodel = frlp.Model({HOSTILE!r})\ng = model.function('=1+1', bounds=(0, 1))\n"
        f"r = model.scalar({HOSTILE!r})\nmodel.require({HOSTILE!r}, r <= g(1) / 4)\n"
        "model.maximize(r)\n",
        encoding="utf-8",
    )
    for path in "x.lp", "x.mps", "x.csv":
        assert cli("export", "m.py", "-n", 2, "-o", path).code == 0
    assert frlp.bound("x.lp").upper == frlp.bound("x.mps").lower == 0.25
    assert Path("x.csv").read_text().startswith("x,'=1+1\n")
    assert cli("certify", "m.py", "--functions", "x.csv").code == 0


def test_export_of_a_script_names_both_things_that_it_could_define(cli):
    Path("m.py").write_text("modle = 1")
    assert "neither `model` nor `problem`" in cli("export", "m.py", "-o", "x.lp").err
