"""Writing a proved bound as a theorem of Coq."""

from frlp._api.certification import certify_within, no_proof
from frlp._api.finite import bound_within
from frlp._api.requests import Request
from frlp_certify.core.result import Result
from frlp_certify.finite.certificate import from_document
from frlp_models.base.budget import Budget
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike
from frlp_models.statement.subject import Subject


def export_coq(source: object, path: PathLike, request: Request, budget: Budget) -> list[str]:
    """Writes the `.v` file, and returns notes for the user.

    `source` is a Result that has been checked. Or it is proved first: a Subject, which `request`
    applies to, or what `bound` takes.
    """
    from frlp_solvers.coq.caveats import caveats
    from frlp_solvers.coq.lemma_file import lemma_file
    from frlp_solvers.coq.program_file import program_file

    result = _proved(source, request, budget)
    if result.verdict == "undecided" or result.certificate is None:
        raise no_proof(result, "export")
    if result._contents is None:
        write_output(path, program_file(from_document(result.certificate, budget), budget))
        return list(result.notes)
    write_output(path, lemma_file(result._contents, budget))
    return list(caveats(result._contents))


def _proved(source: object, request: Request, budget: Budget) -> Result:
    """What is out of scope is refused before any long work."""
    from frlp_solvers.coq.scope import check_scope, unsupported

    if isinstance(source, Result):
        return source
    if not isinstance(source, Subject):
        return bound_within(source, budget)
    check_scope(source.statement)
    if source.statement.worst_case:
        raise unsupported(
            "a bound by weights, which a worst-case model needs. "
            "For its hard instance alone, export a certificate from `certify --ceiling`"
        )
    return certify_within(source, request, budget)
