"""Every output says just what was proved, and a result stays what it was when it was proved."""

import copy
import dataclasses
import json
import pickle
import re
import runpy
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import Model, integral
from frlp_models.functions.piecewise import PiecewiseLinear
from support.paths import CASES, SAMPLES

WRONG = CASES / "wrong-problem"
TOO_MUCH = re.compile("theorem|all (admissible )?functions|limits th", re.IGNORECASE)


@pytest.fixture(scope="module")
def result():
    return frlp.certify("water-filling", 2)


def capped():
    """Over all functions, the optimum is 4. With g(y) = y it is 1."""
    model = Model("cap")
    g, h, p = *(model.function(name, bounds=(0, 10)) for name in "gh"), model.point("p")
    model.require("cap", g(p) <= 2)
    model.require("below", h(p) <= g(p))
    model.maximize(integral(g, 0, 1) + integral(h, 0, 1))
    return model


def test_a_formula_is_only_a_hard_instance_of_a_worst_case_model(capsys):
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(str(WRONG / "formula-as-theorem.py"), run_name="__main__")
    by_table, by_formula = capsys.readouterr().out.splitlines()
    assert not stop.value.code and by_table.endswith("0.5 <= optimum <= 2")
    assert by_formula.endswith("(what is proved: optimum >= 0.5, for the given formula)")


def test_a_ratio_is_refuted_only_for_the_given_formula():
    result = frlp.certify(capped(), 2, ratio=3, ceiling=True, functions={"g": lambda y: y})
    assert result.verdict == "refuted" and not TOO_MUCH.search(repr(result))


@pytest.mark.long
@pytest.mark.parametrize("worst_case", [False, True])
def test_a_bound_for_a_given_formula_is_not_said_to_hold_for_all_functions(cli, worst_case):
    result = frlp.certify(capped(), 2, ceiling=True, functions={"g": lambda y: y})
    assert result.upper == 1
    # The first release also saved such a bound for a worst-case model.
    Path("c.json").write_text(json.dumps({**result.certificate, "worst_case": worst_case}))
    saved = frlp.verify("c.json")
    assert cli("report", "c.json", "-o", "r.tex").code == 0
    report = Path("r.tex").read_text().replace(r"\newtheorem", "")
    texts = cli("verify", "c.json").out, saved._repr_html_(), frlp.plot(saved).get_suptitle()
    for text in (" ".join(text.split()) for text in (*texts, repr(saved), report)):
        assert "for the given formula" in text and not TOO_MUCH.search(text)
    assert saved.to_json()["model"] == "cap with g(y) = y"


@pytest.mark.parametrize("name", ["coq-rewritten", "coq-auxiliary"])
def test_coq_and_the_terminal_say_that_the_rewriting_is_trusted(cli, name):
    run = cli("export", WRONG / f"{name}.py", "-n", 2, "-o", "L.v")
    heading = " ".join(Path("L.v").read_text().partition("*)")[0].split())
    for text in run.out, heading:
        assert "as frlp rewrote it" in text and "is trusted" in text and "stands for" in text


def test_coq_and_the_terminal_say_that_a_hard_instance_is_no_more(cli):
    assert cli("export", WRONG / "coq-worst-case.py", "-o", "L.v").code == 2
    cli("certify", WRONG / "coq-worst-case.py", "-n", 2, "--ceiling", "-o", "c.json")
    run = cli("export", "c.json", "-o", "L.v")
    assert Path("L.v").read_text().startswith("(** * A hard instance for `growth`")
    for text in run.out, " ".join(Path("L.v").read_text().split()):
        assert "only a hard instance" in text and "not prove the upper bound" in text


@pytest.mark.parametrize(
    ("prove", "title"),
    [
        (lambda: frlp.certify(capped(), 1), "Only one side, a lower bound"),
        (lambda: frlp.bound([1], bounds=[(1, 2)], side="upper"), "Only one side, an upper bound"),
        (lambda: frlp.bound([1], bounds=[(1, 2)]), "Both bounds"),
    ],
)
def test_a_coq_file_names_its_sides(tmp_path, prove, title):
    frlp.export(prove(), tmp_path / "L.v")
    assert (tmp_path / "L.v").read_text().startswith(f"(** * {title}")


