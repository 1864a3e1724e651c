"""Models with indices that are no LP: they are unrolled, and go the way of any lemma."""

import copy
import json
import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, binomial, derivative, exp, inf, integers, integral, log, total
from frlp_certify import standalone
from frlp_models.indexed.unrolling import unrolled
from frlp_models.statement.as_text import statement_text
from support.paths import CASES

CHOICES = CASES / "indexed" / "choices.py"
OPTIMUM = math.exp(-1) + math.exp(-3 / 2) + math.exp(-47 / 24)


def standalone_code(certificate, tmp_path):
    (path := tmp_path / "certificate.json").write_text(json.dumps(certificate))
    return standalone.main([str(path)])


def check_both(result, tmp_path):
    assert result.verdict == "proved"
    assert "integers" in json.dumps(result.certificate["statement"])
    assert frlp.verify(result.certificate).certificate == result.certificate
    assert standalone_code(result.certificate, tmp_path) == 0


@pytest.fixture(scope="module")
def choices():
    return frlp.certify(CHOICES, n=4, ceiling=True)


def test_the_outcome_is_as_the_format_says():
    model = Model("m")
    k = model.parameter("k", 2)
    along = ["nonincreasing", None]
    g = model.function("g", along, bounds=(0, k), domain=[integers(1, k), (0, k)])
    a = model.sequence("a", (-1, 0), (0, None), "nondecreasing")
    t, j = model.point("x", (0, k)), model.index("j", (1, k))
    left = derivative(g, 1)(j, t) + total(lambda m: binomial(k, m) * t ** (m + 1), 1, j - 1)
    model.require("c", left <= a[j - 2] / (k + j), where=[t <= j / k])
    model.require("none", a[0] >= j, where=[j > k])
    model.maximize(total(a, -1, 0))
    lines = statement_text(unrolled(model._as_written())).splitlines()
    assert [" ".join(line.replace('"', "").split()) for line in lines[:10]] == [
        "maximize a[-1] + a[0]",
        "given k = 2",
        "function 0 <= g[1] <= 2 on [0, 2]",
        "function 0 <= g[2] <= 2 on [0, 2]",
        "scalar 0 <= a[-1]",
        "scalar 0 <= a[0]",
        "c[1]: g[1]'(x) + 0 <= a[-1]/3 for all x in [0, 2] with x <= 1/2",
        "c[2]: g[2]'(x) + 2*x^2 <= a[0]/4 for all x in [0, 2] with x <= 1",
        "g[1] >= g[2]: g[1](x) >= g[2](x) for all x in [0, 2]",
        "a[-1] <= a[0]: a[-1] <= a[0]",
    ]


def test_k_functions_at_once(choices, tmp_path):
    check_both(choices, tmp_path)
    assert choices.lower < OPTIMUM < choices.upper
    q = choices.functions["q"]
    assert list(q) == [1, 2, 3]
    assert q(F(1, 2), 2) == F(choices.certificate["functions"]["q[2]"]["values"][2])
    with pytest.raises(ValueError, match="4 is not in"):
        q(0.5, 4)


@pytest.mark.long
def test_choices_has_a_narrow_bracket(tmp_path):
    result = frlp.certify(CHOICES, gap=1e-4)
    check_both(result, tmp_path)
    assert result.lower < OPTIMUM < result.upper < result.lower + 1e-4


def test_a_proof_is_of_the_families_that_it_states(choices, tmp_path):
    fewer_rows = copy.deepcopy(choices.certificate)  # the ceiling has weight on the row that goes
    fewer_rows["statement"]["constraints"][1]["where"][0][0] = "3"
    more_rows = copy.deepcopy(choices.certificate)  # the new row has q(t, 0)
    more_rows["statement"]["constraints"][1]["where"] = []
    for certificate in fewer_rows, more_rows:
        with pytest.raises(InputError):
            frlp.verify(certificate)
        assert standalone_code(certificate, tmp_path) == 2


def test_a_point_that_a_row_loses_must_have_a_domain(tmp_path):
    model = Model("m")
    x, t = model.scalar("x", (0, 2)), model.point("t", (1, 2))
    model.require("c", x + total(lambda m: t, 1, 0) <= 1)
    model.maximize(x)
    certificate = copy.deepcopy(frlp.certify(model, ceiling=True).certificate)
    certificate["statement"]["constraints"][0]["domains"]["t"].reverse()  # now x may be 2
    with pytest.raises(InputError, match="must end above its start"):
        frlp.verify(certificate)
    assert standalone_code(certificate, tmp_path) == 2


@pytest.mark.long
def test_a_family_may_be_given(choices):
    again = frlp.certify(CHOICES, functions=choices.functions)
    assert abs(again.lower - choices.lower) < 1e-8
    heights = {1: F(1, 2), 2: F(1, 4), 3: F(1, 8)}
    by_formula = frlp.certify(CHOICES, functions={"q": lambda t, j: heights[j]})
    assert abs(by_formula.lower - F(7, 16)) < 1e-8
    tables = {j: ([0, 1], [heights[1]] * 2) for j in heights}
    assert frlp.certify(CHOICES, functions={"q": tables}).counterexample.name == "next[2]"
    with pytest.raises(InputError, match="no function at the index"):
        frlp.certify(CHOICES, functions={"q": {4: tables[1]}})


