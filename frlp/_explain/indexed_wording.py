"""How a proved bound on an LP with indices is put into words."""

from collections.abc import Iterator

from frlp._explain.witness import LONGEST_NUMBER
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.exact import exact_text, rough
from frlp_models.base.names import symbol_text
from frlp_models.functions.entries import EndlessEntries
from frlp_models.statement.bound_text import bound_decimal
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax.printing import expression_text

_LONGEST_FRACTION = 60


def indexed_meaning(
    certificate: IndexedCertificate, both_sides: str = "frlp certify --ceiling"
) -> Iterator[str]:
    """Which sides were proved, and for what. `both_sides` is how this reader asks for both."""
    lemma = certificate.statement
    if certificate.verdict:
        return
    if not lemma.has_objective:
        yield rows_met_text(lemma)
        return
    sides = _by_point(certificate, both_sides), _by_weights(certificate, both_sides)
    yield from sides[::-1] if lemma.worst_case else sides
    if certificate.primal_bound == certificate.dual_bound:
        exact = str(certificate.primal_bound)
        shown = exact if len(exact) <= _LONGEST_FRACTION else "a long fraction, which --json prints"
        yield f"The bounds meet: the optimum is exactly {shown}."
    if lemma.parameters:
        yield settings_text(lemma)


def rows_met_text(lemma: Lemma) -> str:
    """What is proved of an LP that has no objective."""
    has_unknowns = lemma.scalars or lemma.sequences
    return "There are values that meet every row." if has_unknowns else "Every row holds."


def tail_text(sequence: EndlessEntries) -> str:
    """How it goes on, to follow its name."""
    if len(sequence.ranges) > 1:
        return (
            f"goes on to inf, where an index above {sequence.cutoff} counts as {sequence.cutoff}."
        )
    if len(slope := exact_text(sequence.last_slope)) > LONGEST_NUMBER:
        slope = f"about {rough(sequence.last_slope)}"
    return f"goes on to inf from the index {sequence.cutoff}, in steps of {slope}."


def settings_text(lemma: Lemma) -> str:
    values = parameters_text(lemma)
    return values and f"This is proved for {values}, and not for other values."


def parameters_text(lemma: Lemma) -> str:
    """As in "k = 50, g = 2.868"."""
    pairs = lemma.parameters.items()
    return ", ".join(f"{symbol_text(name)} = {exact_text(value)}" for name, value in pairs)


def _by_point(certificate: IndexedCertificate, both_sides: str) -> str:
    sign, bound = certificate.statement.sign, certificate.primal_bound
    side, relation = ("lower", ">=") if sign > 0 else ("upper", "<=")
    if bound is None:
        return f"No {side} bound is claimed" + _advice(certificate, both_sides)
    value = bound_decimal(bound, sign)
    return f"{side.title()} bound: a feasible point has objective {relation} {value}."


def _by_weights(certificate: IndexedCertificate, both_sides: str) -> str:
    lemma, bound = certificate.statement, certificate.dual_bound
    side, relation = ("upper", "<=") if lemma.sign > 0 else ("lower", ">=")
    if bound is None:
        return f"No {side} bound is claimed."
    claim = f"every feasible point has objective {relation} {bound_decimal(bound, -lemma.sign)}"
    if quotient := quotient_of(lemma):
        claim += f", if {expression_text(quotient.divisor)} > 0"
    opening = f"The theorem ({side} bound)" if lemma.worst_case else f"{side.title()} bound"
    return f"{opening}: {claim}."


def _advice(certificate: IndexedCertificate, both_sides: str) -> str:
    return f": `{both_sides}` looks for one." if certificate.statement.worst_case else "."