def test_coq_is_told_of_a_given_formula(tmp_path):
    result = frlp.certify(capped(), 1, functions={"g": lambda y: y})
    (note,) = frlp.export(result, tmp_path / "L.v")
    assert "given formula" in note and note in " ".join((tmp_path / "L.v").read_text().split())


@pytest.mark.parametrize(
    ("sample", "output"),
    [("lemma-water-filling", "a.csv"), *(("finite-bracket", f"a.{e}") for e in ("lp", "mps"))],
)
def test_export_checks_a_certificate_first(cli, sample, output):
    document = json.loads((SAMPLES / f"{sample}.json").read_text())
    document["claim"]["lower"] = "1000"
    Path("false.json").write_text(json.dumps(document))
    run = cli("export", "false.json", "-o", output)
    assert run.code == 2 and "there is no proof to export" in run.err
    forged = frlp.Result("proved", "m", F(1000), certificate=document)
    with pytest.raises(frlp.InputError, match="there is no proof to export"):
        frlp.export(forged, output)
    assert not Path(output).exists()


@pytest.mark.parametrize(
    "change",
    [
        lambda r: r.functions.update(g=None),
        lambda r: r.scalars.__setitem__("ratio", 1),
        lambda r: r.certificate.pop("claim"),
        lambda r: r.certificate["claim"].__ior__({"lower": "1"}),
        lambda r: r.certificate["functions"]["g"]["values"].reverse(),
        lambda r: r.certificate["statement"]["constraints"][0].clear(),
        lambda r: r.checks[-1].at.clear(),
        lambda r: dataclasses.replace(r, lower=F(1)),
    ],
)
def test_nothing_in_a_result_can_be_changed(result, change):
    for same in result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        with pytest.raises(TypeError, match="cannot be changed"):
            change(same)
        assert same == result


def test_a_result_shares_nothing_with_what_it_was_given():
    values = [F(1, 2), F(1)]
    g = PiecewiseLinear([F(0), F(1)], values)
    proved = frlp.certify("water-filling", functions={"g": g})
    document = json.loads((SAMPLES / "finite-bracket.json").read_text())
    checked = frlp.verify(document)
    values[0] = document["claim"]["lower"] = None
    assert proved.functions["g"].values[0] == F(1, 2) and checked.certificate["claim"]["lower"]


def test_the_parts_of_a_result_can_be_used_and_copied(result):
    assert frlp.verify(result.certificate).lower == result.lower
    assert frlp.certify("water-filling", functions=result.functions).verdict == "proved"
    document = copy.deepcopy(result.certificate)
    assert document == json.loads(json.dumps(result.certificate))
    document["functions"]["g"]["values"].reverse()
    assert frlp.verify(document).verdict == "refuted"
    with pytest.raises(frlp.InputError, match="not an frlp certificate"):
        frlp.verify(result.to_json())


def test_a_sweep_cannot_be_changed(result):
    swept = frlp.sweep("water-filling", [1])
    for same in swept, pickle.loads(pickle.dumps(swept)), copy.deepcopy(swept):
        with pytest.raises(TypeError, match="cannot be changed"):
            same[1] = result
        assert (same, repr(same), same._json_rows()) == (swept, repr(swept), swept._json_rows())


def test_a_notebook_gets_no_command_inside_text():
    """MathJax would print it as it stands. The other commands are known to it, and to KaTeX."""
    model = runpy.run_path(str(CASES / "refused/notebook-names.py"))["model"]
    assert r"{\theta}\text{ }{\le}\text{ }{\tau}" in model._repr_latex_()
    odd = model.scalar("é_50% ~ {比}^|<`")
    model.require("a & b", odd <= 1)
    for latex in model._repr_latex_(), odd._repr_latex_():
        assert not re.search(r"\\text\{[^}]*[\\$%#&_^~]|\\text(?!tt)[a-z]|ensuremath", latex)
