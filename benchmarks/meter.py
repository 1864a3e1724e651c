"""Time and peak memory: of a command, or of each stage of a job that has a process to itself."""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    output: str
    seconds: float  # of processor time
    megabytes: float


def run_command(*command: str | Path) -> Run:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        usage = os.wait4(process.pid, 0)[2]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)
    return Run(output, usage.ru_utime + usage.ru_stime, megabytes)


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


@dataclass
class Meter:
    seconds: dict[str, float] = field(default_factory=dict)
    megabytes: dict[str, float] = field(default_factory=dict)
    value: Any = None

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with suppress(OSError):  # Linux can forget the peak so far; elsewhere it carries over
            Path("/proc/self/clear_refs").write_text("5")
        start = time.perf_counter()
        yield
        self.seconds[name] = time.perf_counter() - start
        self.megabytes[name] = _peak_megabytes()


def measured(job: Callable[..., Any], *arguments: Any) -> Meter:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, job, *arguments).result()


def _run(job: Callable[..., Any], *arguments: Any) -> Meter:
    meter = Meter()
    meter.value = job(meter, *arguments)
    return meter


def _peak_megabytes() -> float:
    with suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 1024)
