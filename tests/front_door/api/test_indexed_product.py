"""Explanations, sweeps, exports, plots and reports of LPs with indices."""

import json
import random
import re
import shutil
import subprocess
from fractions import Fraction as F
from itertools import product

import highspy
import pytest

import frlp
from frlp import InputError, Model, exp, inf, maximum, total
from frlp._explain.explanation import piece_text
from frlp._explain.index_sets import index_words
from independent.vipr_checker import check_vipr
from support.finite import example
from support.paths import ROOT

EXAMPLES = ROOT / "examples" / "indexed"
SECRETARY, FACILITY, DELAY = (
    EXAMPLES / f"{n}.py" for n in ("secretary", "facility_location", "delay")
)


def capped(cap=lambda x, i: i * x[i] <= 1, aim=lambda x: total(x, 1, 3), bounds=(0, None), **how):
    model = Model("capped")
    x, i = model.sequence("x", domain=(1, 3), bounds=bounds), model.index("i", domain=(1, 3))
    model.require("cap", cap(x, i))
    model.maximize(aim(x), **how)
    return model


def irrational():
    return capped(lambda x, i: exp(i) * x[i] <= 1)


def quotient():
    return capped(aim=lambda x: (x[1] + 3 * x[2]) / (2 + x[1]))


def infeasible():
    return capped(lambda x, i: x[i] <= 2 - i)


def unbounded():
    return capped(lambda x, i: x[i] >= i)


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue(), highs.getLp()


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_an_example_has_the_optimum_of_its_expansion_in_pulp(path):
    result = frlp.certify(path, parameters={"k": 4}, ceiling=True)
    assert result.lower == result.upper == frlp.bound(example(path.stem, 4)).upper


def rows_named(text, names):
    """Reads the words back, in the way that the manual explains them."""

    def holds(part, place):
        name, runs = part.split(" = ")
        ends = ([eval(end, {}, place) for end in run.split("..")] for run in runs.split(" or "))
        return any(run[0] <= place[name] <= run[-1] for run in ends)

    pieces = [piece.split(", ") for piece in text.removeprefix("within ").split("; ")]
    places = (dict(zip(names, at, strict=True)) for at in product(range(-2, 4), repeat=len(names)))
    return {
        tuple(place.values())
        for place in places
        if any(all(holds(part, place) for part in piece) for piece in pieces)
    }


def test_the_words_for_a_set_of_indices_name_just_that_set():
    rng, exact = random.Random(0), 0
    for _ in range(60):
        names = "ijl"[: rng.choice([1, 2, 2, 2, 3])]
        a, b, chance = rng.randint(-3, 1), rng.randint(1, 4), rng.choice([0.3, 0.95, 1, 1])
        box = product(range(-2, 4), repeat=len(names))
        rows = {at for at in box if a <= at[-1] - at[0] <= b and rng.random() < chance}
        if rows:
            text = "".join(map(piece_text, index_words(names, rows)))
            named = rows_named(text, names)
            assert rows <= named if text.startswith("within") else rows == named, text
            exact += rows == named
    assert exact > 20


def test_a_triangle_is_named_by_its_sides():
    rows = [(i, j) for i in range(2, 9) for j in range(1, i)]
    assert "".join(map(piece_text, index_words("ij", rows))) == "i = 2..8, j = 1..i - 1"


def test_the_secretary_passes_over_two_candidates():
    explanation = frlp.explain(SECRETARY)
    (reaches,), (bound,) = explanation.constraints, explanation.bounds
    # The dual solution of Buchbinder, Jain and Singh: (1 - sum of 1/j over i <= j < k)/k.
    dual = {(i,): (1 - sum(1 / j for j in range(i, 5))) / 5 for i in (3, 4, 5)}
    assert reaches.rows == pytest.approx(dual)
    assert (bound.name, list(bound.rows)) == ("p[i] >= 0", [(1,), (2,)])
    assert "3 of 5  i = 3..5; most, 0.2, at i = 5" in repr(explanation)
    assert "i = 3..5" in explanation._repr_html_()
    assert explanation.to_json()["constraints"][0]["rows"][-1] == {"at": {"i": 5}, "weight": 0.2}


@pytest.mark.parametrize("aim", [lambda x: x[2] - x[1], lambda x: (x[1] + 9 * x[2]) / (2 + x[1])])
def test_a_weight_is_the_gain_from_loosening(aim):
    epsilon = F(1, 10**6)
    loosened = capped(lambda x, i: i * x[i] <= 1 + epsilon, aim)
    gain = frlp.certify(loosened).lower - frlp.certify(capped(aim=aim)).lower
    (cap,) = frlp.explain(capped(aim=aim)).constraints
    assert cap.weight == pytest.approx(gain / epsilon, rel=1e-4)


