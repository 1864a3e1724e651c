"""What a notebook shows, and `plot`, `report` and `export` from Python."""

import hashlib
import os
import sys
import types
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas
import pytest

import frlp
from frlp import Model
from frlp._api import progress
from front_door.reports.hostile_model import model as hostile
from support.paths import ROOT, SAMPLES

GREEDY = ROOT / "examples/gallery/continuous_greedy.py"


@pytest.fixture(scope="module")
def result():
    return frlp.certify("water-filling", 30)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.long
def test_the_example_notebook_runs_and_shows_pictures():
    import nbclient
    import nbformat
    from traitlets.config import Config

    notebook = nbformat.read(ROOT / "examples/ski_advice.ipynb", as_version=4)
    over_files = Config({"KernelManager": {"transport": "ipc"}})
    nbclient.NotebookClient(notebook, timeout=300, config=over_files).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.output_type == "stream"] == []
    shown = [output.data for output in outputs]
    assert sum("image/png" in data for data in shown) == 1
    assert sum("<img" in data.get("text/html", "") for data in shown) == 3
    assert "True" in [data["text/plain"] for data in shown]
    assert max(len(data["text/plain"]) for data in shown) < 1000


def test_each_result_prints_in_one_line(result):
    assert repr(result).startswith("proved: water-filling, optimum >= 0.585")
    assert "31 knots" in repr(result.functions) and len(repr(result.functions)) < 100
    assert repr(frlp.solve("water-filling", 2)).endswith("not a proof")
    assert repr(frlp.bound([1], bounds=[(1, 2)])).endswith("1 <= optimum <= 1")
    short = frlp.certify("water-filling", 2, ratio=0.6)
    assert repr(short).startswith("undecided: ") and "<img" not in short._repr_html_()


@pytest.mark.long
def test_names_stay_text_in_a_notebook():
    for value in frlp.certify(hostile, 2), frlp.explain(hostile, 2):
        page = value._repr_html_()
        assert "&lt;i&gt;" in page and "<i>" not in page and "<script" not in page
        assert page.count("$") == page.count("<code>$</code>") > 0


def test_long_work_shows_a_line_that_is_then_cleared(monkeypatch):
    shown = []

    def display(content, raw, display_id=False):
        shown.append(content["text/plain"])
        return types.SimpleNamespace(update=display)

    kernel = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(display=display))
    monkeypatch.setattr(progress, "_QUIET", 1e9)
    frlp.sweep("water-filling", [2])
    assert shown == []
    monkeypatch.setattr(progress, "_QUIET", 0)
    frlp.sweep("water-filling", [2])
    assert "row 1 of 1: solving" in shown[0] and shown[-1] == ""


@pytest.mark.long
def test_a_result_is_drawn_as_its_file_is(result):
    result.save("c.json")
    for source in result, Path("c.json"):
        figure = frlp.plot(source)
        assert list(figure.axes[0].lines[0].get_ydata()) == list(
            map(float, result.functions["g"].values)
        )
        assert "proved: optimum ≥ 0.585" in figure.get_suptitle()


@pytest.mark.long
def test_atoms_are_drawn_apart_from_the_density():
    density, atoms = frlp.plot(frlp.explain(ROOT / "examples/models/ski_rental.py", 60)).axes
    assert (density.get_ylabel(), atoms.get_ylabel()) == ("density", "weight of an atom")
    assert atoms.lines[0].get_xydata().tolist() == [[1, pytest.approx(0.582, abs=0.01)]]
    assert density.get_ylim()[1] < 2  # the atom would be a spike of height 10


@pytest.mark.long
def test_a_worst_case_model_is_drawn_and_exported_with_its_hard_instance():
    assert frlp.plot(GREEDY, n=4).axes[0].get_ylabel() == "$F(x)$"
    frlp.export(GREEDY, "F.csv", n=4)
    assert Path("F.csv").read_text().startswith("x,F\n")


@pytest.mark.long
def test_a_theorem_with_no_functions_has_a_report_and_weights_to_draw():
    theorem = frlp.certify(GREEDY, 4)
    assert not theorem.functions and "The theorem (lower bound)" in theorem._repr_html_()
    assert frlp.report(theorem, "r.md") == ["r-certificate.json", "r.md"]
    text = Path("r.md").read_text(encoding="utf-8")
    assert "The lower bound is the theorem" in text and "witness" not in text
    with pytest.raises(frlp.InputError, match="holds no functions"):
        frlp.plot(theorem)


