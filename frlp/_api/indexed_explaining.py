"""`explain` on an LP with indices. It reads the weights of a proof."""

from frlp._api.certification import no_proof
from frlp._api.indexed import certify_indexed
from frlp._api.requests import Request
from frlp._api.subjects import IndexedSubject
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided


def explain_indexed(source: IndexedSubject | Result, budget: Budget) -> IndexedExplanation:
    if isinstance(source, IndexedSubject):
        source = _with_weights(source, budget)
    if source._indexed is None:
        raise no_proof(source, "explain")
    return explain_proof(source._indexed, budget)


def explain_proof(proof: IndexedCertificate, budget: Budget) -> IndexedExplanation:
    """The certificate has been checked. If it has only a point, its LP is solved for weights."""
    from frlp._explain.weighing import explanation_of

    if proof.verdict == "unbounded":
        raise Undecided("the LP is unbounded, so nothing holds its optimum")
    if proof.needs_weights:
        return explanation_of(proof, budget)
    proof.statement.refuse_if_no_objective("an explanation")
    return explain_indexed(IndexedSubject(proof.model, proof.statement), budget)


def _with_weights(subject: IndexedSubject, budget: Budget) -> Result:
    """Or with a verdict. Where weights are the theorem, they alone are sought, which is quicker."""
    lemma = subject.statement
    request = Request(ceiling=lemma.has_objective and not lemma.worst_case)
    result = certify_indexed(subject, request, budget)
    if result.verdict == "undecided" and not (result._indexed and result._indexed.needs_weights):
        raise Undecided(result.reason)
    return result
