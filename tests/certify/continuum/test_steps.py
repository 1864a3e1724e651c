"""Slacks that touch zero with exp, or at a rational place; and false ones that each guard stops."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from frlp import derivative, e, exp, integral
from frlp_certify.continuum import faces, groups, steps
from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.prover import Outcome
from frlp_certify.core.result import Check
from frlp_models.algebra.forms import Form
from support.formulas import with_long
from support.lemmas import assert_really_fails, checked, lemma, second_opinion

THIRD, DUST = F(1, 3), F(1, 10**40)
RISING = [0, F(2, 7), F(3, 5), 1], [0, F(1, 9), F(2, 3), 1]
ONE = [0, F(2, 7), 1], [1, 1, 1]


def ordered(p, q, **_):
    return [p <= q]


TOUCHING = {
    "at a third": (lambda p: (3 * p - 2) ** 2, {}),
    "at two fractions": (lambda p: (3 * p - 1) ** 2 * (7 * p - 5) ** 2, {}),
    "at a long decimal": (lambda p: (p - F(3137, 10000)) ** 2 * (1 + p), {}),
    "along a line": (lambda p, q: (3 * p - 1) ** 2 * (1 + q), {}),
    "at an inner point": (lambda p, q: (3 * p - 1) ** 2 + (5 * q - 2) ** 2, {}),
    "with exp, at 0": (lambda p, g: integral(g, 0, p) / 3 - (1 - exp(-p)) / 3, {"g": ONE}),
    "with exp, at 1": (lambda p: e - exp(p), {}),
    "with exp and a function, at 1": (lambda p, g: e * g(p) - exp(p), {"g": ONE}),
    "with exp, at both ends": (lambda p: 1 + (e - 1) * p - exp(p), {}),
    "with exp, to second order": (lambda p: exp(p - 1) - p, {}),
    "with exp, inside": (lambda p: exp(p - THIRD) - 1 - (p - THIRD), {}),
    "with exp, at a constant of where": (
        lambda p: exp(p) - exp(THIRD),
        {"where": lambda p: [p >= THIRD]},
    ),
    "with exp and a slope": (lambda p, g: derivative(g)(p) + e - exp(p), {"g": ONE}),
    "with exp, on an edge": (lambda p, q: (e - exp(p)) * (1 + q) + q * (1 - p) / 3, {}),
    "with exp, at a corner": (lambda p, q: 2 * e - exp(p) - exp(q), {}),
    "with exp, on a diagonal": (
        lambda p, q, g: g(q) - g(p) - integral(lambda y: exp(-y) / 3, p, q),
        {"g": RISING, "where": ordered},
    ),
    "with exp, rising only near a diagonal": (
        lambda p, q: (exp(q) - exp(p)) * (F(11, 10) - q),
        {"where": ordered},
    ),
    "with exp, on a mirrored diagonal": (
        lambda p, q: exp(q) - exp(1 - p),
        {"where": lambda p, q: [1 - p <= q]},
    ),
}


@pytest.mark.parametrize("case", with_long(TOUCHING, "at an inner point", "with exp, at a corner"))
def test_it_is_proved_by_both_checkers_and_no_more(case, tmp_path):
    slack, rest = TOUCHING[case]
    result = checked(lemma(slack, 0, **rest))
    assert (result.verdict, second_opinion(result.certificate, tmp_path, 10**8)) == ("proved",) * 2
    assert checked(lemma(slack, DUST, **rest)).verdict != "proved"


def test_a_dip_at_a_fraction_is_found_by_the_cut():
    document = lemma(lambda p: (3 * p - 2) ** 2, DUST)
    result = checked(document)
    assert result.counterexample.at == {"p": F(2, 3)}
    assert_really_fails(document, result.counterexample)


def test_touching_zero_at_an_irrational_place_is_undecided():
    result = checked(lemma(lambda p: (2 * p**2 - 1) ** 2))
    assert result.verdict == "undecided"
    assert "too nearly so, at some place" in result.reason


NOTHING = Claim("nothing", Form(), (), ())


def without(name):
    return lambda patch: patch(faces, name, lambda *_: NOTHING)


def with_jumps_allowed(patch):
    patch(faces, "widest_strip", lambda *_: F(1))


def with_every_condition_kept(patch):
    patch(faces.Strip, "survives", lambda *_: True)


def with_the_slope_of_the_wrong_cell(patch):
    real = faces.at_edge
    patch(faces, "at_edge", lambda form, point, edge, _: real(form, point, edge, edge))


def with_a_face_taken_for_zero(patch):
    real = faces.on_face

    def on_face(claim, face, widest):
        found = real(claim, face, widest)
        return found._replace(form=found.form + Form.number(DUST))

    patch(faces, "on_face", on_face)


# The slope of g is 0 near both ends, and negative between them.
DROP = [0, THIRD, 2 * THIRD, 1], [1, 1, 0, 0]
# The slope of g is -1 below 1/3, and 0 above.
CORNER = [0, THIRD, 1], [THIRD, 0, 0]
FALSE = {
    "the face": (lemma(lambda p: e - exp(p) - DUST), with_a_face_taken_for_zero),
    "the slope": (lemma(lambda p: exp(p) - e), without("rising_from")),
    "the rest": (
        lemma(lambda p: (e - exp(p)) * ((p - THIRD) ** 2 - F(1, 1000))),
        without("away_from"),
    ),
    "a jump": (lemma(lambda p, g: exp(p) - 1 + derivative(g)(p), g=DROP), with_jumps_allowed),
    "the cell of a slope": (
        lemma(
            lambda p, g: exp(THIRD) - exp(p) + derivative(g)(p) / 100,
            where=lambda p, g: [p <= THIRD],
            g=CORNER,
        ),
        with_the_slope_of_the_wrong_cell,
    ),
    # Lowering p to 1/4 breaks q <= p. The slope is negative only where that is broken.
    "a condition that the way breaks": (
        lemma(
            lambda p, q: ((p - q) ** 2 - (F(1, 4) - q) ** 2) * exp(q),
            where=lambda p, q: [p >= F(1, 4), q <= p],
        ),
        with_every_condition_kept,
    ),
}


@pytest.mark.parametrize("guard", FALSE)
def test_a_false_lemma_is_stopped_by_its_guard_alone(guard, monkeypatch):
    document, remove_guard = FALSE[guard]
    assert checked(document).verdict != "proved"
    remove_guard(monkeypatch.setattr)
    assert checked(document).verdict == "proved"


@pytest.mark.parametrize("slack", [lambda p: p - F(1, 4), lambda p: F(3, 4) - p])
def test_a_cut_needs_both_of_its_sides(slack, monkeypatch):
    real = steps.prove_by_boxes

    def stuck_until_cut(claim, *rest):
        if claim.points and not claim.conditions:
            return Outcome(Check(claim.name, "undecided"), {"p": THIRD})
        return real(claim, *rest)

    monkeypatch.setattr(steps, "prove_by_boxes", stuck_until_cut)
    assert checked(lemma(slack)).verdict == "refuted"


def bowls(a, b, c, d):
    """Its least is 1/4 + 1/9, at a = b = 1/2, c = 1/3 and d = 1."""
    return (2 * a - 1) ** 2 + (b - a) + (3 * c - 1) ** 2 + F(1, 4) + (d - F(4, 3)) ** 2


def tied(a, b, **_):
    return [a <= b]


def test_a_sum_over_groups_is_proved_up_to_its_least_and_no_further():
    least = F(1, 4) + F(1, 9)
    result = checked(lemma(bowls, least - F(1, 10**11), tied))
    assert result.verdict == "proved"
    assert "3 groups" in result.checks[-1].detail
    assert checked(lemma(bowls, least + F(1, 1000), tied)).verdict == "refuted"


@pytest.mark.parametrize("fooled", range(3))
def test_a_wrong_estimate_for_one_group_proves_nothing(fooled, monkeypatch):
    real = groups.lowest

    def hopeful(part, *rest):
        least = real(part, *rest)
        return replace(least, slack=least.slack + 1) if "acd"[fooled] in part.points else least

    monkeypatch.setattr(groups, "lowest", hopeful)
    assert checked(lemma(bowls, F(1, 2), tied)).verdict == "refuted"


@pytest.mark.long
@pytest.mark.parametrize(("room", "verdict"), [(F(1, 10**4), "proved"), (-F(1, 10**4), "refuted")])
def test_a_corner_that_narrows_a_strip_is_cut_off(room, verdict):
    """The mean of exp(−x) on [p, q] is above (3 − p)/2e, and meets it only at p = q = 1."""
    document = lemma(
        lambda p, q: exp(-p) - exp(-q) - (q - p) * ((3 - p) / (2 * e) - room / 4),
        where=lambda p, q: [p <= q],
    )
    result = checked(document)
    assert result.verdict == verdict
    if verdict == "proved":
        assert result.certificate["hints"][0]["proof"]["step"] == "cut"
