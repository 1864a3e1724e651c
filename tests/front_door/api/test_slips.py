"""Slips in the calls and the commands work with their plain meaning, or say what to write."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import frlp
from frlp import InputError, Model

SOURCE = "from frlp import Model\nm = Model('m')\nm.maximize(m.scalar('r', (0, 1)))\n"


@pytest.mark.long
def test_the_slips_of_a_notebook(cases, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(cases / "mistakes" / "notebook-slips.py"))
    said = dict(line.split(" -> ") for line in capsys.readouterr().out.splitlines())
    assert "write its name, 'c'" in said["sweep over={c: ...}"]
    assert "write its name, 'c'" in said["parameters={c: ...}"]
    assert said["functions={g: ...}"].startswith('proved: "m with g(y) = y"')
    assert said["verify(result)"].startswith("proved: m")
    assert "functions={'f': found}" in said["found function in a model"]
    assert said["new objective in a copy"] == "None"
    assert "change a copy" in said["changed result"]
    assert said["float key"].startswith("('proved', True, proved: m")


@pytest.fixture(scope="module")
def names():
    model = Model("m")
    g, r, p = model.function("g", bounds=(0, 1)), model.scalar("r"), model.point("p")
    model.require("cap", g(p) <= p)
    model.require("gain", r <= g(1) / 2)
    model.maximize(r, worst_case=False)
    return {**vars(frlp), **locals(), "result": frlp.certify(model, 1)}


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        ("certify(model, timeout=5)", "write time_limit="),
        ("certify(model, parameters=[('c', 3)])", 'as in {"c": 2}'),
        ("certify(model, functions={'g': p})", "lambda y:"),
        ("certify(result)", "a Result is not a Model"),
        ("verify(model)", "frlp.certify makes one"),
        ("verify(certify(model, 1, ratio=2))", "no certificate to verify"),
        ("report(result)", "report takes source, path"),
        ("export(result)", "export takes source, path"),
        ("result.status", "upper and verdict"),
        ("solve(model, 1).lower", "objective"),
        ("result.plot()", "the function frlp.plot"),
        ("model.minimize(r)", "a variant from model.copy"),
    ],
)
def test_a_slip_in_a_call_teaches(names, slip, advice):
    with pytest.raises(InputError, match=advice):
        eval(slip, names)


def test_an_unknown_stands_for_its_name(names):
    result, g, r = names["result"], names["g"], names["r"]
    assert (result.functions[g], result.scalars[r]) == (result.functions["g"], result.scalars["r"])
    with pytest.raises(KeyError):
        result.functions[frlp.derivative(g)]
    given = frlp.certify(names["model"], functions={g: lambda y: np.square(y) / 2})
    assert 0.2499 < given.lower <= 0.25


def test_a_variant_takes_one_new_objective(names):
    variant = names["model"].copy("variant")
    variant.minimize(-names["g"](0.5))
    assert (frlp.solve(variant, 2).objective, frlp.solve(names["model"], 2).objective) == (
        -0.5,
        0.5,
    )
    with pytest.raises(InputError, match="already has an objective"):
        variant.satisfy()


def test_a_type_error_from_within_a_call_is_not_taken_for_a_wrong_call():
    with pytest.raises(TypeError, match="has no len"):
        frlp.integral(lambda y: len(3), 0, 1)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("m.py", "write `frlp certify m.py`"),
        ("prove m.py", "write `frlp certify MODEL`"),
        ("certify m.py --n 2", "write -n"),
        ("certify m.py --timeout 2", "write --time-limit"),
        ("certify m.py 2", "`frlp certify -h`"),
        ("certify m", "did you mean m.py?"),
        ("certify m.py", "end it with `model = m`"),
        ("verify m.py", "`frlp certify m.py` makes one"),
        ("certify a.lp", "use `frlp bound`"),
    ],
)
def test_a_slip_on_the_command_line_teaches(cli, line, advice):
    Path("m.py").write_text(SOURCE)
    Path("a.lp").write_text("Maximize\n obj: x\nSubject To\n c: 3 x <= 1\nEnd\n")
    run = cli(*line.split())
    assert (run.code, run.err.count("\n")) == (2, 1) and advice in run.err
