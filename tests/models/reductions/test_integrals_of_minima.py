"""A minimum that an integral cannot split becomes an auxiliary function, with the same optimum."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp import InputError, Model, derivative, e, exp, integral, maximum, minimum
from frlp_models.reductions.chain import derivation_of
from frlp_models.reductions.ranges import as_bounds, range_of
from support.lemmas import as_linear
from support.paths import SAMPLES


def shapeless():
    model = Model("rewritten")
    return model, model.function("g", bounds=(0, 1)), model.point("p")


# With g(p) ≥ p each is best at g(p) = p, where its value is worked by hand.
LEAST = [
    (lambda g: integral(lambda y: maximum(g(y), 1 - y), 0, 1), F(3, 4)),
    (lambda g: integral(lambda y: y * maximum(g(y) - F(1, 2), 0), 0, 1), F(5, 48)),
    (lambda g: integral(lambda y: minimum(-g(y), -F(1, 2)), 1, 0), F(5, 8)),
    (lambda g: integral(lambda y: maximum(g(y), -minimum(y - 1, -F(3, 4))), 0, 1), F(13, 16)),
    (lambda g: integral(lambda y: integral(lambda z: maximum(g(y), g(z)), 0, 1), 0, 1), F(2, 3)),
    (lambda g: integral(lambda y: maximum(g(1), g(0)) / 2, 0, 1), F(1, 2)),
]


@pytest.mark.parametrize(("objective", "optimum"), LEAST)
@pytest.mark.long
def test_the_bracket_holds_the_optimum_of_what_was_written(objective, optimum):
    model, g, p = shapeless()
    model.require("above", g(p) >= p)
    model.minimize(objective(g))
    result = frlp.certify(model, 12, ceiling=True)
    assert optimum - F(1, 30) < result.lower <= optimum <= result.upper < optimum + F(1, 30)
    assert derivation_of(model._statement()).steps


def test_a_minimum_that_can_be_split_is_left_as_it_is():
    model = Model("monotone")
    g = model.function("g", monotone="nondecreasing", bounds=(0, 1))
    model.maximize(integral(lambda y: minimum(g(y), 1 - g(1)), 0, 1))
    assert (model._statement().written, len(model._statement().functions)) == (None, 1)


@pytest.mark.parametrize(
    ("relation", "cause"),
    [
        (lambda g, p: integral(lambda y: maximum(g(y), y), 0, 1) >= 0, "wrong side"),
        (lambda g, p: integral(lambda y: minimum(g(y), y), 1, p) >= 0, "wrong side"),
        (lambda g, p: integral(lambda y: (2 * y - 1) * minimum(g(y), y), 0, 1) >= 0, "factor"),
        (lambda g, p: integral(lambda y: minimum(g(y), y), p, F(1, 2)) >= 0, "known order"),
        (lambda g, p: integral(lambda y: minimum(g(y), y), 0, 1) == 0, "an == cannot"),
        (
            lambda g, p: integral(lambda y: minimum(maximum(g(y), y), 1 - y), 0, 1) >= 0,
            "wrong side",
        ),
    ],
)
def test_a_minimum_where_it_is_not_linear_is_not_reduced(relation, cause):
    model, g, p = shapeless()
    with pytest.raises(InputError, match=cause):
        model.require("it", relation(g, p))
        as_linear(model)


def test_one_term_on_both_sides_is_not_taken_for_linear():
    model, g, _ = shapeless()
    area = integral(lambda y: minimum(g(y), y), 0, 1)
    with pytest.raises(InputError, match="wrong side"):
        model.require("it", area >= 2 * area)
        as_linear(model)


def test_the_auxiliary_takes_no_name_that_is_in_use():
    model, g, p = shapeless()
    least = model.scalar("least")
    model.require("least2, option 1", integral(lambda y: minimum(g(y), y), 0, p) >= least)
    model.maximize(least)
    statement = model._statement()
    assert [f.name for f in statement.functions] == ["g", "least2"]
    assert len({c.name for c in statement.constraints}) == 3


def test_the_range_of_an_auxiliary_holds_every_value_of_its_term():
    model = Model("ranges")
    g = model.function("g", bounds=(-1, 2), slope=(-5, None))
    k, p = model.function("k", bounds=(1, None)), model.point("p")
    below = model.function("below", bounds=(None, 0))
    model.maximize(g(0))
    spans = [
        (p * g(p) - 3, (-4, -1)),
        (-2 * k(p), (None, -2)),
        (p * k(p), (0, None)),
        (maximum(g(p), k(p)), (1, None)),
        (minimum(g(p), -k(p)), (None, -1)),
        (derivative(g)(p) + integral(g, 0, p), (-6, None)),
        (exp(2 * p) * g(p), (F("-7.39"), F("14.78"))),
        (frlp.sqrt(p) * g(p), (-1, 2)),
        (e * g(p), (F("-2.72"), F("5.44"))),
        (exp(p) * k(p), (1, None)),
        (integral(k, 0, p), (0, None)),
        (integral(lambda y: exp(2 * y) * g(y), 0, p), (F("-7.39"), F("14.78"))),
        (below(p), (None, 0)),
        (2 * minimum(g(p), p), (None, None)),
    ]
    for term, span in spans:
        assert as_bounds(range_of(term._tree, model._statement())) == span


def test_a_range_takes_irrational_bounds_at_their_outer_ends():
    model = Model("irrational")
    g = model.function("g", bounds=(frlp.sqrt(2), frlp.sqrt(3)))
    model.maximize(g(0))
    lo, hi = range_of(g(0)._tree, model._statement())
    assert F("1.999") < lo**2 < 2 and 3 < hi**2 < F("3.001")


@pytest.mark.long
def test_a_report_shows_what_was_written_only_if_that_is_what_was_proved(cli):
    document = json.loads((SAMPLES.parent / "v2" / "lemma-rewritten.json").read_text())

    def shown(content):
        Path("c.json").write_text(json.dumps(content))
        assert cli("report", "c.json", "-o", "r.md").code == 0
        return cli("verify", "c.json").out + Path("r.md").read_text(encoding="utf-8")

    assert shown(document).count("stands for") == 4
    stronger = json.loads(json.dumps(document))
    del stronger["written"]["constraints"][0]
    for content in (
        stronger,
        document | {"written": 7},
        document | {"written": document["statement"]},
    ):
        assert "stands for" not in shown(content)
