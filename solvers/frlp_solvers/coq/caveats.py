"""Where a lemma's theorem in Coq is less than, or other than, what its author wrote.

The file's heading and the terminal say the same. Each name is fit for a comment.
"""

from collections.abc import Iterator

from frlp_certify.core.certificate import Certificate
from frlp_models.base.names import has_given_formula
from frlp_models.reductions.chain import derivation_of
from frlp_models.syntax.printing import expression_text
from frlp_solvers.coq.names import quoted_name


def caveats(certificate: Certificate) -> Iterator[str]:
    statement = certificate.statement
    proved, other = ("lower", "upper") if statement.sign > 0 else ("upper", "lower")
    if statement.worst_case:
        yield (
            f"Coq proves only a hard instance: some solution reaches the {proved} bound. It does "
            f"not prove the {other} bound, which is what a worst-case analysis needs."
        )
    elif certificate.dual_bound is not None:
        yield f"Coq proves only one side: the statement leaves out the {other} bound."
    if has_given_formula(certificate.model):
        yield (
            "The statement has the given formula in place of the unknown function. "
            "That frlp put it in correctly is trusted: Coq does not check it."
        )
    if steps := derivation_of(statement).steps:
        yield (
            "The statement is the lemma as frlp rewrote it, and not as it was written. "
            "That the rewriting keeps the optimum is trusted here: frlp verify checks it, "
            "and Coq does not."
        )
    for step in steps:
        new, old = (quoted_name(expression_text(tree)) for tree in (step.replacement, step.term))
        yield f"Rewritten: {new} stands for {old}."