def test_a_direction_binds_and_an_idle_family_does_not():
    model = Model("m")
    x = model.sequence("x", domain=(1, 3), bounds=(0, None), monotone="nondecreasing")
    model.require("last", 10**12 * x[3] <= 10**12 * exp(1))
    model.require("idle", x[model.index("i", domain=(1, 3))] <= 5)
    model.maximize(x[1])
    shown = {family.name: list(family.rows) for family in frlp.explain(model).shown}
    assert shown == {"last": [()], "idle": [], "x is nondecreasing": [(1,), (2,)]}


def test_an_lp_with_no_optimum_is_explained_if_rows_are_the_cause():
    assert list(frlp.explain(infeasible()).constraints[0].rows) == [(3,)]
    with pytest.raises(frlp.Undecided, match="unbounded"):
        frlp.explain(unbounded())


def test_a_point_alone_is_explained_by_the_weights_of_its_lp():
    result = frlp.certify(capped(), functions={"x": [0, 0, 0]})
    assert frlp.explain(result).objective == pytest.approx(11 / 6)


@pytest.mark.parametrize(
    "command", ["explain", "export -o a.lp", "export -o a.csv", "plot -o a.png", "report -o a.md"]
)
def test_nothing_is_made_of_a_false_certificate(cli, tmp_path, command):
    document = json.loads(json.dumps(frlp.certify(capped()).certificate))
    document["claim"]["upper"] = "1"
    (tmp_path / "c.json").write_text(json.dumps(document))
    run = cli(*command.split(), "c.json")
    assert run.code in (1, 2)
    assert "the weights prove only a weaker bound" in run.out + run.err
    assert [path.name for path in tmp_path.iterdir()] == ["c.json"]


def test_a_sweep_over_the_size_says_that_it_proves_no_limit():
    results = frlp.sweep(SECRETARY, over={"k": [3, 4]})
    assert [(r.lower, r.upper) for r in results.values()] == [(F(1, 2),) * 2, (F(11, 24),) * 2]
    assert repr(results).endswith("together they prove no limit.")
    assert frlp.plot(results).get_supxlabel().endswith("no limit.")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sweep", "sweep a parameter"),
        ("sweep --over k=2,3 -n 4", "leave out n"),
        ("sweep --over k=2.5", "at k = 2.5"),
        ("explain -n 4", "leave out n"),
        ("export -n 4 -o a.lp", "leave out n"),
        ("export --formulation paper -o a.v", "only its own formulation"),
    ],
)
def test_what_does_not_apply_gets_one_line(cli, command, message):
    run = cli(*command.split(), SECRETARY)
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert message in run.err


def test_a_model_of_any_size_is_printed_as_it_is_written(cli):
    run = cli("models", DELAY, "--set", "k=150")
    assert (run.code, "for all integers 1 <= i < j <= k" in run.out) == (0, True)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("path", [FACILITY, DELAY], ids=lambda path: path.stem)
def test_highs_finds_the_proved_value_in_an_export(tmp_path, path, suffix):
    result = frlp.certify(path, parameters={"k": 4})
    notes = frlp.export(result, tmp_path / f"a.{suffix}")
    value, lp = by_highs(tmp_path / f"a.{suffix}")
    assert value == pytest.approx(result.upper)
    assert {"cost", "opening(2)"} <= set(lp.row_names_)
    assert "d(4)" in lp.col_names_
    assert "a column of its own" in notes[0]


def test_a_pulp_problem_has_the_names_and_the_optimum():
    problem = frlp.to_pulp(SECRETARY, parameters={"k": 4})
    assert [variable.name for variable in problem.variables()] == [f"p({i})" for i in range(1, 5)]
    assert frlp.bound(problem).upper == F(11, 24)


def test_a_rounded_lp_says_so_and_is_never_the_subject_of_a_proof(tmp_path):
    (note,) = frlp.export(irrational(), tmp_path / "a.lp")
    assert "not quite the model's LP" in note
    assert "rounded" in (tmp_path / "a.lp").read_text().splitlines()[0]
    assert by_highs(tmp_path / "a.lp")[0] == pytest.approx(frlp.certify(irrational()).lower)
    for name, checker in ("a.vipr", "VIPR"), ("A.v", "Coq"):
        with pytest.raises(InputError, match=f"the {checker} export does not cover"):
            frlp.export(irrational(), tmp_path / name)


def test_a_quotient_is_no_lp_to_export():
    with pytest.raises(InputError, match="its objective is a quotient"):
        frlp.to_pulp(quotient())


def test_another_checker_accepts_the_proof_of_the_expansion(tmp_path):
    model = capped(lambda x, i: maximum(i * x[i], x[1] + x[3]) <= 1)
    notes = frlp.export(model, tmp_path / "a.vipr")
    text = (tmp_path / "a.vipr").read_text()
    check_vipr(text)
    assert "RTP range 3/2 3/2" in text
    assert "the expansion is right is trusted" in notes[0]
    assert notes[0] in text.replace("\n% ", " ")
    frlp.export(SECRETARY, tmp_path / "a.vipr")
    assert (tmp_path / "a_earlier1.vipr").read_text() == text  # it is still known for a proof


