"""The appendix's route, against the paper's rows written out in Fractions."""

import json
from fractions import Fraction as F
from itertools import accumulate, pairwise, product
from random import Random

import pytest

import frlp
from frlp_certify import appendix as grid_proof
from frlp_certify import appendix_rows
from frlp_certify.core.certificate import AppendixLP, Certificate
from frlp_certify.verification import check_certificate
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.io.function_tables import read_functions
from frlp_models.lemmas import appendix
from frlp_models.lemmas.catalogue import built_in
from independent.slack import Slack
from support.lemmas import verdicts
from support.paths import SAMPLES

RANKING, WATER = "balanced-ranking", "eager-water-filling"
E1, E2 = "v arrives first", "u arrives first"
MARGINS = {"C1": F(1, 2), "C2": F(1, 4), "C3": F(1, 4), E1: F(3, 4), E2: F(7, 4)}
# The function that each margin is for, and the steepest slope that the margin covers.
COVERED = {"C1": ("g", 1), "C2": ("g", 1), "C3": ("f", 1), E1: ("h", 6), E2: ("h", F(14, 3))}
STATEMENTS = {name: built_in(name).model()._statement() for name in (RANKING, WATER)}


def certificate(values, ratio, formulation="paper"):
    name, n = WATER if "h" in values else RANKING, len(next(iter(values.values()))) - 1
    functions = {
        k: PiecewiseLinear(Grid.even(n).knots, tuple(map(F, v))) for k, v in values.items()
    }
    return Certificate(
        name, STATEMENTS[name], ratio, {"ratio": ratio}, functions, AppendixLP(formulation, n)
    )


def grid_checks(proof):
    return {check.name: check for check in grid_proof.check_appendix(proof, Budget())}


def papers_rows(values, n, ratio, shift):
    """For each family, the slack of every row before its margin, by the indices of its points."""

    def area(heights):
        return sum((a + b) / (2 * n) for a, b in pairwise(heights)) + F(0)

    def rest(i):
        return 1 - F(i, n)

    pairs = list(product(range(n + 1), repeat=2))
    if h := values.get("h"):
        gain = [F(q, n) * h[q] - area(h[: q + 1]) for q in range(n + 1)]
        unsold = [1 - h[min(q + shift, n)] for q in range(n + 1)]
        return {
            E1: {(q,): gain[q] + rest(q) - ratio for q in range(n + 1)},
            E2: {
                (q, p): gain[q] + gain[p] + area(h[: n - q + 1]) + unsold[q] * rest(p) - ratio
                for q, p in pairs
            },
        }
    f, g, ell = values["f"], values["g"], values["ell"]
    own = {(t, c): area(g[: t + 1]) + area(g[: c + 1]) - ell[t] for t, c in pairs}
    return {
        "C1": {
            (t, c, s): own[t, c]
            + rest(t) * (rest(c) - rest(s) * g[s])
            + F(c, n) * area([min(y, 1 - g[s + 1]) for y in g[t:]])
            for (t, c), s in product(pairs, range(n))
            if c <= s + 1
        },
        "C2": {(t, c): own[t, c] + rest(t) * rest(c) for t, c in pairs},
        "C3": {
            (p, q): ell[p] + area(f[: p + 1]) + area(f[: q + 1]) - rest(p) * f[q] - ratio
            for p, q in pairs
        },
    }


def random_values(random, names, n):
    def rising():
        steps = list(accumulate(random.choice([1, 1, 2, 9]) for _ in range(n + 2)))
        top = random.choice([F(1), F(1), F(1, 3)])
        return [top * F(step, steps[-1]) for step in steps[:-1]]

    values = {name: rising() for name in names}
    if "ell" in values:  # so that any τ can be the worst
        values["ell"] = [F(random.randint(0, 9), 9) for _ in range(n + 1)]
    return values


