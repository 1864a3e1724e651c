"""`explain`: what holds a model's optimum down."""

import os
from collections.abc import Mapping

from frlp._api.indexed import refuse_grid
from frlp._api.indexed_explaining import explain_indexed
from frlp._api.paths import Kind, kind_of
from frlp._api.progress import job
from frlp._api.saved import open_saved
from frlp._api.solution import Solution
from frlp._api.subjects import IndexedSubject, ModelLike, checked_n, load_any
from frlp._api.verification import verify_saved
from frlp._explain.explanation import Explanation
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.misuse import with_usage
from frlp_models.general.left_over import check_equalities
from frlp_models.general.routes import linear_for
from frlp_models.lemmas.catalogue import borrows_name
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.subject import Subject


@with_usage
def explain(
    source: ModelLike | Result,
    n: int | None = None,
    *,
    parameters: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Explanation | IndexedExplanation:
    """Say which constraints and bounds hold the optimum down, by how much, and at which points.

    The answer comes from the dual weights of a grid LP, in floating point. It proves nothing.
    For an LP with indices they are the weights of a proof, by family and index.

    Args:
        source: A `Model`, a built-in name or a model file. Or a `Result` or the path of a
            certificate, whose statement is then explained.
        n: The number of equal cells that a domain is cut into. Each model has a default.
        parameters: New values for a model's parameters, by name.
        time_limit: Seconds, after which `Undecided` is raised.

    Returns:
        An explanation, which prints as a table. Each of its `constraints`, and of its declared
        `bounds`, has `name`, `binds` and `weight`. Loosening one by a small ε improves the
        optimum by about ε times its weight. `to_json()` also says where the weight lies.

    Raises:
        Undecided: The LP has no optimum, or time ran out. The message says which.

    Example:
        >>> model = Model("m")
        >>> share = model.scalar("share")
        >>> model.require("tight", 2 * share <= 1)
        >>> model.require("idle", share <= 1)
        >>> model.maximize(share)
        >>> [(c.name, c.binds, c.weight) for c in frlp.explain(model).constraints]
        [('tight', True, 0.5), ('idle', False, 0.0)]
    """
    with job(time_limit) as budget:
        return explain_source(source, n, parameters, budget)


def explain_source(
    source: ModelLike | Result,
    n: int | None,
    parameters: Mapping[str, object] | None,
    budget: Budget,
) -> Explanation | IndexedExplanation:
    subject = _to_explain(source, parameters, budget)
    if isinstance(subject, Subject):
        return explain_within(linear_for("an explanation", subject), n, budget)
    refuse_grid(n, TIGHT)
    if isinstance(subject, IndexedCertificate):  # its own weights are shown, so they must hold
        return explain_indexed(verify_saved(subject, subject.model, budget), budget)
    return explain_indexed(subject, budget)


def explain_within(subject: Subject, n: int | None, budget: Budget) -> Explanation:
    subject.statement.refuse_if_no_objective("an explanation")
    subject.statement.refuse_if_general("an explanation")
    check_equalities(subject.statement)
    cells = None if n is None else checked_n(subject, n)
    from frlp._explain.own_terms import in_own_terms, with_tails
    from frlp._explain.unrolled import by_family
    from frlp_solvers.binding.search import restricted_to_explain, settled_weights

    subject = restricted_to_explain(subject, cells, budget)
    weights = settled_weights(subject, cells, budget)
    own = in_own_terms(weights, derivation_of(subject.stated))
    own = with_tails(own, weights, subject)
    explanation = Explanation.of(subject.name, subject.stated, own, subject.statement.cutoff)
    families = subject.stated.unrolled_from
    return by_family(explanation, families) if families else explanation


def explain_certificate(certificate: Certificate, budget: Budget) -> Explanation:
    """For reports and plots. It is the answer that `explain` gives."""
    return explain_within(_subject_of(certificate), None, budget)


def _to_explain(
    source: ModelLike | Result | Solution, parameters: Mapping[str, object] | None, budget: Budget
) -> Subject | IndexedSubject | IndexedCertificate:
    if isinstance(source, Result):
        if source.certificate is None:
            raise InputError("the result has no certificate: explain its model")
        saved: object = source._contents or source._indexed or source.certificate
    elif isinstance(source, Solution):
        saved = source
    elif isinstance(source, str | os.PathLike) and kind_of(source) is Kind.SAVED:
        saved = open_saved(source, budget)
    else:
        return load_any(source, parameters)
    if isinstance(saved, Mapping):
        raise InputError("that is a finite LP: its report lists the rows that bind")
    if not isinstance(saved, Certificate | IndexedCertificate):
        raise InputError("a solution does not hold its constraints: explain its model")
    if parameters:
        raise InputError("a certificate's parameters are fixed: set them on its model")
    if isinstance(saved, IndexedCertificate):
        return saved
    if borrows_name(saved.model, saved.statement):
        raise InputError(f"the model is named {quoted(saved.model)} but is not that built-in lemma")
    return _subject_of(saved)


def _subject_of(certificate: Certificate) -> Subject:
    """Half-lines end where the knots of its functions do, so that their pictures fit together."""
    subject = Subject(certificate.model, certificate.statement)
    cutoffs = [step for step in certificate.restricted_by if isinstance(step, Cutoff)]
    return subject.restricted(*cutoffs) if cutoffs else subject