def test_coq_gets_the_theorem_of_a_worst_case_and_is_told_what_is_trusted(tmp_path):
    frlp.export(DELAY, tmp_path / "LP.v", parameters={"k": 3})
    heading = " ".join((tmp_path / "LP.v").read_text().split()[:80])
    assert "an upper bound" in heading
    assert "That the expansion is right is trusted" in heading


@pytest.mark.parametrize("plain", [False, True])
def test_a_table_gives_the_sequences_back(tmp_path, plain):
    size = {"parameters": {"k": 2}}
    result = frlp.certify(FACILITY, **size)
    frlp.export(result, tmp_path / "a.csv", plain=plain)
    again = frlp.certify(FACILITY, functions=tmp_path / "a.csv", **size)
    assert abs(again.lower - result.lower) <= (1e-15 if plain else 0)
    assert again.sequences["r"] == pytest.approx(result.sequences["r"])


def test_a_table_of_a_sequence_called_x_is_not_taken_for_knots(tmp_path):
    frlp.export(capped(), tmp_path / "a.csv")
    frlp.export(tmp_path / "a.csv", tmp_path / "b.csv")
    assert (tmp_path / "b.csv").read_text() == "i,x\n1,1\n2,0.5\n3,1/3\n"


def test_a_saved_solution_has_its_sequences(tmp_path):
    frlp.solve(capped(lambda x, i: 2**i * x[i] <= 2)).save(tmp_path / "a.json")
    frlp.export(tmp_path / "a.json", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "i,x\n1,1\n2,0.5\n3,0.25\n"


def test_a_plot_has_stems_and_a_heat_map_with_the_first_index_across():
    result = frlp.certify(FACILITY, parameters={"k": 4})
    a, _, r = frlp.plot(result).axes
    assert list(a.lines[-1].get_ydata()) == list(map(float, result.sequences["a"].values()))
    entries = result.sequences["r"].items()
    assert all(r.images[0].get_array()[j - 1, i - 1] == float(x) for (i, j), x in entries)


def test_a_plot_of_the_slack_marks_the_rows_that_bind():
    slack, weights, _ = frlp.plot(SECRETARY, slack=True).axes
    *_, values, marks = slack.lines
    assert (list(values.get_ydata()), list(marks.get_xdata())) == ([1, 1, 0, 0, 0], [3, 4, 5])
    assert sum(weights.lines[-1].get_ydata()) == pytest.approx(13 / 30)


def test_a_report_states_the_families_and_the_side_that_is_the_theorem(tmp_path):
    frlp.report(frlp.certify(DELAY, parameters={"k": 3}), tmp_path / "a.md")
    text = (tmp_path / "a.md").read_text()
    assert r"\sum_{m = i + 1}^{k} \max" in text
    assert r"\text{for all integers }1 \le i < j \le k" in text
    assert re.search("every feasible point the objective is at most .* No lower bound", text)
    assert "This is proved for k = 3, g = 2.868, and not for other values." in text


@pytest.mark.long
@pytest.mark.parametrize("model", [irrational, quotient, infeasible, unbounded])
def test_each_kind_of_answer_has_a_page_and_pictures(tmp_path, model):
    result = frlp.certify(model())
    frlp.report(result, tmp_path / "a.html")
    claim = "feasible point|exactly" if result.verdict == "proved" else f"It is {result.verdict}"
    assert re.search(claim, (tmp_path / "a.html").read_text())
    assert frlp.plot(result, slack=True).axes
    assert ("<img" in result._repr_html_()) == (result.verdict != "infeasible")


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_sets_sequences_of_one_two_and_three_indices(tmp_path):
    model = Model("m")
    a, b, c = (
        model.sequence(s, domain=[(0, 2)] * n, bounds=(0, 1)) for n, s in enumerate("abc", 1)
    )
    model.maximize(a[1] + b[0, 2] + c[1, 2, 0])
    frlp.report(frlp.certify(model), tmp_path / "a.tex")
    assert (tmp_path / "a.tex").read_text().count(r"\begin{tikzpicture}") == 5
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def discounted():
    """The best is a[0] = 0, and 1 from there on."""
    model = Model("discounted")
    a, i = model.sequence("a", domain=(0, inf), bounds=(0, 1)), model.index("i", domain=(0, inf))
    model.require("cap", a[i] <= 2 * i)
    model.maximize(total(lambda m: a[m] / 2**m, 0, inf))
    return model


def test_what_runs_to_inf_is_never_shown_as_finite(tmp_path):
    result = frlp.certify(discounted())
    explanation = frlp.explain(result)
    (cap,) = explanation.constraints
    assert (cap.count, cap.rows) == (None, {(0,): pytest.approx(1)})
    assert "That weight is not listed" in repr(explanation)
    (note,) = frlp.export(result, tmp_path / "a.csv")
    assert "a goes on to inf from the index" in note
    with pytest.raises(InputError, match="runs to inf"):
        frlp.export(result, tmp_path / "a.vipr")
    for figure in frlp.plot(result), frlp.plot(result, slack=True):
        assert "goes on to" in figure.axes[0].get_xlabel()
