"""Readers look at the clock as they go. Here it is a count of the looks, so nothing is timed."""

import itertools
import json
from types import SimpleNamespace

import openpyxl
import pytest

from frlp_matching.instance_files import read_instance
from frlp_models.base import budget
from frlp_models.base.errors import OutOfTime
from frlp_models.io.function_tables import read_functions
from frlp_models.io.json_files import read_json

LOOKS = 200


@pytest.fixture(autouse=True)
def counting_clock(monkeypatch):
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=itertools.count().__next__))


@pytest.fixture
def files(tmp_path):
    """Each is long, and ends in a fault that a reader in time never meets."""
    rows = [["x", "h"], *([i / 1000, 0] for i in range(1000)), ['"', "a", "b"]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "h.xlsx")
    (tmp_path / "h.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    (tmp_path / "i.csv").write_text("name,arrival,deadline,neighbours\n" + "a,0,1\n" * 999 + '"')
    vertices = [{"name": "a" * 20_000, "arrival": 0, "deadline": 1}] * 4 * LOOKS
    (tmp_path / "i.json").write_text(json.dumps({"vertices": vertices})[:-1])
    return tmp_path


def test_each_reader_stops(files):
    for read, name in [
        (read_functions, "h.csv"),
        (read_functions, "h.xlsx"),
        (read_instance, "i.csv"),
        (read_instance, "i.json"),
        (read_json, "i.json"),
    ]:
        with pytest.raises(OutOfTime):
            read(files / name, budget=budget.Budget(LOOKS))


def test_commands_pass_their_limit_on(cli, files, cases):
    for command in [
        ["certify", "eager-water-filling", "--functions", "h.csv"],
        ["simulate", "eager-water-filling", cases / "path.csv", "--functions", "h.csv"],
        ["simulate", "water-filling", cases / "path.csv", "--functions", "h.csv"],
        ["simulate", "ranking", "i.csv"],
        ["plot", "h.csv", "-o", "h.svg"],
        ["export", "h.csv", "-o", "out.csv"],
    ]:
        assert cli(*command, "--time-limit", LOOKS).code == 3
        assert cli(*command).code == 2
