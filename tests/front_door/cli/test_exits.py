"""Exit 1 is a verdict and nothing else."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from frlp._cli import cli as commands
from frlp_solvers import sides
from support.paths import SAMPLES

FRLP = [sys.executable, "-m", "frlp"]
PROVED = str(SAMPLES / "finite-bracket.json")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")


@pytest.fixture
def failing_with(monkeypatch):
    def install(error):
        def fail(*_):
            raise error

        monkeypatch.setattr(sides.Sides, "theorem", fail)

    return install


@pytest.mark.parametrize(
    "error", [KeyError("x"), RecursionError(), EOFError(), SystemExit(1), ValueError("a\nb")]
)
def test_an_internal_error_gets_one_line_and_exit_4(cli, failing_with, error):
    failing_with(error)
    run = cli("certify", "ranking")
    assert (run.code, run.out) == (4, "")
    (line,) = run.err.strip().splitlines()
    assert line.startswith(f"internal error: {type(error).__name__}")


def test_the_traceback_is_shown_on_request(cli, failing_with, monkeypatch):
    failing_with(KeyError("x"))
    monkeypatch.setenv("FRLP_TRACEBACK", "1")
    run = cli("certify", "ranking")
    assert run.code == 4
    assert "in fail\n" in run.err


@pytest.mark.parametrize("command", ["certify", "solve", "sweep", "models", "bound"])
@pytest.mark.parametrize(
    "script", ["raise SystemExit(1)", "raise SystemExit(0)", "1 / 0", "def f(): f()\nf()"]
)
def test_a_script_that_fails_is_bad_input(cli, command, script):
    Path("m.py").write_text(script)
    run = cli(command, "m.py")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("line", ["", "--nothing", "verify", "solve ranking -n x", "solve a b"])
def test_bad_usage_is_bad_input(cli, line):
    assert cli(*line.split()).code == 2


@linux_only
@pytest.mark.parametrize("arguments", [["verify", PROVED], ["checker"], ["--help"]])
def test_a_closed_pipe_exits_141_quietly(arguments):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    run = subprocess.run([*FRLP, *arguments], stdout=writing_end, stderr=subprocess.PIPE)
    os.close(writing_end)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.long
@linux_only
@pytest.mark.parametrize(
    ("file", "redirection", "code"),
    [
        (PROVED, ">/dev/full", 2),
        (PROVED, ">/dev/full 2>/dev/full", 2),
        (PROVED, ">&- 2>&-", 0),
        ("missing.json", "2>/dev/full", 2),
    ],
)
def test_a_full_or_closed_stream_is_no_verdict(file, redirection, code):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *FRLP, "verify", file]
    assert subprocess.run(command, capture_output=True).returncode == code


@pytest.fixture
def false_claims(cli):
    """A certificate of each kind whose claim is false, and a model that cannot be met."""
    for name, sample in ("lemma", "lemma-water-filling"), ("finite", "finite-bracket"):
        document = json.loads((SAMPLES / f"{sample}.json").read_text())
        claim = document["claim"]
        claim.update(lower="1000", upper=claim["upper"] and "1000")
        Path(f"{name}.json").write_text(json.dumps(document))
    source = cli("models", "water-filling", "--source").out
    Path("clash.py").write_text(source + 'model.require("clash", ratio >= 2)\n')
    Path("falling.csv").write_text("x,g\n0,1\n1,0\n")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("verify lemma.json", 1),
        ("verify finite.json", 1),
        ("report lemma.json -o out.md", 1),
        ("plot lemma.json -o out.svg", 1),
        ("certify water-filling --functions falling.csv", 1),
        ("export finite.json -o out.vipr", 2),
        ("simulate water-filling INSTANCE --functions lemma.json", 2),
        ("compare no-such-family", 2),
        ("generate groups --size 0 -o out.json", 2),
        ("models lemma.json", 2),
        ("bound lemma.json", 2),
        ("certify clash.py -n 2", 3),
        ("certify clash.py -n 2 --ceiling", 3),
        ("solve clash.py -n 2", 3),
        ("sweep clash.py -n 2", 3),
        ("plot clash.py -n 2 -o out.svg", 3),
        ("export clash.py -n 2 -o out.csv", 3),
    ],
)
def test_a_command_exits_1_only_when_it_prints_that_verdict(cli, false_claims, line, code):
    run = cli(*(SAMPLES / "instance.json" if word == "INSTANCE" else word for word in line.split()))
    assert run.code == code
    assert any(text.startswith("refuted") for text in run.out.splitlines()) == (code == 1)


@pytest.mark.parametrize("name", commands.commands)
def test_a_fault_in_any_command_is_an_internal_error(cli, monkeypatch, name):
    monkeypatch.setattr(commands.commands[name], "params", [])
    monkeypatch.setattr(commands.commands[name], "callback", lambda: 1 / 0)
    assert cli(name).code == 4