def test_a_family_with_no_rows_gets_a_note():
    result = frlp.certify(CHOICES, n=2, parameters={"k": 1})
    assert result.notes == ("'next' has no rows, so it asks for nothing",)


@pytest.mark.long
def test_reports_state_the_families_and_coq_refuses(choices, tmp_path):
    frlp.report(choices, tmp_path / "report.tex")
    assert r"\sum_{m = 1}^{k}" in (tmp_path / "report.tex").read_text()
    with pytest.raises(InputError, match="does not cover sequences, indices and sums"):
        frlp.export(choices, tmp_path / "proof.v")


@pytest.mark.long
def test_a_multiplier_of_a_sequence(tmp_path):
    model = Model("m")
    a, i = model.sequence("a", (1, 2), (0, 1)), model.index("i", (1, 2))
    ratio = model.scalar("ratio", (0, 2))
    model.require("c", ratio * (1 + total(a, 1, i - 1)) <= 1 + a[i])
    model.maximize(ratio)
    result = frlp.certify(model, ceiling=True)
    check_both(result, tmp_path)
    assert result.lower**2 <= 2 <= result.upper**2 < 2.001
    assert (list(result.scalars), list(result.sequences["a"])) == (["ratio"], [1, 2])


def test_solve_gives_sequences_too():
    model = Model("m")
    a, i, t = model.sequence("a", (1, 2), (0, 9)), model.index("i", (1, 2)), model.point("t")
    model.require("c", a[i] <= i + t)
    model.maximize(total(a, 1, 2))
    solution = frlp.solve(model, n=1)
    assert (solution.scalars, solution.sequences) == ({}, {"a": pytest.approx({1: 1, 2: 2})})
    assert list(solution.to_json()["scalars"]) == ["a[1]", "a[2]"]


def test_a_member_may_not_have_the_name_of_another_unknown():
    model = Model("m")
    a, t = model.sequence("a", (1, 2), (0, 1)), model.point("t")
    with pytest.raises(InputError, match="is used twice"):
        model.require("c", a[1] <= model.scalar("a[1]") + t)


@pytest.mark.long
def test_rewrites_are_of_the_rows(tmp_path):
    model = Model("m")
    g = model.function("g", domain=[(0, 1), integers(1, 2)], bounds=(0.1, 2), convex=True)
    t, j = model.point("t"), model.index("j", (1, 2))
    model.require("c", 1 / g(t, j) <= j * (1 + t))
    model.minimize(total(lambda m: integral(lambda s: g(s, m), 0, 1), 1, 2))
    result = frlp.certify(model, n=2, ceiling=True)
    check_both(result, tmp_path)
    assert result.lower < 1.5 * math.log(2) < result.upper


@pytest.mark.long
def test_a_half_line_and_a_direction_along_the_integers(tmp_path):
    model = Model("m")
    domain = [integers(1, 2), (0, inf)]
    g = model.function("g", ["nonincreasing", None], bounds=(0, 1), domain=domain)
    t, j = model.point("t", (0, inf)), model.index("j", (1, 2))
    model.require("c", g(j, t) <= exp(-t) * j / 2)
    model.maximize(total(lambda m: integral(lambda s: g(m, s), 0, inf), 1, 2))
    result = frlp.certify(model, n=16)
    check_both(result, tmp_path)
    assert 0.9 < result.lower <= 1


@pytest.mark.long
def test_a_face_is_left_out_of_the_whole_family(tmp_path):
    model = Model("m")
    j, (s, t) = model.index("j", (0, 2)), model.points("s", "t")
    model.require("slope", (exp(j * t) - exp(j * s)) / (t - s) >= j - 0.5, where=[s <= t])
    assert "with s < t (not claimed at s = t)" in str(model)
    result = frlp.certify(model)
    assert result.certificate["statement"]["constraints"][0]["strictly"]
    check_both(result, tmp_path)


@pytest.mark.long
def test_a_formula_with_a_sum_is_differentiated():
    model = Model("m")
    t, j = model.point("t"), model.index("j", (1, 2))
    slope = derivative(lambda y: total(lambda m: log(m + y), 1, j))
    model.require("falls", slope(t) <= total(lambda m: 1 / m, 1, j) + 0.01)
    assert frlp.certify(model).verdict == "proved"
    model.require("too steep", slope(t) <= 1.4)
    assert frlp.certify(model).counterexample.name == "too steep[2]"


def test_explain_goes_by_family_and_index():
    model = Model("m")
    g = model.function("g", bounds=(0, None))
    a = model.sequence("a", (1, 4), (0, None), "nondecreasing")
    t, j = model.point("t"), model.index("j", (1, 4))
    model.require("cap", g(t) + a[j] <= 5 - j + t, where=[j >= 3])
    model.maximize(g(0) / 2 + total(a, 1, 4))
    explanation = frlp.explain(model, n=4)
    (cap,) = explanation.constraints
    assert (cap.name, cap.rows) == ("cap", {(4,): pytest.approx(4, rel=1e-3)})
    (rises,) = (bound for bound in explanation.bounds if bound.name == "a[i] <= a[i + 1]")
    assert rises.rows == pytest.approx({(1,): 1, (2,): 2, (3,): 3}, rel=1e-3)
    assert "at j = 4" in repr(explanation)
    (row,) = explanation.to_json()["constraints"][0]["rows"]
    assert (row["at"], row["atoms"][0]["at"]) == ({"j": 4}, {"t": 0})
