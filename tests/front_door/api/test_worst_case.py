"""Models whose functions are a hard instance, and the built-in facility-location among them."""

import runpy
from fractions import Fraction as F
from itertools import product
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, integral
from frlp_models.lemmas.catalogue import built_in
from frlp_models.syntax import nodes
from support.paths import ROOT

SOURCE = """
from frlp import Model, integral
model = Model("hard")
g, p = model.function("g", bounds=(0, 1)), model.point("p")
model.require("under", g(p) <= p)
model.maximize(integral(g, 0, 1), worst_case=True)
"""


def hard(sense):
    """The optimum is 1/2 for a maximum, and -1/2 for a minimum."""
    model, sign = Model("hard"), 1 if sense == "maximize" else -1
    g, p = model.function("g", bounds=(0, 1)), model.point("p")
    model.require("under", g(p) <= p)
    getattr(model, sense)(sign * integral(g, 0, 1), worst_case=True)
    return model, sign


@pytest.mark.parametrize("sense", ["maximize", "minimize"])
@pytest.mark.long
def test_the_bound_over_all_functions_is_the_default_and_the_ratio_is_about_it(sense):
    model, sign = hard(sense)
    result = frlp.certify(model, 4)
    assert (result.upper, result.lower)[::sign] == (sign * F(1, 2), None)
    both = frlp.certify(model, 1, ceiling=True)
    assert (both.lower, both.upper) == (sign * F(1, 2),) * 2
    narrowed = frlp.certify(model, 1, gap=1)
    assert narrowed.lower == narrowed.upper
    verdicts = [
        frlp.certify(model, 1, ratio=ratio, ceiling=ceiling).verdict
        for ratio in (sign * 0.6, sign * 0.4, sign * (1 - 1 / frlp.e), sign / frlp.e)
        for ceiling in (False, True)
    ]
    assert verdicts == ["proved", "proved", "undecided", "refuted"] * 2


@pytest.mark.parametrize(("sense", "sign"), [("maximize", 1), ("minimize", -1)])
def test_with_no_functions_the_ratio_is_still_about_all_values(sense, sign):
    model = Model("scalars")
    t = model.scalar("t")
    model.require("cap", sign * t <= 1 + model.point("p"))
    getattr(model, sense)(t, worst_case=True)
    assert frlp.certify(model, 2, ratio=2 * sign, ceiling=True).verdict == "proved"
    assert frlp.certify(model, 2, ratio=0, ceiling=True).verdict == "refuted"
    assert frlp.certify(model, 2, ratio=sign * (1 - frlp.exp(-30))).verdict == "undecided"


def test_given_functions_are_a_hard_instance_and_cannot_prove_a_ratio():
    model, _ = hard("maximize")
    functions = {"g": ([0, 1], [0, F(1, 2)])}
    result = frlp.certify(model, functions=functions)
    assert (result.lower, result.upper) == (F(1, 4), None)
    with pytest.raises(InputError, match="about all functions"):
        frlp.certify(model, functions=functions, ratio=0.3)


def test_output_and_reports_call_it_the_theorem(cli):
    Path("hard.py").write_text(SOURCE)
    certified = cli("certify", "hard.py", "-n", 4, "-o", "c.json").out
    assert cli("report", "c.json", "-o", "r.md").code == 0
    for text in certified, cli("verify", "c.json").out, Path("r.md").read_text(encoding="utf-8"):
        assert "theorem" in text.lower()
        assert "limits th" not in text


def test_the_flag_is_a_flag():
    with pytest.raises(InputError, match="worst_case must be True or False"):
        Model("m").maximize(1, worst_case="no")


def finite_solution(k):
    """The exact optimum of the finite LP, with the rows r(j, j + 1) ≤ a(j), and its point."""
    problem = runpy.run_path(str(ROOT / "tests/cases/pulp/facility_location.py"))["build"](k)
    column = {variable.name: variable for variable in problem.variables()}
    for j in range(1, k):
        problem += column[f"r_{j}_{j + 1}"] <= column[f"a_{j}"], f"budget_{j}"
    result = frlp.bound(problem)
    assert result.lower == result.upper
    return result.lower, {name: F(result.certificate["point"].get(name, 0)) for name in column}


def value_of(tree, unknowns, at, k):
    """Exact for functions that are constant on each of k cells."""

    def inner(node, **more):
        return value_of(node, unknowns, at | more, k)

    match tree:
        case F():
            return tree
        case nodes.Point(name):
            return at[name]
        case nodes.Scalar(name):
            return unknowns[name]
        case nodes.Call(name, arguments):
            return unknowns[name](*map(inner, arguments))
        case nodes.Sum(terms):
            return sum(map(inner, terms))
        case nodes.Negation(operand):
            return -inner(operand)
        case nodes.Maximum(options):
            return max(map(inner, options))
        case nodes.Integral(variable, lo, hi, body):
            lo, hi = inner(lo), inner(hi)
            stretches = [(max(lo, F(i, k)), min(hi, F(i + 1, k))) for i in range(k)]
            return sum(
                (b - a) * inner(body, **{variable: (a + b) / 2}) for a, b in stretches if a < b
            )
    raise AssertionError(tree)


@pytest.mark.parametrize("k", [2, 3, pytest.param(5, marks=pytest.mark.long)])
def test_a_solution_for_k_cities_is_one_of_the_built_in_in_step_functions(k):
    optimum, point = finite_solution(k)

    def city(x):
        return min(int(x * k), k - 1) + 1

    def a(x):
        return k * point[f"a_{city(x)}"]

    def d(x):
        return k * point[f"d_{city(x)}"]

    def r(y, x):
        return k * point[f"r_{city(y)}_{city(x)}"] if city(y) < city(x) else a(y)

    unknowns = {"a": a, "d": d, "r": r, "f": point["f"]}
    written = built_in("facility-location").statement.written
    places = [F(i, 3 * k) for i in range(3 * k + 1)]
    for constraint, x, y in product(written.constraints, places, places):
        at = {"x": x, "y": y}
        holds = [value_of(p, {}, at, k) <= value_of(q, {}, at, k) for p, q in constraint.where]
        left, right = (value_of(side, unknowns, at, k) for side in constraint.sides[:2])
        assert constraint.relation == "<="
        assert left <= right or not all(holds)
    for early, late, y in product(places, repeat=3):
        assert early > late or (0 <= a(early) <= a(late) and r(y, early) >= r(y, late) >= 0)
    assert min(*map(d, places), point["f"]) >= 0
    assert value_of(written.objective, unknowns, {}, k) == optimum
    assert optimum < frlp.certify("facility-location", 2 * k).upper
