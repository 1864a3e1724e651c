"""Exit 1 is a verdict and nothing else, and a command that stops leaves nothing behind."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from frlp._cli import cli as commands
from frlp_solvers import sides
from support.paths import SAMPLES

FRLP = [sys.executable, "-m", "frlp"]
PROVED = str(SAMPLES / "finite-bracket.json")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")


@pytest.fixture
def failing_with(monkeypatch):
    def install(error):
        def fail(*_):
            raise error

        monkeypatch.setattr(sides.Sides, "by_functions", fail)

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


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def busy_workers(process):
    """Both of the command's workers, once they have loaded the solver."""
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    busy = [int(pid) for pid in children if "highspy" in Path(f"/proc/{pid}/maps").read_text()]
    return busy if len(busy) == 2 else None


@contextmanager
def started(arguments, folder):
    """The pipes of this process close only when it and all its workers have ended."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, cwd=folder, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


LONG_SWEEP = [*FRLP, "sweep", "lemma-4.4", "-n", "90000,100000", "--jobs", "2", "-o", "s.csv"]


@linux_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_signal_ends_a_sweep_with_its_workers(tmp_path, name):
    with started(LONG_SWEEP, tmp_path) as process:
        wait_for(lambda: busy_workers(process))
        process.send_signal(signal.Signals[name])
        _, errors = process.communicate(timeout=30)
    assert process.returncode == -signal.Signals[name]
    assert errors == b"" or name == "SIGKILL"
    assert not list(tmp_path.iterdir())


@linux_only
def test_a_dead_worker_is_undecided(tmp_path):
    with started(LONG_SWEEP, tmp_path) as process:
        os.kill(wait_for(lambda: busy_workers(process))[0], signal.SIGKILL)
        _, errors = process.communicate(timeout=30)
    assert process.returncode == 3
    assert errors == b"undecided: a worker process died, perhaps for lack of memory\n"


@linux_only
def test_sigterm_in_the_middle_of_writing_leaves_the_old_file_and_no_other(tmp_path):
    slow_disk = "import os, time, frlp._cli; os.fsync = lambda _: time.sleep(60); frlp._cli.main()"
    (tmp_path / "x.lp").write_text("old")
    with started(
        [sys.executable, "-c", slow_disk, "export", PROVED, "-o", "x.lp"], tmp_path
    ) as process:
        wait_for(lambda: any(sizes_of_drafts(tmp_path)))
        process.terminate()
        assert process.communicate(timeout=30) == (b"", b"")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("x.lp", "old")]


def sizes_of_drafts(folder):
    for path in folder.glob(".*"):
        with suppress(FileNotFoundError):
            yield path.stat().st_size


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
