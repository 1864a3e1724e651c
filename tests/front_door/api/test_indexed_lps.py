"""An LP with indices, through `certify`, `verify`, `bound` and `solve`."""

import json
import math
from fractions import Fraction

import pytest

import frlp
from frlp import Model, e, exp, factorial, log, maximum, sqrt, total
from frlp._api.subjects import load_any, load_model
from frlp_certify import standalone
from frlp_models.base.budget import Budget
from frlp_solvers.finite.search import Search
from frlp_solvers.indexed.expansion import expanded
from support.paths import model_file

BEST = [0, 0, Fraction(1, 3), Fraction(1, 6), Fraction(1, 10)]
long = pytest.mark.long


@pytest.fixture
def secretary():
    return model_file("secretary")


@pytest.fixture
def certify(tmp_path, capsys):
    """What it writes, the stand-alone checker must accept."""

    def certified(model, **options):
        result, path = frlp.certify(model, **options), tmp_path / "proof.json"
        if result.certificate:
            path.write_text(json.dumps(result.certificate))
            standalone.main([str(path)])
            verdict = result.certificate["claim"].get("verdict", "proved")
            assert capsys.readouterr().out.splitlines()[-1].startswith(verdict)
        return result

    return certified


def start(k, bounds=(0, None), **shape):
    model = Model("example")
    x = model.sequence("x", domain=(1, k), bounds=bounds, **shape)
    return model, x, model.index("i", domain=(1, k))


def is_near(result, value, error=1e-8):
    return all(abs(bound - Fraction(value)) < error for bound in (result.lower, result.upper))


def test_the_secretary_is_exact(secretary, certify):
    result = certify(secretary)
    assert result.lower == result.upper == Fraction(13, 30)
    assert list(result.sequences["p"].values()) == BEST
    assert certify(secretary, parameters={"k": 3}).lower == Fraction(1, 2)


@long
@pytest.mark.parametrize(
    ("name", "k", "optimum"),
    [
        ("facility_location", 50, "1.588389729"),
        ("delay", 100, "3.913469959"),
        ("bernstein", 400, "1.1796566219"),
    ],
)
def test_the_cases_have_their_values(name, k, optimum):
    result = frlp.certify(model_file(name), parameters={"k": k})
    assert result.verdict == "proved"
    assert abs(result.upper - Fraction(optimum)) < 1e-8
    assert result.lower is None if name == "delay" else is_near(result, optimum)


@long
def test_a_worst_case_gets_the_other_side_only_if_that_is_asked_for_or_refutes(certify):
    def delay(**options):
        return certify(model_file("delay"), parameters={"k": 4}, **options)

    theorem, both = delay(), delay(ceiling=True)
    assert (theorem.lower, theorem.upper) == (None, both.lower)
    assert "point" not in theorem.certificate
    assert delay(ratio=both.upper - Fraction(1, 100)).verdict == "refuted"


def test_a_ratio_is_proved_or_refuted(secretary):
    ratios = "13/30", "1/e", "0.434", "1 - 1/e"
    results = [frlp.certify(secretary, ratio=ratio) for ratio in ratios]
    assert [result.verdict for result in results] == ["proved", "proved", "refuted", "refuted"]
    assert results[2].certificate is None


def test_irrational_numbers_are_rounded_outward(certify):
    model, x, i = start(3, bounds=(-2, e))
    model.require("cap", exp(i) * x[i] <= 10 * (i - 2) ** 2 - 1)
    model.maximize(total(lambda m: sqrt(m) * x[m], 1, 3))
    optimum = math.e - math.sqrt(2) / math.e**2 + 9 * math.sqrt(3) / math.e**3
    assert is_near(certify(model), optimum, 1e-11)
    assert "wide" in frlp.certify(model, gap="1e-40").reason


def test_an_equation_with_an_irrational_number_has_only_weights(certify):
    model, x, _ = start(3)
    model.require("mass", total(lambda m: exp(m) * x[m], 1, 3) == 1)
    model.maximize(total(x, 1, 3))
    result = certify(model)
    assert (result.verdict, result.lower) == ("undecided", None)
    assert "the equation mass has a number that is irrational" in result.reason
    assert float(result.upper) == pytest.approx(1 / math.e) == frlp.solve(model).objective


def test_a_free_entry_with_an_irrational_coefficient_has_only_a_point(certify):
    model, x, i = start(2, bounds=(None, None))
    model.require("cap", e * x[i] <= 2 * i - 3)
    model.maximize(2 * x[1] + x[2])
    result = certify(model)
    assert (result.verdict, result.upper) == ("proved", None)
    assert float(result.lower) == pytest.approx(-1 / math.e)
    assert "x[1] has no bound" in result.notes[0]
    assert frlp.certify(model, ceiling=True).verdict == "undecided"


