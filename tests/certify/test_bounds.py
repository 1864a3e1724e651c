"""A Bound is a side that the checker proved, and each piece of work behind one is done once."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest

import frlp
from frlp_certify import verification
from frlp_certify.ceiling import check
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause
from frlp_certify.verification import Bound, Bracket, check_dual, check_primal
from frlp_models.base.budget import Budget
from frlp_solvers.ceiling import proposal
from frlp_solvers.functions import given, search


def certificate_of(name):
    return Certificate.from_json(frlp.certify(name, 4, ceiling=True).certificate)


@pytest.fixture(scope="module")
def proof():
    return certificate_of("water-filling")


def test_only_the_checker_makes_or_alters_a_bound(proof):
    bound = check_primal(proof, Budget())
    assert bound.value == proof.primal_bound
    with pytest.raises(TypeError, match="only the checker"):
        Bound(F(1), proof, bound.checks, object())
    with pytest.raises((TypeError, ValueError), match="maker"):
        replace(bound, value=F(1))


def test_a_bound_claims_only_the_side_that_was_checked(proof):
    primal = check_primal(replace(proof, dual_bound=F(0)), Budget())
    dual = check_dual(replace(proof, primal_bound=F(1)), Budget())
    assert Bracket(primal, None).result().upper is None
    assert Bracket(None, dual).result().lower is None
    assert Bracket(primal, dual).certificate == proof


def test_sides_that_cross_are_never_called_proved(proof, monkeypatch):
    monkeypatch.setattr(check, "proved_bound", lambda *_: F(0))
    with pytest.raises(RuntimeError, match="cross"):
        verification.check_certificate(replace(proof, dual_bound=F(0)), Budget())


def test_a_bracket_does_not_join_sides_of_different_statements(proof):
    other = check_dual(certificate_of("ranking"), Budget())
    with pytest.raises(ValueError, match="different statements"):
        Bracket(check_primal(proof, Budget()), other).result()


def test_a_failure_has_its_cause_as_a_field(proof):
    assert check_primal(replace(proof, primal_bound=F(1)), Budget()).cause is Cause.FALSE
    assert check_dual(replace(proof, dual_bound=F(0)), Budget()).cause is Cause.NOT_SHOWN
    for check_side in check_primal, check_dual:
        assert check_side(proof, Budget(1).share(0)).cause is Cause.OUT_OF_TIME
        assert check_side(replace(proof, model="ranking"), Budget()).cause is Cause.NOT_SHOWN


def test_certify_with_a_ceiling_does_each_piece_of_work_once(cli, monkeypatch):
    calls = Counter()

    def count(owner, name):
        original = getattr(owner, name)

        def counted(*arguments):
            calls[name] += 1
            return original(*arguments)

        monkeypatch.setattr(owner, name, counted)

    steps = [
        (search, "grid_optimum"),
        (verification, "_function_checks"),
        (proposal, "solve_by_refining"),
        (check, "add_rows"),
        (check, "overestimates"),
        (Certificate, "to_json"),
        (Certificate, "from_json"),
    ]
    for step in steps:
        count(*step)
    assert cli("certify", "water-filling", "-n", 8, "--ceiling").code == 0
    assert calls == {name: 1 for _, name in steps}


def test_a_certificate_that_is_written_wrongly_is_never_called_proved(cli, monkeypatch, tmp_path):
    to_json, claim = Certificate.to_json, {"lower": "1", "upper": None}
    monkeypatch.setattr(Certificate, "to_json", lambda self: {**to_json(self), "claim": claim})
    run = cli("certify", "water-filling", "-n", 4, "-o", "c.json")
    assert (run.code, run.out) == (4, "")
    assert not list(tmp_path.iterdir())


IDENTITY = {"g": ([0, 1], [0, 1])}


def capped(name="cap", floor=0):
    model = frlp.Model("capped")
    g, ratio, x = model.function("g", bounds=(0, 1)), model.scalar("ratio"), model.point("x")
    model.require(name, g(x) >= x * ratio + floor)
    model.maximize(ratio)
    return model


def test_a_claim_of_our_own_choosing_refutes_nothing(monkeypatch):
    monkeypatch.setattr(given, "best_claim", lambda *_: F(2))
    assert frlp.certify(capped(), functions=IDENTITY).verdict == "undecided"
    # At x = 0 this fails whatever the claim.
    monkeypatch.setattr(given, "best_claim", lambda *_: F(0))
    assert frlp.certify(capped(floor=F(1, 2)), functions=IDENTITY).verdict == "refuted"


@pytest.mark.parametrize("name", ["cap", "ratio >= 0"])
def test_the_name_of_a_constraint_decides_nothing(name):
    assert frlp.certify(capped(name), functions=IDENTITY, ratio=2).verdict == "refuted"
