"""What a release has saved opens, whole, in every later one. Samples are never regenerated."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp_certify import standalone

SAMPLES = Path(__file__).parents[1] / "samples" / "v1"
LEMMAS = sorted(SAMPLES.parent.glob("v*/lemma-*.json"))


def test_every_built_in_has_a_sample(cli):
    sampled = {json.loads(path.read_text())["model"] for path in LEMMAS}
    assert {model["name"] for model in cli("models", "--json").json["models"]} <= sampled


def with_length(path):
    """The quick run makes many files of the newest version itself."""
    marks = [pytest.mark.long] if path.parent.name == "v3" else []
    return pytest.param(path, id=path.stem, marks=marks)


@pytest.mark.parametrize("path", [with_length(path) for path in LEMMAS])
def test_a_certificate_still_verifies_and_loses_nothing(path, tmp_path):
    result = frlp.verify(path)
    assert result.verdict == "proved"
    saved = json.loads(path.read_text())
    # It is written anew in the newest version, with the hints of this check.
    anew = {"version": 3, "hints": None}
    assert standalone.main([str(path)]) == 0
    if "written" in saved:  # that becomes the statement, and the checkers test its rewrites
        saved |= {"statement": saved.pop("written"), "rewrites": result.certificate["rewrites"]}
        result.save(tmp_path / "anew.json")
        assert standalone.main([str(tmp_path / "anew.json")]) == 0
    assert {**result.certificate, **anew} == saved | anew


@pytest.mark.parametrize(
    ("name", "optimum"), [("indexed-lp", F(13, 30)), ("indexed-endless", F(5, 2))]
)
def test_an_lp_with_indices_still_verifies_and_loses_nothing(name, optimum):
    path = SAMPLES.parent / "v3" / f"{name}.json"
    result = frlp.verify(path)
    assert (result.verdict, result.lower, result.upper) == ("proved", optimum, optimum)
    assert standalone.main([str(path)]) == 0
    assert result.certificate == json.loads(path.read_text())


def test_a_solution_still_opens(cli):
    assert cli("export", SAMPLES / "solution.json", "-o", "s.csv").code == 0
    saved = json.loads((SAMPLES / "solution.json").read_text())["functions"]["h"]["values"]
    rows = Path("s.csv").read_text().splitlines()[1:]
    assert [float(F(row.split(",")[1])) for row in rows] == saved


@pytest.mark.parametrize("name", ["instance.json", "instance.csv"])
def test_an_instance_still_opens(name):
    assert frlp.simulate("water-filling", SAMPLES / name, exact=True).size == F(13, 6)


def test_the_public_names_are_these_and_no_module_hides_one():
    assert {
        *("Expression", "InputError", "Model", "Result", "Simulation", "Solution", "Undecided"),
        *("bound", "certify", "simulate", "solve", "sweep", "to_pulp", "verify"),
        *("derivative", "e", "exp", "integral", "maximum", "minimum"),
        *("explain", "export", "plot", "report"),
        *("infimum", "log", "sqrt", "supremum", "Interrupted", "inf"),
        *("sin", "cos", "pi"),
        *("binomial", "factorial", "integers", "total"),
    } == {name for name in dir(frlp) if not name.startswith("_")}
