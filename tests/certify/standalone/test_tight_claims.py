"""Both checkers prove the same tight enclosed claims, and neither proves a trace more."""

from random import Random

import pytest

from frlp_certify.general import work
from support import enclosed
from support.seeds import seeds
from support.tight_claims import KINDS, tight_claim


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("seed", seeds(2, quick=[0]))
def test_both_checkers_prove_a_tight_claim(check, kind, seed):
    true, _ = tight_claim(kind, Random(seed))
    assert enclosed.check(true).verdict == "proved", true
    assert check(enclosed.certificate_of(true)).verdict == "proved", true


@pytest.mark.long
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_neither_proves_a_trace_more(check, monkeypatch, kind):
    monkeypatch.setattr(work, "MOST_STEPS", 10_000)
    _, false = tight_claim(kind, Random(0))
    assert enclosed.check(false).verdict != "proved", false
    assert check(enclosed.certificate_of(false), budget=10**6).code in (1, 3), false


@pytest.mark.parametrize(
    "claim",
    [
        "-p*log(p) - (1 - p)*log(1 - p) <= log(2); p > 0; p < 1",
        "1 + cos(pi*p) <= pi*pi*(1 - p)**2/2",
        "(exp(p) - e*p)/(1 - p)**2 >= 1; p < 1",
        "max(exp(p), e*p) == exp(p)",
        "g(e*p/exp(p)) >= 0",
        "g(p*q) <= 1.5*p*q",
        "power(p, F(2, 3)) >= 0.25; p >= F(1, 8)",
    ],
)
def test_both_checkers_prove_a_textbook_inequality(check, claim):
    assert (
        enclosed.check(claim).verdict == check(enclosed.certificate_of(claim)).verdict == "proved"
    )