@pytest.mark.parametrize(
    ("k", "side", "optimum"),
    [
        (3, lambda x, i: exp(-700) * (x[i] - i), 6),
        (4, lambda x, i: factorial(150 * i) * (x[i] - i), 10),
        (3, lambda x, i: x[i] + Fraction(1, 10**300) * total(x, 1, 3) - i, 6),
        (3, lambda x, i: x[i] + exp(-5000 * i) * total(x, 1, 3) - i, 6),
        pytest.param(
            150,
            lambda x, i: total(lambda m: x[m] / 10 ** (i - m), 1, i) - 1,
            1 + 149 * 0.9,
            marks=long,
        ),
        pytest.param(1500, lambda x, i: log(i + 1) * x[i] - log((i + 1) ** 2), 3000, marks=long),
    ],
)
def test_coefficients_of_every_size(k, side, optimum, certify):
    model, x, i = start(k)
    model.require("cap", side(x, i) <= 0)
    model.maximize(total(x, 1, k))
    assert is_near(certify(model), optimum, 1e-7)


def test_a_quotient_on_a_cone_is_exact(certify):
    model, x, i = start(5, monotone="nondecreasing")
    model.require("cap", x[i] <= i * x[1])
    model.maximize(total(lambda m: m * x[m], 1, 5) / total(x, 1, 5))
    result = certify(model)
    assert result.lower == result.upper == Fraction(1 + 2 + 3 + 16 + 25, 1 + 1 + 1 + 4 + 5)
    assert frlp.solve(model).objective == pytest.approx(47 / 12)


def test_a_quotient_may_only_approach_its_optimum(certify):
    model, x, _ = start(2, bounds=(1, None))
    model.minimize((x[1] + x[2] + 5) / (x[1] + 2 * x[2]))
    result = certify(model)
    assert result.lower == Fraction(1, 2) < result.upper < Fraction(1, 2) + Fraction(1, 10**12)


def test_a_divisor_on_the_wrong_side_leaves_a_true_bracket_and_a_note(certify):
    model, x, _ = start(3, bounds=(1, 4))
    model.maximize((x[1] - 9) / (1 + maximum(x[2], x[3])))
    result = certify(model)
    assert result.lower <= -1 <= result.upper
    assert "wrong side" in result.notes[0]


def test_a_quotient_with_irrational_numbers(certify):
    model, x, _ = start(2, bounds=(-1, 3))
    model.minimize((sqrt(2) * x[1] - e) / (log(3) * x[2] + 4))
    assert is_near(certify(model), -(math.sqrt(2) + math.e) / (4 - math.log(3)))


@long
def test_a_quotient_with_no_optimum_says_why(certify):
    def outcome(divisor, most=5):
        model, x, _ = start(2, bounds=(1, 2))
        model.require("cap", x[1] + x[2] <= most)
        model.maximize(x[1] / divisor(x[2]))
        return certify(model)

    assert "positive at no feasible point" in outcome(lambda y: y - 3).reason
    assert "seems to have no bound" in outcome(lambda y: y - 1).reason
    assert outcome(lambda y: y, most=1).verdict == "infeasible"


@pytest.mark.parametrize("factor", [2, e])
def test_no_optimum_is_proved(factor, certify):
    def outcome(cap):
        model, x, i = start(3)
        model.require("cap", maximum(x[i], 1) <= cap(x, i))
        model.maximize(x[2])
        return certify(model).verdict

    assert outcome(lambda x, i: factor * x[1]) == "unbounded"
    assert outcome(lambda x, i: 2 / i - factor * x[i]) == "infeasible"


def test_with_no_objective_or_no_unknown(certify):
    def harmonic_reaches(shift):
        model = Model("harmonic")
        i = model.index("i", domain=(1, 9))
        model.require("log", total(lambda m: 1 / m, 1, i) >= log(i + shift))
        model.satisfy()
        return certify(model)

    assert harmonic_reaches(1).verdict == "proved"
    assert harmonic_reaches(2).counterexample.at == {"i": 1}
    model, x, i = start(3)
    model.require("half", 2 * x[i] == i)
    model.satisfy()
    assert certify(model).sequences["x"][3] == Fraction(3, 2)


