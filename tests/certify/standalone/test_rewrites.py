"""The stand-alone checker applies what frlp's reductions choose, with ranges of its own."""

import copy
import json
from fractions import Fraction as F
from random import Random

import pytest

from frlp import InputError
from frlp_certify.core.certificate import Certificate
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET, Malformed
from frlp_certify.standalone.features import Feature, features_for
from frlp_certify.standalone.formulas.extents import Extended
from frlp_certify.standalone.output.lemma_text import statement_lines
from frlp_certify.standalone.rewrites.rewriting import after_rewrites
from frlp_certify.standalone.rewrites.term_ranges import range_on
from frlp_certify.standalone.rewrites.term_sites import site_of_term
from frlp_certify.standalone.statement.reading import read_statement
from frlp_models.statement.as_json import statement_to_json
from frlp_models.statement.rewrites import rewrites_to_json
from independent.slack import Evaluator
from support.curved_models import curved_model
from support.paths import SAMPLES
from support.seeds import seeds
from support.written_by_hand import (
    apply,
    derivative,
    ends,
    exp,
    function,
    g,
    integral,
    lemma,
    maximum,
    minimum,
    p,
    q,
    rule,
)

REWRITTEN = sorted((SAMPLES.parent / "v3").glob("lemma-rewrite-*.json"))


@pytest.fixture(autouse=True)
def fresh_budget():
    BUDGET.restart(DEFAULT_BUDGET)


def test_the_samples_have_every_rule():
    rules = {r["rule"] for path in REWRITTEN for r in json.loads(path.read_text())["rewrites"]}
    assert rules == {"options", "values", "limit", "tangents", "one value", "again"}


def test_it_prints_the_users_lemma_whatever_the_auxiliaries_are_called(check):
    path = SAMPLES.parent / "v3" / "lemma-rewrite-minima.json"
    assert Feature.REWRITES in features_for(str(path))
    outcome = check(path.read_text().replace("least", "other").encode())
    assert outcome.verdict == "proved"
    assert "min(g(y), g(1 - y), 3/4)" in outcome.out and "other" not in outcome.out


@pytest.mark.parametrize("seed", seeds(24, quick=(5, 22)))
def test_both_checkers_make_the_same_linear_lemma(seed):
    try:
        linear = curved_model(seed)._statement()
    except InputError:
        pytest.skip("it is not linear")
    written = read_statement(statement_to_json(linear.written or linear))
    theirs = after_rewrites(written, rewrites_to_json(linear.rewrites))
    ours = read_statement(statement_to_json(linear))
    assert sorted(statement_lines(theirs)) == sorted(statement_lines(ours))


# With 1 ≤ g ≤ 2 and -1 ≤ g' ≤ 1/2 on [1, 3], and 1 ≤ p ≤ q ≤ 3.
RANGES = [
    (q - p, 0, 2),
    (g(p) - g(p) / 2, F(1, 2), 1),
    ((3 - p) * g(q) - g(p), -2, 3),
    (p * p - 3 * p + 3, 0, 3),
    (1 / g(p) + derivative("g", 0, p), F(-1, 2), F(3, 2)),
    (integral(g, q, p), -4, 0),
    (integral(lambda y: (y - p) * g(y), p, q), 0, 8),
    (integral(lambda y: derivative("g", 0, y), p, q), -1, 1),
    (integral(lambda y: y * derivative("g", 0, y), 1, p), -5, 3),
    (minimum(g(p), q) - maximum(p, 2), -2, 0),
    (apply("sup", p, q, g(apply("point", head=["z"])) ** 3, head=["z"]), 1, 8),
    (apply("sqrt", (p - 1) * (3 - p)) * g(p), 0, 2),
    (apply("log", g(p)) * exp(1 - p), 0, F(7, 10)),
]


@pytest.mark.parametrize(("term", "lo", "hi"), RANGES)
def test_a_range_holds_every_value_and_little_more(term, lo, hi):
    declaration, table = function("g", knots=(1, 3), bounds=(1, 2), slope=[(-1, F(1, 2))])
    domains = {"domains": {"p": ends((1, 3)), "q": ends((1, 3))}}
    declared = declaration | {"domain": [ends((1, 3))]}, table
    document = lemma([rule(minimum(term, 0), ">=", 0, [(p, q)]) | domains], declared)
    statement = read_statement(document["statement"])
    site = site_of_term(statement, statement.constraints["c0"], "min", 0)
    found = range_on(site.term.options[0], site.region)
    assert Extended(0, F(lo)) <= found.lo and found.hi <= Extended(0, F(hi))
    for values in (1, 1), (1, 2), (2, 1), (2, 2):
        table["values"] = list(map(str, values))
        value = Evaluator(document, float).compiled(term.node)
        for a, b in (1, 1), (1, 3), (1.5, 2), (2, 3), (3, 3):
            assert found.lo.number - 1e-9 <= value({"p": a, "q": b}) <= found.hi.number + 1e-9


def places_in(content):
    """Each container, with one of its keys."""
    keys = content if isinstance(content, dict) else range(len(content))
    for key in keys:
        yield content, key
        if isinstance(content[key], dict | list):
            yield from places_in(content[key])


STRAYS = [None, -1, 1, True, "", "0", "7", "p", "g", "max", "again", "limit", [], {}, ["infinity"]]
STRAYS += [["point", "p"], ["point", "y"], ["call", "g", "0"], ["0", ["infinity"]], [["0", "1"]]]


@pytest.mark.parametrize("seed", seeds(12, quick=(1,)))
def test_a_damaged_rewrite_is_applied_or_refused_in_one_line(seed):
    random, original = Random(seed), json.loads(REWRITTEN[seed % len(REWRITTEN)].read_text())
    refusals = 0
    for _ in range(12):
        document = copy.deepcopy(original)
        container, key = random.choice(list(places_in(document["rewrites"])))
        container[key] = random.choice(STRAYS)
        for read in (
            Certificate.from_json,
            lambda d: after_rewrites(read_statement(d["statement"]), d["rewrites"]),
        ):
            try:
                read(document)
            except (InputError, Malformed) as error:
                refusals += "\n" not in str(error)
    assert refusals >= 12
