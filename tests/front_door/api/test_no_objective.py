"""A statement with no unknown, and a model that asks for any solution."""

import json
import re
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, exp, integral
from frlp_certify import standalone
from independent.slack import Slack
from support.paths import CASES


def statement(relation):
    model = Model("claim")
    model.require("holds", relation(model.point("p")))
    return model


def gain(ratio):
    model = Model("gain")
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("full", integral(g, 0, p) + 1 - g(p) >= ratio)
    model.require("total", integral(g, 0, 1) >= ratio)
    return model


def any_gain(ratio):
    model = gain(ratio)
    model.satisfy()
    return model


def standalone_code(certificate):
    Path("it.json").write_text(json.dumps(certificate))
    return standalone.main(["it.json"])


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_statement_is_proved_and_claims_no_number():
    result = frlp.certify(statement(lambda p: exp(p) >= 1 + p))
    assert repr(result) == "proved: claim, every constraint is met"
    assert (result.lower, result.upper) == (None, None)
    assert result.certificate["statement"]["objective"] is None
    assert standalone_code(result.certificate) == 0
    assert frlp.verify("it.json").certificate == result.certificate


@pytest.mark.long
def test_a_statement_in_five_points():
    result = frlp.certify(CASES / "formulas" / "no-objective.py")
    assert (result.verdict, standalone_code(result.certificate)) == ("proved", 0)


def test_a_false_statement_is_refuted_at_an_exact_point():
    failure = frlp.certify(statement(lambda p: (3 * p - 1) ** 2 >= F(1, 10**6))).counterexample
    assert (3 * failure.at["p"] - 1) ** 2 < F(1, 10**6)
    certificate = json.loads(json.dumps(frlp.certify(statement(lambda p: p >= 0)).certificate))
    certificate["statement"]["constraints"][0]["right"] = "1/1000"
    assert standalone_code(certificate) == 1
    assert frlp.verify("it.json").verdict == "refuted"


def test_any_solution_will_do():
    result = frlp.certify(any_gain(F(3, 5)), n=4)
    for constraint in result.certificate["statement"]["constraints"]:
        slack = Slack(result.certificate, constraint)
        assert all(slack.exact({"p": F(k, 7)}) >= 0 for k in range(8))
    assert standalone_code(result.certificate) == 0
    assert frlp.certify(any_gain(F(2, 3)), n=4).verdict == "undecided"
    assert frlp.certify(any_gain(F(3, 5)), functions={"g": ([0, 1], [0, 1])}).verdict == "refuted"


@pytest.mark.long
def test_a_general_lemma_needs_no_objective_either():
    def waves(factor):
        model = Model("waves")
        p, q = model.points("p", "q")
        model.require("holds", frlp.cos(p * q) >= factor)
        return model

    result = frlp.certify(waves(F(1, 2)))
    assert result.certificate["proof"]["enclosed"] == ["holds"]
    assert standalone_code(result.certificate) == 0
    assert frlp.certify(waves(F(3, 5))).verdict == "refuted"

    model = Model("product")
    g, (p, q) = model.function("g", bounds=(0, 1)), model.points("p", "q")
    model.require("above", g(p) * frlp.cos(p * q) >= p / 4)
    model.require("small", integral(g, 0, 1) <= F(3, 4))
    model.satisfy()
    assert standalone_code(frlp.certify(model, n=2).certificate) == 0


def test_a_bound_with_no_objective_is_malformed():
    certificate = frlp.certify(statement(lambda p: p >= 0)).certificate
    assert standalone_code(certificate | {"claim": {"lower": "1", "upper": None}}) == 2
    with pytest.raises(InputError, match="has no objective"):
        frlp.verify("it.json")


def test_a_forgotten_objective_and_a_second_aim_are_errors():
    for model in gain(0), Model("empty"):
        with pytest.raises(InputError, match="has no objective"):
            frlp.certify(model)
    with pytest.raises(InputError, match="already asks for any solution"):
        any_gain(0).maximize(1)


@pytest.mark.parametrize(
    "act",
    [
        frlp.solve,
        frlp.explain,
        frlp.to_pulp,
        lambda model: frlp.sweep(model, [2, 4]),
        lambda model: frlp.export(model, "it.v"),
        lambda model: frlp.certify(model, ratio=0),
        lambda model: frlp.certify(model, ceiling=True),
        lambda model: frlp.certify(model, gap=1),
        lambda model: frlp.certify(model, short=True),
    ],
)
def test_what_is_about_an_optimum_is_refused(act):
    with pytest.raises(InputError, match="needs an objective"):
        act(any_gain(0))


@pytest.mark.long
@pytest.mark.parametrize("model", [statement(lambda p: exp(p) >= p), any_gain(F(3, 5))])
def test_nothing_speaks_of_an_optimum(model, cli, capsys):
    result = frlp.certify(model, n=4)
    standalone_code(result.certificate)
    frlp.report("it.json", "it.tex")
    figure = frlp.plot(result, slack=True)
    texts = [capsys.readouterr().out, cli("verify", "it.json").out, Path("it.tex").read_text()]
    texts += [str(model), model.latex(), figure.get_suptitle()]
    assert all("constraint" in text for text in texts)
    assert not re.search("optimum|maximize|(lower|upper|claimed) bound", " ".join(texts))