@long
def test_sequences_are_given_in_any_form(secretary, tmp_path):
    model = load_model(secretary)
    (tmp_path / "p.csv").write_text("rank;p\n1;0\n2;0\n3;1/3\n4;1/6\n5;0,1\n")
    frlp.certify(model).save(tmp_path / "proof.json")
    for name in "solution.json", "solution.csv":
        frlp.solve(model).save(tmp_path / name)
    forms = [BEST, dict(enumerate(BEST, 1)), lambda i: 2 / (i * (i - 1)) if i > 2 else 0]
    for given in *({"p": form} for form in forms), *tmp_path.iterdir():
        result = frlp.certify(model, functions=given)
        assert (result.lower, result.upper) == (Fraction(13, 30), None)
    result = frlp.certify(model, functions={"p": [1, 0, 0, 0, 0]}, ceiling=True)
    assert (result.lower, result.upper) == (Fraction(1, 5), Fraction(13, 30))
    assert frlp.certify(model, functions={"p": [1] * 5}).reason == '"reaches" fails by 2 at i = 2'


def test_the_rest_is_solved_for(certify):
    model, x, i = start(3)
    y = model.sequence("y", domain=(1, 3), bounds=(0, None))
    model.require("cap", x[i] + y[i] <= i)
    model.maximize(total(y, 1, 3))
    assert certify(model, functions={"x": [1, 1, 1]}).lower == 3
    spoilt = certify(model, functions={"x": [2, 1, 1]})
    assert (spoilt.verdict, spoilt.certificate) == ("undecided", None)
    assert "go with the given sequences" in spoilt.reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 4}, "has no grid"),
        ({"formulation": "paper"}, "its own formulation"),
        ({"start": {"p": BEST}}, "leave out the start"),
        ({"short": True, "ratio": 0.4}, "short witness"),
        ({"functions": {"q": BEST}}, "no sequence 'q'"),
        ({"functions": {"p": BEST[1:]}}, "needs 5 values, for 1 to 5"),
        ({"functions": {"p": dict(enumerate(BEST))}}, r"no value at \[5\]"),
        ({"functions": {"p": dict(enumerate([0, *BEST]))}}, "outside its range"),
        ({"functions": {"p": lambda i: 1 / (i - 2)}}, r"fails at \[2\]"),
        ({"functions": {"p": lambda i: exp(-i)}}, "must be a rational number"),
    ],
)
def test_what_has_no_meaning_is_refused(secretary, options, message):
    with pytest.raises(frlp.InputError, match=message):
        frlp.certify(secretary, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("i,p\n1/2,0\n", "whole number"),
        ("i,p\n1,0\n1,2\n", "another value"),
        ("i,q\n1,0", "header"),
    ],
)
def test_a_bad_table_is_refused(secretary, tmp_path, text, message):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(frlp.InputError, match=message):
        frlp.certify(secretary, functions=tmp_path / "p.csv")


def test_ctrl_c_keeps_what_was_found(secretary, monkeypatch):
    def run_and_stop(self, *arguments, run=Search.run):
        run(self, *arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(Search, "run", run_and_stop)
    with pytest.raises(frlp.Interrupted) as stop:
        frlp.certify(secretary)
    assert stop.value.result.lower == Fraction(13, 30)


def test_a_time_limit_leaves_it_undecided(secretary):
    result = frlp.certify(load_model(secretary), parameters={"k": 400}, time_limit=0.01)
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert "time limit" in result.reason


def test_each_row_and_column_has_its_origin():
    expansion = expanded(load_any(model_file("delay"), {"k": 3}).statement, Budget())
    lp = expansion.lp.finite("delay", "maximize", expansion.columns.name, expansion.rows.name)
    position = [row.name for row in lp.rows].index("triangle[1,3]")
    block = expansion.rows.block_of(position)
    assert (block.kind, block.family, block.indices(position)) == ("constraint", "triangle", (1, 3))
    names = {lp.columns[j].name for j in lp.rows[position].terms}
    assert names == {f"{name}[{i}]" for name in "sad" for i in (1, 3)}


@long
def test_the_commands(cli, secretary):
    assert "exactly 13/30" in cli("certify", secretary, "-o", "p.json").out
    assert "sum(p[" in cli("verify", "p.json").out
    assert (
        cli("certify", secretary, "--set", "k=3", "-o", "p.json", "--json").json["lower"] == "1/2"
    )
    assert cli("verify", "p_earlier1.json", "--json").json["upper"] == "13/30"
    assert cli("solve", secretary, "--json").json["objective"] == pytest.approx(13 / 30)
    upper = cli("bound", secretary, "--side", "upper", "--json").json
    assert (upper["lower"], upper["upper"]) == (None, "13/30")
    assert cli("certify", secretary, "-n", 4).code == 2
