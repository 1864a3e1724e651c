"""`explain`, against duals that are known, and against solving the changed model."""

import json
import math
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import Model, integral, minimum
from support.natural_models import natural_model
from support.paths import ROOT, SAMPLES

SKI = ROOT / "examples/models/ski_rental.py"
EPSILON = F(1, 10**5)


def by_name(explanation):
    found = explanation.to_json()
    return {entry["name"]: entry for entry in found["constraints"] + found["bounds"]}


def secretaries(loose=None):
    """As cases/models/two-secretaries.py, with a constraint that holds nothing back."""
    model = Model("secretaries")
    x, both = model.point("x"), (1, 2)
    q = {(j, k): model.function(f"q{j}{k}", bounds=(0, None)) for j in both for k in both}
    used = {j: sum(integral(q[j, k], 0, x) for k in both) for j in both} | {3: 1}
    for j, k in q:
        room = EPSILON * (loose == f"{j}{k}")
        model.require(f"{j}{k}", x * q[j, k](x) <= used[j + 1] - used[j] + room)
    model.require("idle", x * q[1, 1](x) <= 2 * x + 50 * x**2)

    def score(j):
        return integral(lambda y: y * (2 - y) * q[j, 1](y) + y**2 * q[j, 2](y), 0, 1)

    model.maximize(score(1) + score(2))
    return model


def test_all_four_quotas_bind(cli):
    run = cli("explain", ROOT / "examples/gallery/two_secretaries.py", "-n", 80, "--json")
    assert run.code == 0 and [c["binds"] for c in run.json["constraints"]] == [True] * 4
    # Each binds from the time at which the best rule starts to take such a candidate.
    starts = [c["density"]["within"]["x"][0][0] for c in run.json["constraints"]]
    assert starts == pytest.approx([0.347, 2 / 3, 0.227, 0.517], abs=0.02)


@pytest.mark.long
def test_loosening_moves_the_optimum_by_the_weight_and_dropping_an_idle_one_does_not():
    base = frlp.solve(secretaries(), 20).objective
    *quotas, idle = frlp.explain(secretaries(), 20).constraints
    for quota in quotas:
        gain = frlp.solve(secretaries(quota.name), 20).objective - base
        assert gain == pytest.approx(float(EPSILON) * quota.weight, rel=0.01)
    assert (idle.binds, idle.weight) == (False, 0)  # though it reads 0 ≥ 0 at x = 0
    fewer = secretaries().copy("fewer")
    fewer.drop("idle")
    assert frlp.solve(fewer, 20).objective == pytest.approx(base, abs=1e-9)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_a_seeded_model_keeps_its_optimum_without_the_constraints_that_do_not_bind(seed):
    model = natural_model(seed)
    explanation = frlp.explain(model, 12)
    fewer = model.copy("fewer")
    fewer.drop(*(c.name for c in explanation.constraints if not c.binds))
    assert frlp.explain(fewer, 12).objective == pytest.approx(explanation.objective, abs=1e-5)


def test_the_adversary_of_ski_rental_has_a_density_and_an_atom():
    """The dual is e^(1 − t)/(e − 1) on (0, 1), and 1/(e − 1) at 1. At t = 0 it reads 0 ≥ 0."""
    found = by_name(frlp.explain(SKI))
    season = found["the snow melts at t"]
    (atom,) = season["atoms"]
    assert atom == {"at": {"t": 1}, "weight": pytest.approx(1 / (math.e - 1), abs=0.005)}
    assert season["density"]["weight"] == pytest.approx(1, abs=0.005)
    assert season["density"]["within"]["t"][0][0] > 0
    assert found["it is a density"]["weight"] == pytest.approx(math.e / (math.e - 1), abs=1e-4)
    assert not found["density <= 4"]["binds"]


@pytest.mark.parametrize(
    ("shape", "objective", "name", "weight"),
    [
        ({"slope": (None, 0.5)}, lambda g: g(1) - g(0), "slope of g <= 1/2", 1),
        ({"monotone": "nondecreasing"}, lambda g: g(0.25) - g(0.75), "g is nondecreasing", 1 / 2),
        ({"monotone": "decreasing"}, lambda g: g(1) - g(0.75), "g is nonincreasing", 1 / 4),
        ({"convex": True}, lambda g: 2 * g(0.5) - g(0) - g(1), "g is convex", 1 / 4),
        ({"concave": True}, lambda g: g(0) + g(1) - 2 * g(0.5), "g is concave", 1 / 4),
        ({}, lambda g: integral(g, 0, 0.5), "g <= 1", 1 / 2),
        (
            {"arity": 2, "slope": (None, (0, 0.5))},
            lambda g: g(0, 1) - g(0, 0),
            "slope of g in y <= 1/2",
            1,
        ),
    ],
)
def test_a_declared_bound_or_shape_has_its_weight(shape, objective, name, weight):
    model = Model("shape")
    model.maximize(objective(model.function("g", **{"bounds": (0, 1), **shape})))
    binding = {b.name: b.weight for b in frlp.explain(model, 8).bounds if b.binds}
    assert binding == {name: pytest.approx(weight)}


