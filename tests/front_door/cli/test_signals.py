"""A command that a signal stops leaves nothing behind.

Each test waits for what the process has done, and never for the clock, so load cannot fail it.
"""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from support.paths import ROOT, SAMPLES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

FRLP = [sys.executable, "-m", "frlp"]
LONG_PROOF = [*FRLP, "certify", "lemma-4.4", "-n", "100000", "-o", "c.json"]
LONG_SWEEP = [*FRLP, "sweep", "lemma-4.4", "-n", "90000,100000", "--jobs", "2", "-o", "s.csv"]
PATIENCE = 120  # seconds, after which a test fails instead of hanging


@contextmanager
def started(arguments, folder, stderr=subprocess.PIPE):
    """The pipes of this process close only when it and all its workers have ended."""
    # A background job ignores SIGINT, and so would its children. A handler is not inherited.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        process = subprocess.Popen(
            arguments, cwd=folder, stdout=subprocess.PIPE, stderr=stderr, start_new_session=True
        )
    finally:
        signal.signal(signal.SIGINT, usual)
    with process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_loaded_the_solver(pid):
    return "highspy" in Path(f"/proc/{pid}/maps").read_text()


def processor_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def wait_until_solving(process):
    wait_for(lambda: has_loaded_the_solver(process.pid))
    loaded = processor_seconds(process.pid)
    wait_for(lambda: processor_seconds(process.pid) > loaded + 1)


def wait_for_workers(process):
    """Both of the command's workers, once they have loaded the solver."""

    def busy_workers():
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        busy = [int(pid) for pid in children if has_loaded_the_solver(pid)]
        return busy if len(busy) == 2 else None

    return wait_for(busy_workers)


def press_ctrl_c(process):
    """As a terminal does, to the workers too. Gives the exit code and the standard output."""
    os.killpg(process.pid, signal.SIGINT)
    printed, _ = process.communicate(timeout=PATIENCE)
    return process.returncode, printed


def all_that_is_shown(terminal):
    shown = b""
    with suppress(OSError), open(terminal, "rb", buffering=0) as screen:
        while part := screen.read(4096):  # it fails once the other end is closed
            shown += part
    return shown


@pytest.mark.long
@pytest.mark.parametrize(
    ("command", "wait", "progress"),
    [(LONG_PROOF, wait_until_solving, b"solving"), (LONG_SWEEP, wait_for_workers, b"0 of 2")],
    ids=["certify", "sweep"],
)
def test_ctrl_c_exits_with_130_and_progress_shows_on_a_terminal(
    tmp_path, monkeypatch, command, wait, progress
):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    with ThreadPoolExecutor() as reader, started(command, tmp_path, stderr=theirs) as process:
        os.close(theirs)
        shown = reader.submit(all_that_is_shown, ours)  # a full terminal would block the command
        wait(process)
        assert press_ctrl_c(process) == (130, b"")
    assert progress in shown.result()
    assert b"Traceback" not in shown.result()
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_ctrl_c_stops_the_bound_of_a_finite_lp(tmp_path):
    script = (ROOT / "tests/cases/pulp/ranking_random_order.py").read_text()
    (tmp_path / "slow.py").write_text(script + "problem = build(20)\n")
    with started([*FRLP, "bound", "slow.py", "-o", "out.json"], tmp_path) as process:
        wait_until_solving(process)
        assert press_ctrl_c(process) == (130, b"")
    assert [path.name for path in tmp_path.iterdir()] == ["slow.py"]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
@pytest.mark.long
def test_a_signal_ends_a_sweep_with_its_workers(tmp_path, name):
    with started(LONG_SWEEP, tmp_path) as process:
        wait_for_workers(process)
        process.send_signal(signal.Signals[name])
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == -signal.Signals[name]
    assert errors == b"" or name == "SIGKILL"
    assert not list(tmp_path.iterdir())


@pytest.mark.long
def test_a_dead_worker_is_undecided(tmp_path):
    with started(LONG_SWEEP, tmp_path) as process:
        os.kill(wait_for_workers(process)[0], signal.SIGKILL)
        _, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == 3
    assert errors == b"undecided: a worker process died, perhaps for lack of memory\n"


@pytest.mark.long
def test_sigterm_in_the_middle_of_writing_leaves_the_old_file_and_no_other(tmp_path):
    slow_disk = "import os, time, frlp._cli; os.fsync = lambda _: time.sleep(600); frlp._cli.main()"
    export = ["export", SAMPLES / "finite-bracket.json", "-o", "x.lp"]
    (tmp_path / "x.lp").write_text("old")
    with started([sys.executable, "-c", slow_disk, *export], tmp_path) as process:
        wait_for(lambda: any(sizes_of_drafts(tmp_path)))
        process.terminate()
        assert process.communicate(timeout=PATIENCE) == (b"", b"")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("x.lp", "old")]


def sizes_of_drafts(folder):
    for path in folder.glob(".*"):
        with suppress(FileNotFoundError):
            yield path.stat().st_size