@pytest.mark.parametrize("names", [["h"], ["f", "g", "ell"]])
@pytest.mark.parametrize("seed", range(30))
def test_the_least_row_is_the_papers(seed, names, monkeypatch):
    monkeypatch.setattr(appendix_rows, "_ROWS_AT_ONCE", 12)
    random, ratio = Random(seed), F(4, 7)
    n, formulation = random.randint(1, 7), random.choice(["paper", "printed"])
    values = random_values(random, names, n)
    checks = grid_checks(certificate(values, ratio, formulation))
    for name, family in papers_rows(values, n, ratio, formulation == "printed").items():
        check = checks[f"{name}: strengthened rows"]
        assert check.slack == min(family.values()) - MARGINS[name] / n**2
        assert family[tuple(x * n for x in check.at.values())] == min(family.values())
        assert (check.verdict == "proved") == (check.slack >= 0)


@pytest.mark.parametrize("names", [["h"], ["f", "g", "ell"]])
@pytest.mark.parametrize("seed", range(5))
def test_rows_and_margins_together_bound_the_lemma(seed, names):
    random = Random(seed)
    proof = certificate(random_values(random, names, random.randint(1, 4)), F(4, 7))
    checks, document = grid_checks(proof), proof.to_json()
    for constraint in document["statement"]["constraints"]:
        if parts := [c.slack for k, c in checks.items() if k.startswith(f"{constraint['name']}:")]:
            slack = Slack(document, constraint)
            assert slack.exact(slack.search(random, 60)) >= sum(parts)


def margin_verdict(family, excess):
    function, slope = COVERED[family]
    values = {name: [0] * 9 for name in (["h"] if function == "h" else ["f", "g", "ell"])}
    values[function] = [0] * 5 + [F(slope + excess) / 8] * 4
    checks = grid_checks(certificate(values, F(0)))
    return checks[f"{family}: margin covers the slope of {function}"].verdict


@pytest.mark.parametrize("family", COVERED)
def test_each_margin_check_stops_a_slope_just_too_steep(family, monkeypatch):
    assert margin_verdict(family, 0) == "proved"
    assert margin_verdict(family, F(1, 10**30)) == "undecided"
    monkeypatch.setitem(grid_proof._ERRORS, family, (COVERED[family][0], 0))
    assert margin_verdict(family, F(1, 10**30)) == "proved"


def test_rows_alone_would_prove_a_false_lemma(cases, monkeypatch):
    h = read_functions(cases / "between-the-knots.csv", ["h"])["h"]
    proof = certificate({"h": h.values}, F("0.5927"))
    monkeypatch.setattr(appendix, "margin", lambda *_: 0)
    assert check_certificate(proof, Budget()).verdict == "refuted"
    monkeypatch.setitem(grid_proof._ERRORS, E1, ("h", 0))
    monkeypatch.setitem(grid_proof._ERRORS, E2, ("h", 0))
    assert check_certificate(proof, Budget()).verdict == "proved"


def test_a_row_that_fails_by_a_trace_is_not_proved():
    h = frlp.certify(WATER, 6, "paper").functions["h"].values
    best = min(
        min(rows.values()) - MARGINS[k] / 36 for k, rows in papers_rows({"h": h}, 6, 0, 0).items()
    )
    assert check_certificate(certificate({"h": h}, best), Budget()).verdict == "proved"
    too_high = certificate({"h": h}, best + F(1, 10**40))
    assert check_certificate(too_high, Budget()).verdict == "undecided"


def test_a_grid_with_too_many_rows_is_undecided():
    proof = certificate({name: [0] * 3001 for name in ("f", "g", "ell")}, F(0))
    assert "rows" in grid_checks(proof)["the grid"].detail


def test_the_appendix_route_takes_no_restriction(tmp_path):
    """The goal would have 9/10 for the ratio, and the constraint that ties the two a new point."""
    document = json.loads((SAMPLES / "lemma-appendix.json").read_text())
    wide = {"constraint": "ratio is fixed", "constant": "9/10", "in": ["0", "1"], "on": ["0", "1"]}
    document["restriction"] = [
        {"kind": "scalar", "name": "ratio", "value": "9/10"},
        {"kind": "enclosures", "objective": None, "enclosures": [{**wide, "point": "z"}]},
    ]
    document["claim"]["lower"] = "9/10"
    assert verdicts(document, tmp_path) == ("malformed", "refuted")
