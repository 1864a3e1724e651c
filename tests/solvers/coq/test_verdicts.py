"""Coq accepts the files of true claims, and rejects false ones. test_long.py has the large ones."""

from fractions import Fraction as F

import pytest

from frlp import integral
from frlp_solvers.coq.boxes import ByCorners, Search
from support.coq import exported, in_two_parts, needs_coq
from support.coq_cases import CASES, RISING, VALLEY
from support.finite import BRACKET, prove
from support.lemmas import checked, lemma

pytestmark = needs_coq

DUST = F(1, 10**30)
A_TEST_FAILS = 'has type "true = true" while it is expected to have type "{}'


@pytest.mark.long
def test_every_kind_of_claim_is_accepted(library):
    documents = {name: build() for name, build in CASES.items()}
    assert {checked(document).verdict for document in documents.values()} == {"proved"}
    documents["a minimum LP"] = prove(BRACKET).certificate
    documents["a maximum LP"] = prove("Maximize\n x\nSubject To\n r: 3 x + y <= 1\nEnd").certificate
    texts = {name: exported(document) for name, document in documents.items()}
    assert library.complaints(texts) == {}


def with_the_same_plan(true, false):
    """Both files. No plan can be found for the false claim, so it borrows those of the true one."""
    plans, search = [], Search.plan
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Search, "plan", lambda *given: plans.append(search(*given)) or plans[-1])
        honest = exported(true)
        patch.setattr(Search, "plan", lambda *_: plans.pop(0))
        return honest, exported(false)


def gain(p, g):
    return integral(g, 0, p) + 1 - g(p)


def raised_ratios():
    """The least gain is 1/63 + 11/90 + 3/20 + 1/6 = 0.45476…, at p = 4/5."""
    true, false = (lemma(gain, F(ratio), g=RISING) for ratio in ("0.4547", "0.4548"))
    assert [checked(true).verdict, checked(false).verdict] == ["proved", "refuted"]
    honest, raised = with_the_same_plan(true, false)
    (statement, proof), (raised_statement, raised_proof) = map(in_two_parts, (honest, raised))
    return {
        "nowhere": (honest, None),
        "in the statement": (raised_statement + proof, "clause3"),
        "in the data": (statement + raised_proof, A_TEST_FAILS.format("check")),
        "in both": (raised, A_TEST_FAILS.format("check")),
        "in all but the check": (honest.replace("0.4547", "0.4548"), "Cannot find witness"),
    }


def false_slacks():
    def ordered(p, q, g):
        return [p <= q]

    def rise(p, q, g):
        return g(q) - g(p)

    _, below_zero = with_the_same_plan(*(lemma(rise, r, ordered, g=RISING) for r in (0, DUST)))
    _, by_rounding = with_the_same_plan(*(lemma(lambda p: p / 3, r) for r in (-1, DUST)))
    with pytest.MonkeyPatch.context() as patch:
        # Adding the gap q - p, in place of taking it off, would lift p - q to zero.
        patch.setattr(Search, "_settle", settle_with(ByCorners([F(-2)])))
        wrong_sign = exported(lemma(lambda p, q: 2 * (p - q), F(-1, 2), lambda p, q: [p <= q]))
        patch.setattr(Search, "_settle", settle_with(ByCorners()))
        at_corners_only = exported(lemma(lambda p, f: f(p), F(1, 4), f=VALLEY))
    texts = {
        "a trace below zero": below_zero,
        "less than the rounding": by_rounding,
        "a negative multiplier": wrong_sign,
        "a dip between the corners": at_corners_only,
    }
    return {name: (text, A_TEST_FAILS.format("check")) for name, text in texts.items()}


def settle_with(step):
    def settle(_, boxes, budget):
        boxes[0].step = step
        return []

    return settle


def false_shapes():
    def declared(**shape):
        document = lemma(lambda p, f: f(p), -1, f=VALLEY)
        document["statement"]["functions"][0].update(shape)
        return exported(document)

    return {
        "a bound": (declared(bounds=[None, "99/100"]), A_TEST_FAILS.format("forallb")),
        "a slope": (declared(slope=[["-3", None]]), A_TEST_FAILS.format("every_cell")),
        "a direction": (declared(monotone=["decreasing"]), A_TEST_FAILS.format("every_cell")),
        "a curve": (declared(concave=True), A_TEST_FAILS.format("bends_up")),
        "a knot": (
            declared().replace("(over 2 7)", "(over 9 7)"),
            A_TEST_FAILS.format("well_formed"),
        ),
    }


def false_programs():
    document = prove(BRACKET).certificate
    optimum = F(document["claim"]["lower"])

    def changed(**parts):
        return exported({**document, **parts})

    beyond_weights = changed(claim={"lower": str(optimum + DUST), "upper": str(optimum + 1)})
    beyond_point = changed(claim={"lower": str(optimum - 1), "upper": str(optimum - DUST)})
    statement, proof = in_two_parts(changed())
    return {
        "a lower bound": (beyond_weights, A_TEST_FAILS.format("weights_prove")),
        "an upper bound": (beyond_point, A_TEST_FAILS.format("forallb")),
        "a bound in the statement": (
            in_two_parts(beyond_weights)[0] + proof,
            "Cannot find witness",
        ),
        "a point": (changed(point={}), A_TEST_FAILS.format("forallb")),
        "a row": (
            statement.replace("`demand` *) AtLeast", "`demand` *) AtMost") + proof,
            A_TEST_FAILS.format("weights_prove"),
        ),
    }


@pytest.mark.long
def test_each_false_claim_is_rejected_for_its_own_reason(library):
    cases = raised_ratios() | false_slacks() | false_shapes() | false_programs()
    complaints = library.complaints({name: text for name, (text, _) in cases.items()})
    reasons = {name: reason for name, (_, reason) in cases.items() if reason}
    assert list(complaints) == list(reasons)
    assert {name: said for name, said in complaints.items() if reasons[name] not in said} == {}
