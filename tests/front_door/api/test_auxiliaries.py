"""Outputs show the user's own functions and constraints. What frlp added is kept apart."""

import json
from pathlib import Path

import pytest

import frlp
from frlp import Model, infimum, integral, minimum
from frlp._api.saved import open_saved
from support.paths import SAMPLES


def mirrored():
    """frlp adds a function, a scalar, and a point in "price". The optimum is 3/2, at g = 1."""
    model = Model("mirrored")
    g, ratio = model.function("g", bounds=(0.5, 1)), model.scalar("ratio")
    model.require("gain", integral(lambda y: minimum(g(y), g(1 - y)), 0, 1) >= 2 * ratio)
    model.require("price", 1 / g(model.point("p")) <= 3)
    model.maximize(ratio + infimum(g, 0, 1))
    return model


@pytest.fixture(scope="module")
def result():
    return frlp.certify(mirrored(), 2)


def test_a_result_and_its_file_keep_the_auxiliaries_apart(result):
    for found in result, frlp.verify(result.certificate):
        assert (list(found.functions), list(found.scalars)) == (["g"], ["ratio"])
        assert list(found.auxiliaries) == ["least", "least2"]
        assert found.auxiliaries["least2"] <= min(found.functions["g"].values)
    again = frlp.certify(mirrored(), 2, functions=result.functions)
    assert float(again.lower) == pytest.approx(1.5)


def test_a_released_certificate_shows_its_written_lemma(cli):
    document = json.loads((SAMPLES.parent / "v2" / "lemma-rewritten.json").read_text())
    Path("c.json").write_text(json.dumps({**document, "model": "not built in"}))
    written, linear = cli("verify", "c.json").out.split("The checks are of this form")
    assert "max(a(x) - d(z), 0)" in written and "greatest" not in written and "greatest" in linear


def test_a_solution_and_its_file_keep_the_auxiliaries_apart(cli):
    solution = frlp.solve(mirrored(), 2)
    assert (list(solution.functions), list(solution.auxiliaries)) == (["g"], ["least", "least2"])
    solution.save("s.json")
    assert open_saved("s.json") == solution
    document = json.loads(Path("s.json").read_text())
    document["functions"]["least"] = document.pop("auxiliaries")["least"]  # as the first release
    Path("s.json").write_text(json.dumps(document))
    assert list(open_saved("s.json").functions) == ["g", "least"]


def test_tables_and_plots_have_only_the_users_functions(cli, result):
    result.save("c.json")
    assert cli("export", "c.json", "-o", "g.csv").code == 0
    assert Path("g.csv").read_text().startswith("x,g\n")
    (axes,) = frlp.plot(result).axes
    assert (len(axes.lines), axes.get_ylabel()) == (1, "$g(x)$")
    slack = frlp.plot(result, slack=True)
    price = slack.axes[0]
    assert (price.get_title(), price.get_ylabel()) == ("price", "slack")
    lines = " ".join(text.get_text() for text in slack.subfigs[-1].texts)
    assert "“gain” has at least the slack that is shown" in lines
    shown = " ".join([lines, *(axes.get_title() for axes in slack.axes)])
    assert not any(word in shown for word in ("option", "definition", "least2"))


def test_explain_speaks_of_the_users_own_terms():
    explanation = frlp.explain(mirrored(), 4)
    points = {c.name: c.measure.points for c in explanation.constraints}
    assert points == {"gain": (), "price": ("p",)}
    binding = {c.name: c.weight for c in explanation.bounds if c.binds}
    assert binding == pytest.approx(
        {"min(g(y), g(1 - y)) <= 1": 0.5, "inf(g(y), y = 0..1) <= 1": 1}
    )


def test_a_report_has_the_auxiliaries_only_in_the_proof(cli, result):
    frlp.report(result, "r.tex")
    lemma_and_witness, proof = Path("r.tex").read_text().split("The form that is proved")
    assert "The witness" in lemma_and_witness and "least2" not in lemma_and_witness
    assert "least2" in proof and "tests that it has the same optimum" in " ".join(proof.split())


def test_a_certificates_auxiliaries_do_not_hold_its_functions_back(tmp_path):
    """g(x) = x attains 2/3, though the auxiliary on two cells shows less."""
    model = frlp.Model("roots")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("under", g(p) <= p)
    model.maximize(frlp.integral(lambda y: frlp.sqrt(g(y)), 0, 1))
    coarse = frlp.certify(model, 2)
    coarse.save(tmp_path / "coarse.json")
    again = frlp.certify(model, functions=tmp_path / "coarse.json", ratio=0.65)
    assert (again.verdict, coarse.lower < 0.65 <= again.lower < 2 / 3) == ("proved", True)


def test_an_auxiliary_that_falls_short_refutes_nothing():
    model = frlp.Model("roots")
    g = model.function("g", bounds=(0, 1))
    model.maximize(frlp.integral(lambda y: frlp.sqrt(g(y)), 0, 1))
    (name,) = frlp.certify(model, 2).auxiliaries
    given = {"g": ([0, 1], [1, 1]), name: ([0, 1], [0, 0])}
    assert frlp.certify(model, functions=given, ratio=0.5).verdict == "undecided"
