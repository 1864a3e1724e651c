"""Lemmas on half-lines: what is proved, and that all of the product shows the tail."""

import math
from fractions import Fraction as F
from pathlib import Path
from random import Random

import pytest

import frlp
from frlp import InputError, Model, derivative, exp, inf, integral, maximum, minimum, sqrt
from independent.slack import Slack
from support.lemmas import second_opinion
from support.natural_models import BLOCK, FIRST_SEEDS, LATER_KINDS, natural_model, on_a_half_line
from support.seeds import seeds


def area(g):
    return integral(g, 0, inf)


def discounted(g):
    return integral(lambda y: exp(-y) * g(y), 0, inf)


def on(relation, objective=discounted, start=0, bounds=(0, 1), where=lambda x, y: [], **shape):
    """A model with one function g, and the points x and y, all on a half-line."""
    model = Model("example")
    g = model.function("g", domain=(start, inf), bounds=bounds, **shape)
    x, y = model.points("x", "y", domain=(start, inf))
    model.require("it", relation(g, x, y), where=where(x, y))
    model.maximize(objective(g))
    return model


def ramp():
    return on(lambda g, x, y: g(x) <= 1 + x / 2, bounds=(0, None))


OMEGA = 0.5671432904097838
KNOWN = {
    "a last slope": (ramp, 3 / 2),
    "a tail of 0": (lambda: on(lambda g, x, y: g(x) <= exp(-x), area), 1),
    "a mean": (
        lambda: on(lambda g, x, y: g(x) >= 1 - exp(-2 * x), lambda g: area(lambda y: 1 - g(y))),
        1 / 2,
    ),
    "a budget": (lambda: on(lambda g, x, y: integral(g, 0, x) <= 2 - exp(-x), area), 2),
    "a heavy tail": (
        lambda: on(
            lambda g, x, y: g(x) <= 1 / 2, lambda g: integral(lambda y: g(y) / y**2, 1, inf), 1
        ),
        1 / 2,
    ),
    "far out": (
        lambda: on(
            lambda g, x, y: g(0) <= 1 - minimum(1, maximum(0, x - 1000)) / 4, lambda g: g(0)
        ),
        3 / 4,
    ),
    "two points": (
        lambda: on(
            lambda g, x, y: g(y) - g(x) <= y - x,
            lambda g: discounted(g) - g(0),
            where=lambda x, y: [x <= y],
        ),
        1 - 1 / math.e,
    ),
    "half the argument": (lambda: on(lambda g, x, y: g(x / 2) <= 1 - exp(-x)), 2 / 3),
    "an auxiliary": (
        lambda: on(lambda g, x, y: g(x) <= x, lambda g: area(lambda y: minimum(g(y), exp(-y)))),
        OMEGA**2 / 2 + OMEGA,
    ),
    "tangents": (
        lambda: on(lambda g, x, y: g(x) <= exp(-2 * x), lambda g: discounted(lambda y: sqrt(g(y)))),
        1 / 2,
    ),
}


def assert_holds_everywhere(certificate, samples):
    for constraint in certificate["statement"]["constraints"]:
        slack = Slack(certificate, constraint)
        assert slack.exact(slack.search(Random(0), samples)) >= -slack.error


@pytest.mark.parametrize(
    "case",
    [pytest.param(k, marks=[] if k == "a last slope" else [pytest.mark.long]) for k in KNOWN],
)
def test_the_bracket_holds_the_known_optimum_in_both_checkers(case, tmp_path):
    make, optimum = KNOWN[case]
    result = frlp.certify(make(), 6, ceiling=True)
    assert result.verdict == "proved", result.reason
    assert result.lower - 1e-9 <= optimum <= result.upper + 1e-9
    assert result.upper - result.lower < 0.15 * optimum
    assert second_opinion(result.certificate, tmp_path, 10**8) == "proved"
    assert_holds_everywhere(result.certificate, 5)


@pytest.mark.parametrize("seed", seeds(2, quick=()))
def test_a_natural_model_holds_far_out(seed):
    model = natural_model(FIRST_SEEDS + BLOCK * LATER_KINDS.index(on_a_half_line) + seed)
    result = frlp.certify(model, 6)
    assert result.verdict == "proved", result.reason
    assert_holds_everywhere(result.certificate, 10)


@pytest.fixture(scope="module")
def proof():
    return frlp.certify(ramp(), ratio=1.4, short=True)


def test_a_function_goes_on_with_its_last_slope(proof):
    g = proof.functions["g"]
    end, far = g.knots[-1], F(10**6)
    assert 0 < g.last_slope <= F(1, 2) and list(proof.scalars) == []
    assert g(far) == g.values[-1] + g.last_slope * (far - end)
    assert g([0, 1e6]).tolist() == pytest.approx([float(g(0)), float(g(far))])
    assert "on [0, inf)" in repr(g) and f"beyond x = {end}" in repr(g)


