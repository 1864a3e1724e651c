import gc
import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from frlp._cli import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_configure():
    """At Python's own rate, the search for garbage takes much of the time to read the tests."""
    gc.set_threshold(50_000)


def pytest_collection_finish():
    """Each full collection of garbage would spend a second on the tests' own objects."""
    gc.freeze()


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cases():
    return Path(__file__).parent / "cases"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        code = run([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return invoke
