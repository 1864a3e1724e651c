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
from ..endless.by_series import EndlessRowSum
from ..endless.by_tails import check_endless_point
from ..endless.cone_reading import EndlessEvaluator
from .by_point import check_finite_point, check_no_bound, read_assignment
from .by_rows import RowSum, check_no_point, check_unbeaten
from .evaluation import Evaluator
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
    is_endless = lp.statement.is_endless()
    check_point = check_endless_point if is_endless else check_finite_point
    row_sum = EndlessRowSum(lp) if is_endless else RowSum(lp)

    def given(key: str) -> object:
        return entry(content, key, "the certificate")

    def values_under(key: str) -> Evaluator:
        values = read_assignment(given(key), lp.statement, f"the {key}")
        return (EndlessEvaluator if is_endless else Evaluator)(lp.statement.ranges(), values)

    if claim == "infeasible":
        check_no_point(row_sum, given("weights"))
        return "infeasible"
    if claim == "unbounded":
        need(lp.statement.is_finite_lp(), "an LP that runs to infinity has no proof of `unbounded`")
        check_no_bound(lp, values_under("point"), values_under("ray"))
        return "unbounded"
    if not isinstance(claim, Claim):
        check_point(lp, given("point"), None)
        return "proved"
    checks: list[Callable[[], None]] = []
    if (reached := claim.reached(lp.statement.sign)) is not None:
        checks.append(partial(check_point, lp, given("point"), reached))
    if (unbeaten := claim.unbeaten(lp.statement.sign)) is not None:
        checks.append(partial(check_unbeaten, row_sum, given("weights"), unbeaten))
    check_all(checks)
    return "proved"