def test_tables_and_files_keep_the_tail(proof, tmp_path):
    frlp.export(proof, tmp_path / "g.csv")
    proof.save(tmp_path / "g.json")
    assert (tmp_path / "g.csv").read_text().splitlines()[-1].startswith("last slope,")
    for source in tmp_path / "g.csv", tmp_path / "g.json", proof.functions:
        again = frlp.certify(ramp(), functions=source, ratio=1.4)
        assert again.functions["g"](F(99)) == proof.functions["g"](F(99))
    (note,) = frlp.export(proof, tmp_path / "plain.csv", plain=True)
    assert "go on in a straight line" in note


def test_a_solution_keeps_the_tail(tmp_path):
    solution = frlp.solve(ramp(), 2)
    assert solution.functions["g"](100.0) == pytest.approx(51)
    solution.save(tmp_path / "s.json")
    frlp.export(tmp_path / "s.json", tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_text().splitlines()[-1] == "last slope,0.5"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,0\n1,1", 'give the slope with which it goes on, in a row with "last slope"'),
        ("0,0\n1,1\ninf,2", "a value at inf must equal the last one"),
        ("1,1\n2,1", "needs a value at 0"),
    ],
)
def test_a_table_must_cover_the_half_line(rows, cause, tmp_path):
    (tmp_path / "g.csv").write_text(f"x,g\n{rows}\n")
    with pytest.raises(InputError, match=cause):
        frlp.certify(ramp(), functions=tmp_path / "g.csv")


def test_a_lemma_that_is_false_only_beyond_1000_is_refuted_there():
    model = on(lambda g, x, y: g(x) <= 1001, lambda g: g(0), bounds=(0, None))
    result = frlp.certify(model, functions={"g": ([0, 1], [1, 2], 1)}, ratio=1)
    assert result.verdict == "refuted"
    assert result.counterexample.at["x"] > 1000


@pytest.mark.long
def test_a_formula_must_keep_its_bounds_on_all_of_the_half_line():
    model = on(lambda g, x, y: g(x) <= x, monotone="nondecreasing")
    assert (
        frlp.certify(model, functions={"g": lambda x: 1 - exp(-x)}, ratio=0.49).verdict == "proved"
    )
    assert frlp.certify(model, functions={"g": lambda x: x / 1000}).verdict == "refuted"


@pytest.mark.long
def test_the_commands_show_the_half_line(cli, proof):
    proof.save("g.json")
    assert "The proof holds on the whole half-line" in cli("verify", "g.json").out
    assert "it, beyond " in cli("explain", "g.json", "-n", 8).out
    assert cli("report", "g.json", "-o", "g.md").code == 0
    assert "goes on, with slope" in Path("g.md").read_text()
    assert "does not cover domains other than [0, 1]" in cli("export", "g.json", "-o", "G.v").err
    assert frlp.plot(proof).axes[0].get_xlabel() == r"$x \in [0, \infty)$"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: on(lambda g, x, y: g(x) <= area(lambda y: 1 / (1 + y))), "not seen to converge"),
        (lambda: on(lambda g, x, y: g(x - y) <= 1, where=lambda x, y: [y <= x]), "falls as"),
        (lambda: on(lambda g, x, y: g(x) <= g(y), where=lambda x, y: [2 * y <= x]), "far out"),
        (lambda: on(lambda g, x, y: area(lambda y: g(y + 1)) <= 1), "only the variable itself"),
        (lambda: on(lambda g, x, y: g(x) <= exp(x**2)), "concave far out"),
        (lambda: on(lambda g, x, y: g(x) <= x, monotone="increasing"), "constant far out"),
        (lambda: on(lambda g, x, y: (1000 - x) * sqrt(g(x)) >= -1), "provably >= 0"),
        # Only beyond 10^70 are its limits reversed, so that the root stands on the wrong side.
        (lambda: on(lambda g, x, y: integral(lambda z: sqrt(g(z)), x / 10**70, 1) >= 0), "shorter"),
    ],
)
def test_what_cannot_be_followed_gets_one_line(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_tail_that_no_ceiling_takes_is_named():
    model = on(lambda g, x, y: g(x) <= x, lambda g: discounted(derivative(g)))
    with pytest.raises(InputError, match="only plain values of functions"):
        frlp.certify(model, 2, ceiling=True)


def test_a_jump_of_a_function_on_an_interval_does_not_push_the_cutoff_out():
    model = Model("mixed")
    f = model.function("f", bounds=(0, 1))
    g, x = model.function("g", domain=(0, inf), bounds=(0, 1)), model.point("x", (0, inf))
    model.require("it ends low", f(1) == 0)
    model.require("it", g(x) <= F(1, 2))
    model.maximize(integral(f, 0, 1) + discounted(g))
    result = frlp.certify(model)
    assert 3 / 2 - 1e-6 < result.lower <= 3 / 2
    assert result.certificate["restriction"] == [{"kind": "cutoff", "at": "1"}]