def test_a_point_that_an_option_lacks_is_left_out_of_its_atom():
    model = Model("options")
    ratio, (p, q) = model.scalar("ratio"), model.points("p", "q")
    model.require("least", minimum(1 + (p - 0.25) ** 2, 2 + q) >= ratio)
    model.maximize(ratio)
    assert by_name(frlp.explain(model, 8))["least"]["atoms"] == [{"at": {"p": 0.25}, "weight": 1}]


def test_a_weight_that_grows_with_the_grid_is_flagged_and_a_worst_case_is_worded_so(cli):
    run = cli("explain", ROOT / "examples/gallery/continuous_greedy.py", "-n", 32)
    assert "has not settled" in run.out and "The theorem rests on" in run.out
    assert "holds the optimum up" in run.out and "prove nothing" in run.out


def test_a_bound_that_only_the_grid_leans_on_does_not_bind():
    """The best f is p², which touches each bound at one point and would not miss either."""
    model = Model("parabola")
    f, p = model.function("f", monotone="nondecreasing", bounds=(0, 1)), model.point("p")
    model.require("below", f(p) <= p * p)
    model.maximize(integral(lambda x: frlp.exp(x) * f(x), 0, 1))
    explanation = frlp.explain(model)
    assert [condition.name for condition in explanation.shown] == ["below"]
    assert explanation.constraints[0].weight == pytest.approx(math.e - 1, abs=0.01)
    assert not explanation.notes


def test_a_light_atom_still_binds():
    model = Model("light")
    f, p = model.function("f", monotone="nondecreasing", bounds=(0, 1)), model.point("p")
    model.require("below", f(p) <= p)
    model.maximize(integral(f, F(1, 2), 1) - f(0) / 1000)
    assert by_name(frlp.explain(model))["f >= 0"]["weight"] == pytest.approx(0.001)


def test_an_optimum_that_has_not_settled_is_flagged():
    """The optimum is 4/9, and even tangents over so wide a range come near it slowly."""
    model = Model("inverse")
    f = model.function("f", bounds=(0.01, 2))
    model.require("budget", integral(f, 0, 1) <= 1)
    model.minimize(integral(lambda x: x / f(x), 0, 1))
    explanation = frlp.explain(model, 40)
    assert explanation.objective < 0.43
    assert "The optimum is" in explanation.notes[0]
    assert explanation.opening().endswith("on a grid that is too coarse (not proved)")
    assert (explanation.to_json()["proved"], explanation.to_json()["settled"]) == (False, False)


def test_a_model_its_result_and_its_certificate_get_one_answer(cli):
    result = frlp.certify("online-bipartite", 2)
    result.save("c.json")
    answer = frlp.explain("online-bipartite", 20).to_json()
    assert frlp.explain(result, 20).to_json() == answer
    assert cli("explain", "c.json", "-n", 20, "--json").json == answer
    assert answer["constraints"][0]["weight"] == pytest.approx(1 / math.e, abs=1e-3)


def test_no_optimum_is_undecided_with_the_reason(cli):
    arguments = ROOT / "examples/gallery/ski_advice.py", "--set", "robustness=1", "-n", 8
    run = cli("explain", *arguments, "--json")
    assert run.code == 3 and "seems infeasible" in run.json["reason"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([SAMPLES / "solution.json"], "explain its model"),
        ([SAMPLES / "finite-bracket.json"], "finite LP"),
        ([SAMPLES / "lemma-bracket.json", "--set", "c=1"], "are fixed"),
        (["borrowed.json"], "is not that built-in lemma"),
        (["lemma-4.4", "-n", 0], "whole number"),
    ],
)
def test_bad_requests(cli, arguments, cause):
    document = json.loads((SAMPLES / "lemma-water-filling.json").read_text())
    Path("borrowed.json").write_text(json.dumps({**document, "model": "ranking"}))
    run = cli("explain", *arguments)
    assert (run.code, run.out) == (2, "") and cause in run.err
