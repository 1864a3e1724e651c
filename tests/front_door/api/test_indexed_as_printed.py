"""What papers print with indices: thin rows, wrong sides, free unknowns and tiny numbers."""

import copy
import json
import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, exp, factorial, integral, maximum, minimum, sqrt, total
from frlp_certify import standalone
from frlp_models.indexed.sides import is_indexed_lp
from frlp_models.indexed.unrolling import unrolled


@pytest.fixture
def accepted(tmp_path):
    """Whether the checkers prove a certificate. They must agree."""

    def both(certificate):
        (path := tmp_path / "certificate.json").write_text(json.dumps(certificate))
        try:
            is_proved = frlp.verify(path).verdict == "proved"
        except InputError:
            is_proved = False
        assert (standalone.main([str(path)]) == 0) == is_proved
        return is_proved

    return both


def start(k=3, bounds=(0, 1)):
    model = Model("m")
    x = model.sequence("x", domain=(1, k), bounds=bounds)
    return model, x, model.index("i", domain=(1, k))


def thin_model():
    model, x, i = start()
    g = model.function("g", bounds=(0, 1), monotone="nondecreasing")
    s, t = model.points("s", "t")
    model.require("a", x[i] + integral(g, t, 1) + g(s) / 2 <= 1, where=[3 * s >= i, t >= s])
    model.require("b", g(t) >= t / 2, where=[t <= i - 2])
    model.maximize(total(x, 1, 3))
    return model


def test_a_thin_row_is_pinned_and_an_empty_one_is_no_row(accepted):
    rows = {row.name: row.points for row in unrolled(thin_model()._as_written(None)).constraints}
    assert (rows["a[3]"], rows["b[2]"], rows["b[3]"]) == ([], [], ["t"])
    assert "b[1]" not in rows
    result = frlp.certify(thin_model(), n=6, ceiling=True)
    assert result.lower <= 3 - F(5, 16) - F(11, 36) - F(1, 4) <= result.upper  # g(t) = t/2
    assert result.upper - result.lower < 1e-2
    assert accepted(result.certificate)
    assert "x[3] <= 1" in [check.name for check in result.checks]
    beyond = copy.deepcopy(result.certificate)
    beyond["scalars"]["x[3]"] = "9/10"  # only the pinned row forbids it
    assert not accepted(beyond)


def test_a_family_with_only_empty_rows_is_refused():
    model, x, i = start()
    t = model.point("t")
    with pytest.raises(InputError, match="no point meets"):
        model.require("a", x[i] <= t, where=[t >= i + 1])


def test_a_sequence_of_an_unrolled_lemma_can_be_given(accepted):
    result = frlp.certify(thin_model(), n=2, functions={"x": [F(1, 4), F(1, 2), F(1, 2)]})
    assert float(result.lower) == pytest.approx(5 / 4)
    assert result.sequences["x"][1] == F(1, 4)
    assert accepted(result.certificate)
    with pytest.raises(InputError, match="about all sequences"):
        frlp.certify(thin_model(), functions={"x": [0, 0, 0]}, ceiling=True)


@pytest.mark.parametrize(
    ("row", "is_lp"),
    [
        (lambda x, i: (3 - i) * maximum(x[i], 1) <= 5, True),
        (lambda x, i: (2 - i) * maximum(x[i], 1) <= 5, False),
        (lambda x, i: (exp(-i) - 1) * minimum(x[i], 1) <= 5, True),
        (lambda x, i: total(lambda j: exp(-j) * abs(x[j]), 1, i) >= 1, False),
        (lambda x, i: maximum(minimum(x[i], x[1]), 0) <= 1, False),
        (lambda x, i: x[i] == maximum(x[1], 0), False),
    ],
)
def test_an_extreme_on_the_wrong_side_is_no_lp(row, is_lp):
    model, x, i = start()
    model.require("row", row(x, i))
    model.maximize(x[1])
    assert is_indexed_lp(model._as_written(None)) == is_lp


@pytest.mark.long
def test_the_wrong_side_is_searched_and_has_no_ceiling(accepted):
    model, x, i = start(2)
    model.require("either", minimum(x[i], x[i + 1]) <= F(1, 2), where=[i < 2])
    model.maximize(total(x, 1, 2))
    result = frlp.certify(model)
    assert 1.499 < result.lower <= 1.5
    assert accepted(result.certificate)
    with pytest.raises(InputError, match=r"min\(x\[1\], x\[2\]\)"):
        frlp.certify(model, ceiling=True)


def test_a_row_of_tiny_numbers_keeps_its_meaning(accepted):
    model, x, i = start(60, bounds=(0, None))
    tiny = F(59, 60) ** (i * i * i)
    model.require("cap", x[i] * tiny <= 2 * tiny)
    model.maximize(total(x, 1, 60))
    result = frlp.certify(model)
    assert 120 - 1e-9 < result.lower <= 120 <= result.upper < 120 + 1e-9
    assert accepted(result.certificate)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_free_objective_with_irrational_coefficients(sign, accepted):
    model, x, i = start()
    c = model.scalar("c")
    model.require("share", x[i] >= sign * c * (1 - exp(-i)))
    (model.maximize if sign > 0 else model.minimize)(c)
    result, optimum = frlp.certify(model), sign / (1 - math.exp(-3))
    assert [float(result.lower), float(result.upper)] == pytest.approx([optimum] * 2, abs=1e-12)
    assert accepted(result.certificate)
    false = copy.deepcopy(result.certificate)
    false["claim"] = {"lower": None, "upper": None, "upper" if sign > 0 else "lower": str(sign)}
    assert not accepted(false)


