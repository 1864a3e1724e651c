"""How a proved bound is put into words, on the terminal and in reports."""

from collections.abc import Iterator

from frlp_certify.core.certificate import Certificate
from frlp_models.lemmas.catalogue import built_in
from frlp_models.statement.bound_text import bound_text, dual_word


def route_text(certificate: Certificate) -> str:
    if lp := certificate.appendix_lp:
        return f"the appendix's grid and margins ({lp.formulation} LP, n = {lp.n})"
    return "interval branch and bound, at every real point"


def meaning(certificate: Certificate) -> Iterator[str]:
    """Which side was proved, and how to get the other."""
    from frlp_certify.ceiling.check import may_have_ceiling  # it loads FLINT, which is slow

    statement, sign = certificate.statement, certificate.statement.sign
    primal, dual = ("lower", "upper") if sign > 0 else ("upper", "lower")
    word = dual_word(statement)
    if certificate.primal_bound is not None:
        bound = bound_text(statement, certificate.primal_bound, sign)
        source = "functions" if statement.functions else "scalars"
        yield f"{primal.title()} bound: the {source} give {bound}, by {route_text(certificate)}."
    else:
        yield f"No {primal} bound is claimed: `frlp certify` finds functions for one."
    if certificate.dual_bound is not None:
        bound = bound_text(statement, certificate.dual_bound, -sign)
        yield f"{dual.title()} bound ({word}): all admissible functions have {bound}."
        yield f"A {word} limits this analysis, not the algorithm."
    elif may_have_ceiling(statement):
        yield f"No {dual} bound is claimed: `frlp certify --ceiling` looks for a {word}."
    else:
        yield f"No {dual} bound is claimed: two arguments, exp or a derivative bar a {word}."
    yield from provenance(certificate)


def provenance(certificate: Certificate) -> Iterator[str]:
    """For a built-in lemma: where it comes from, and what is taken on trust from there."""
    if lemma := built_in(certificate.model):
        yield f"The statement is the built-in {lemma.name} ({lemma.source})."
        yield "The step from these inequalities to a competitive ratio is trusted, not checked."
