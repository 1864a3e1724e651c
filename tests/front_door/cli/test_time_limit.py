"""Reading obeys the time limit. The clock is the work that is done, so nothing here is timed."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import frlp
from frlp_models.algebra import forms
from frlp_models.base import budget

PRODUCTS_IN_A_SECOND = 1000
SLOW_MODEL = """
from frlp import Model
model = Model("slow")
a, b, c = model.points("a", "b", "c")
k, ratio = model.parameter("k", {power}), model.scalar("ratio")
model.require("slow", (1 + a + b + c) ** k >= ratio)
model.maximize(ratio)
"""


@pytest.fixture(autouse=True)
def work_as_the_clock(monkeypatch):
    """Multiplying two terms takes a millisecond, and nothing else takes any time."""
    product, products = forms._product, []

    def counted(*terms):
        products.append(terms)
        return product(*terms)

    clock = SimpleNamespace(monotonic=lambda: len(products) / PRODUCTS_IN_A_SECOND)
    monkeypatch.setattr(forms, "_product", counted)
    monkeypatch.setattr(budget, "time", clock)
    yield
    assert 1 <= clock.monotonic() < 1.5


@pytest.fixture
def slow(cases):
    return cases / "certificates" / "slow-to-read.json"


@pytest.mark.parametrize(
    "line",
    [
        "verify SLOW",
        "report SLOW -o out.md",
        "plot SLOW -o out.svg",
        "plot SLOW -o out.svg --no-verify",
        "export SLOW -o out.csv",
        "export SLOW -o out.lp",
        "certify water-filling --functions SLOW",
        "simulate water-filling INSTANCE --functions SLOW",
        "certify slow.py",
        "certify quick.py --set k=24",
        "solve slow.py",
        "sweep slow.py -o out.csv",
        "plot slow.py -o out.svg",
        "export slow.py -o out.lp",
    ],
)
def test_a_command_stops_while_it_reads(cli, cases, slow, line):
    Path("slow.py").write_text(SLOW_MODEL.format(power=24))
    Path("quick.py").write_text(SLOW_MODEL.format(power=1))
    files = {"SLOW": slow, "INSTANCE": cases / "path.json"}
    run = cli(*(files.get(word, word) for word in line.split()), "--time-limit", 1)
    assert run.code == 3
    assert "the time limit was reached" in run.out + run.err
    assert sorted(path.name for path in Path().iterdir()) == ["quick.py", "slow.py"]


@pytest.mark.parametrize(
    ("command", "key"), [("certify", "certificate"), ("solve", "objective"), ("sweep", "rows")]
)
def test_a_script_still_gets_its_json(cli, command, key):
    Path("slow.py").write_text(SLOW_MODEL.format(power=24))
    answer = cli(command, "slow.py", "--time-limit", 1, "--json").json
    assert answer["verdict"] == "undecided"
    assert key in answer


def test_verify_answers_for_each_file(cli, slow):
    answer = cli("verify", slow, slow, "--time-limit", 1, "--json").json
    assert [(r["file"], r["verdict"]) for r in answer["results"]] == [(str(slow), "undecided")] * 2


@pytest.mark.parametrize("function", ["verify", "certify", "sweep"])
def test_the_python_api_is_undecided_and_leaves_no_limit_behind(function, slow, tmp_path):
    model = tmp_path / "slow.py"
    model.write_text(SLOW_MODEL.format(power=24))
    calls = {
        "verify": lambda: frlp.verify(slow, time_limit=1),
        "certify": lambda: frlp.certify(model, time_limit=1),
        "sweep": lambda: frlp.sweep(model, [2], time_limit=1)[2],
    }
    result = calls[function]()
    assert (result.verdict, "while reading" in result.reason) == ("undecided", True)
    assert forms.Form.number(2).as_fraction() == 2