def test_unknowns_that_only_rows_bound(accepted):
    model, x, i = start(bounds=(None, None))
    model.require("sign", x[i] >= 0)
    model.require("cap", total(lambda j: sqrt(2 + j * j) * x[j], 1, 3) <= 1)
    model.maximize(total(x, 1, 3))
    result = frlp.certify(model)
    assert float(result.upper) == pytest.approx(3**-0.5, abs=1e-12)
    assert accepted(result.certificate)
    unlisted = copy.deepcopy(result.certificate)
    del unlisted["weights"]["constraints"]["sign"]
    assert not accepted(unlisted)
    turned = copy.deepcopy(result.certificate)  # it leans on lower bounds, and these are upper ones
    turned["statement"]["constraints"][0]["relation"] = "<="
    turned["claim"]["lower"] = None
    turned["weights"]["constraints"]["sign"] = [[[j], "0"] for j in (1, 2, 3)]
    assert not accepted(turned)


def test_an_empty_list_under_an_undeclared_name_is_malformed(accepted):
    model, x, _ = start()
    model.maximize(x[1])
    certificate = copy.deepcopy(frlp.certify(model).certificate)
    certificate["point"]["sequences"]["y"] = []
    assert not accepted(certificate)


def test_a_name_cannot_be_spelled_with_an_index():
    model, _, i = start()
    with pytest.raises(InputError, match="one name for all its values"):
        model.scalar(f"x{i}")
    with pytest.raises(InputError, match="one name for all its values"):
        total(lambda j: model.scalar("y" + str(j + 1)), 1, 3)
    assert (f"{i}", repr(model.scalar("ratio"))) == ("i", "ratio")


def test_plain_text_keeps_look_alikes_apart():
    model, x, i = start()
    model.require("row", factorial(i) * x[1] == model.scalar("x[1]"))
    model.maximize(x[1])
    assert 'factorial(i)*x[1] = "x[1]"' in str(model)


def test_a_given_entry_may_be_the_multiplier(accepted, tmp_path):
    model, x, i = start()
    model.require("pair", x[i] * x[i + 1] <= F(1, 4), where=[i < 3])
    model.maximize(total(x, 1, 3))
    result = frlp.certify(model, functions={"x": [1, F(1, 5), 1]})
    assert result.lower == F(11, 5)
    assert accepted(result.certificate)
    frlp.export(result, tmp_path / "x.csv")
    assert frlp.certify(model, functions=tmp_path / "x.csv").lower == F(11, 5)
    assert frlp.certify(model, functions={"x": [1, 1, 1]}).verdict == "refuted"


@pytest.mark.long
def test_a_given_sequence_may_be_the_divisor(accepted):
    model, x, i = start()
    g, t = model.function("g", bounds=(0, 1)), model.point("t")
    model.require("cap", g(t) <= x[i])
    model.maximize(integral(g, 0, 1) / total(x, 1, 3))
    result = frlp.certify(model, n=2, functions={"x": [F(1, 2), 1, 1]})
    assert 0.199 < result.lower <= F(1, 5)
    assert accepted(result.certificate)


def with_a_pinned_face(largest):
    """In the second row s is 1/2, or 1 if that is its largest value."""
    model = Model("m")
    i, (s, t) = model.index("i", domain=(1, 2)), model.points("s", "t")
    pinning = s * i <= 1 if largest < 1 else s >= i / 2
    model.require("a", t * (s - t) / (s - t) <= largest, where=[t <= s, 2 * s >= 1, pinning])
    return model


def test_the_face_of_a_pinned_row_never_cuts_through_another():
    with pytest.raises(InputError, match=r"'a\[2\]' divides by zero on a face"):
        with_a_pinned_face(F(1, 2))  # the first row fails at t = 3/4, beyond the face t = 1/2
    model = with_a_pinned_face(1)
    assert "(not claimed at t = s or t = 1)" in str(model)


@pytest.mark.long
@pytest.mark.parametrize("has_scalar", [False, True])
@pytest.mark.parametrize("shortfall", [0, F(1, 10**25)])
def test_given_entries_attain_a_constant_only_if_they_do(has_scalar, shortfall, accepted):
    model, x, _ = start(2)
    model.require("a", x[1] <= 1 + model.point("t"))
    objective = value = (1 - exp(-1)) * x[2] - shortfall
    if has_scalar:
        model.require("b", (objective := model.scalar("c")) <= value)
    model.maximize(objective)
    result = frlp.certify(model, functions={"x": [0, 1]}, ratio="1 - 1/e")
    assert result.verdict == ("undecided" if shortfall else "proved")
    if not shortfall:
        assert result.sequences["x"][2] == 1
        assert accepted(result.certificate)


def test_convexity_is_said_to_be_in_the_real_argument(accepted, capsys):
    model = Model("m")
    q = model.function("q", bounds=(0, 1), convex=True, domain=[(0, 1), frlp.integers(1, 2)])
    model.maximize(q(0, 1))
    assert "convex in its real argument" in str(model)
    assert accepted(frlp.certify(model, n=1).certificate)
    assert "convex in its real argument" in capsys.readouterr().out


def test_a_gap_that_given_sequences_leave_is_not_blamed_on_rounding():
    model, x, _ = start()
    model.maximize(total(x, 1, 3))
    result = frlp.certify(model, functions={"x": [0, 0, 1]}, ceiling=True)
    assert (result.lower, result.upper) == (1, 3)
    assert "given sequences" in result.notes[0]
