"""Indexed linear programs

A point shows that one bound is reached, and weights that the other cannot be passed
(format-indices.md, The indexed LP).
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..basics.claims import Claim, read_claim_or_verdict
from ..basics.files import JsonObject, entry
from ..basics.outcomes import check_all, need
from .by_point import check_meets, check_no_bound, check_reached, read_assignment
from .by_rows import check_no_point, check_unbeaten
from .evaluation import Assignment
from .families import read_indexed_statement
from .linearity import IndexedLP, as_indexed_lp


class IndexedCertificate(NamedTuple):
    lp: IndexedLP
    claim: Claim | str  # bounds, or "feasible", "infeasible" or "unbounded"


def read_indexed_certificate(content: JsonObject) -> IndexedCertificate:
    lp = as_indexed_lp(read_indexed_statement(entry(content, "statement", "the certificate")))
    written = entry(content, "claim", "the certificate")
    if lp.statement.objective is not None:
        return IndexedCertificate(lp, read_claim_or_verdict(written))
    if written == {"lower": None, "upper": None}:
        return IndexedCertificate(lp, "feasible")
    need(written == {"verdict": "infeasible"}, "a statement with no objective has no bound")
    return IndexedCertificate(lp, "infeasible")


def check_indexed_certificate(certificate: IndexedCertificate, content: JsonObject) -> str:
    """The claim is true. Gives the word for it."""
    lp, claim = certificate

    def given(key: str) -> Assignment:
        return read_assignment(entry(content, key, "the certificate"), lp.statement, f"the {key}")

    if claim == "infeasible":
        check_no_point(lp, entry(content, "weights", "the certificate"))
        return "infeasible"
    if claim == "unbounded":
        check_no_bound(lp, given("point"), given("ray"))
        return "unbounded"
    if not isinstance(claim, Claim):
        check_meets(lp, given("point"))
        return "proved"
    checks: list[Callable[[], None]] = []
    if (reached := claim.reached(lp.statement.sign)) is not None:
        checks.append(partial(check_reached, lp, given("point"), reached))
    if (unbeaten := claim.unbeaten(lp.statement.sign)) is not None:
        weights = entry(content, "weights", "the certificate")
        checks.append(partial(check_unbeaten, lp, weights, unbeaten))
    check_all(checks)
    return "proved"
