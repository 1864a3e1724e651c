"""Saying just what is claimed of an indexed linear program"""

from collections.abc import Iterator

from ..basics.claims import Claim, claim_lines
from ..basics.files import JsonObject
from ..indexed.certificates import IndexedCertificate
from ..indexed.families import IndexedStatement
from .origins import about_origin


def indexed_claim_lines(certificate: IndexedCertificate, content: JsonObject) -> Iterator[str]:
    statement, claim = certificate.lp.statement, certificate.claim
    if isinstance(claim, Claim):
        yield from indexed_bound_lines(statement, claim)
    elif claim == "infeasible":
        yield "Claim: the LP is infeasible. No values meet the statement."
    elif claim == "unbounded":
        yield "Claim: the LP is unbounded. Values that meet the statement pass every bound."
    elif statement.unknowns:
        yield "Claim: the constraints can be met. There is no objective."
        yield "  The values in the file meet the statement."
    else:
        yield "Claim: every constraint holds. There is no unknown, and no objective."
    if statement.has_endless_range():
        yield "The claim is for all integers of each endless range, and not only up to a cutoff."
    bounds = claim if isinstance(claim, Claim) else None
    yield from about_origin(content, bounds, statement.sign, "values that meet the statement")


def indexed_bound_lines(statement: IndexedStatement, claim: Claim) -> Iterator[str]:
    for side, end in (1, claim._replace(upper=None)), (-1, claim._replace(lower=None)):
        if end == (None, None):
            yield f"No {'lower' if side > 0 else 'upper'} bound on the optimum is claimed."
            continue
        yield from claim_lines(end)
        if side == statement.sign:
            yield "  The values in the file meet the statement, and reach this bound."
            continue
        yield "  No values that meet the statement pass this bound."
        if statement.divisor():
            yield "  Nothing is claimed where the objective's divisor is 0 or negative."
        if claim.reached(statement.sign) is None:
            yield "  It is not claimed that any values meet the statement."