def test_the_report_of_a_result_names_the_file_beside_it(result):
    frlp.report(result, "r.tex")
    digest = hashlib.sha256(Path("r-certificate.json").read_bytes()).hexdigest()
    assert digest in "".join(Path("r.tex").read_text().replace(r"\hspace{0pt}", "").split())
    assert frlp.verify("r-certificate.json").lower == result.lower


def test_a_result_that_was_altered_gets_no_report(result):
    claim = {"lower": "3/5", "upper": None}
    forged = frlp.Result("proved", "m", F(3, 5), certificate={**result.certificate, "claim": claim})
    with pytest.raises(frlp.InputError, match="no proof to report"):
        frlp.report(forged, "r.tex")
    assert os.listdir() == []


@pytest.mark.parametrize(
    "use", [frlp.plot, lambda r: frlp.report(r, "r.md"), lambda r: frlp.export(r, "r.csv")]
)
def test_what_was_not_proved_raises_and_writes_nothing(use):
    with pytest.raises(frlp.Undecided, match="reach only"):
        use(frlp.certify("water-filling", 2, ratio=0.6))
    with pytest.raises(frlp.InputError, match="there is no proof"):
        use(frlp.certify("water-filling", functions={"g": ([0, 1], [1, 0])}))
    assert os.listdir() == []


def test_export_writes_what_the_command_does(cli, result):
    result.save("c.json")
    finite = SAMPLES / "finite-bracket.json"
    for source, path, name in (result, "c.json", "a.csv"), (frlp.verify(finite), finite, "a.mps"):
        frlp.export(source, name)
        assert cli("export", path, "-o", f"b{name}").code == 0
        assert Path(name).read_bytes() == Path(f"b{name}").read_bytes()
    with pytest.raises(frlp.InputError, match="holds functions, not an LP"):
        frlp.export(result, "a.lp")
    with pytest.raises(frlp.InputError, match="apply to a model"):
        frlp.export(result, "a.csv", n=4)


def test_a_plain_table_loads_and_says_whether_it_is_exact(cli):
    Path("t.csv").write_text("x,f,g\n0,0,1\n1/4,1/8,\n1,1,0\n")
    assert "is exact" in cli("export", "t.csv", "--plain", "-o", "p.csv").out
    assert np.loadtxt("p.csv", delimiter=",", skiprows=1)[1].tolist() == [0.25, 0.125, 0.75]
    Path("t.csv").write_text("x,y,h,g\n0,,,-1/3\n1,,,1\n0,0,0,\n0,1,1,\n1,0,2,\n1,1,3,\n")
    assert "not exact: 2 of its" in cli("export", "t.csv", "--plain", "-o", "p.csv").out
    table = pandas.read_csv("p.csv")
    assert list(table.h) == [0, 1, 2, 3] and list(table.g) == pytest.approx([-1 / 3, -1 / 3, 1, 1])
    assert cli("export", "lemma-4.4", "--plain", "-o", "p.lp").code == 2


def test_a_variant_leaves_its_original_alone():
    model = Model("original")
    share = model.scalar("share")
    model.require("half", 2 * share <= 1)
    model.require("all", share <= 1)
    model.maximize(share)
    before, variant = str(model), model.copy("variant")
    variant.require("half", 4 * share <= variant.parameter("c", 3), replace=True)
    assert frlp.certify(variant).lower == F(3, 4)
    assert [c.name for c in frlp.explain(variant).constraints] == ["half", "all"]
    for change, cause in [
        (lambda: variant.require("half", share <= 0), "stated twice"),
        (lambda: variant.require("other", share <= 0, replace=True), "has no constraint"),
        (lambda: variant.drop("half", "other"), "has no constraint"),
        (lambda: variant.require("half", share / 0 <= 0, replace=True), "division by zero"),
    ]:
        with pytest.raises(frlp.InputError, match=cause):
            change()
    assert frlp.certify(variant).lower == F(3, 4)
    variant.drop("half")
    assert frlp.certify(variant).lower == 1
    assert str(model) == before and frlp.certify(model).lower == F(1, 2)
