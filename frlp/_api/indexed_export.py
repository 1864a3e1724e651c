"""An LP with indices, expanded for other programs. A note says which LP that is."""

from pathlib import Path
from typing import NamedTuple

from frlp._api.certification import no_proof
from frlp._api.finite import Side, bound_within
from frlp._api.finite_export import export_finite
from frlp._api.subjects import IndexedSubject
from frlp._explain.indexed_wording import parameters_text
from frlp_certify.finite.certificate import from_document
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.finite.lp import FiniteLP, StreamedLP
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike
from frlp_models.statement.products import quotient_of

_EXPANSION_IS_TRUSTED = (
    "The statement is the LP as frlp expanded it, row by row, and not its families. That the "
    "expansion is right is trusted here: frlp verify checks the families, and {} does not."
)
_ADDED_COLUMNS = (
    "Each minimum, maximum or abs of unknowns has a column of its own, and a row for each option. "
    "That keeps the optimum."
)
_ROUNDED = (
    "This is not quite the model's LP: its irrational or very long numbers are rounded to floats. "
    "So its optimum may differ, and no certificate of the model covers it."
)


class ExpandedLP(NamedTuple):
    lp: FiniteLP
    notes: list[str]


def export_indexed(subject: IndexedSubject, path: PathLike, budget: Budget) -> list[str]:
    """Write `.lp`, `.mps`, `.vipr` or `.v`. Returns notes for the user."""
    checker = {".vipr": "VIPR", ".v": "Coq"}.get(Path(path).suffix.lower())
    lp, notes = expanded_lp(subject, budget, exactly_for=checker)
    if checker is None:
        return [*notes, *export_finite(StreamedLP(lp), path, budget)]
    lemma = subject.statement
    theorem: Side = "lower" if lemma.theorem_side > 0 else "upper"
    result = bound_within(lp, budget, theorem if lemma.worst_case else "both")
    if result.verdict == "undecided" or result.certificate is None:
        raise no_proof(result, "export")
    notes = [_EXPANSION_IS_TRUSTED.format(checker), *notes]
    from frlp_solvers.coq.program_file import program_file
    from frlp_solvers.formats.vipr import vipr_lines

    text_of = vipr_lines if checker == "VIPR" else program_file
    write_output(path, text_of(from_document(result.certificate, budget), budget, notes))
    claim = f"that it is {result.verdict}" if result.verdict != "proved" else result._bounds_text()
    return [*notes, f"The proof was made afresh for that LP, and shows {claim}."]


def expanded_lp(
    subject: IndexedSubject, budget: Budget, exactly_for: str | None = None
) -> ExpandedLP:
    """`exactly_for` names a checker, for which no number may be rounded."""
    from frlp_solvers.indexed.decimals import in_floats
    from frlp_solvers.indexed.expansion import expanded

    lemma = subject.statement
    lemma.refuse_if_no_objective("an LP to export")
    if quotient_of(lemma):
        raise InputError("the model is no single LP to export, as its objective is a quotient")
    expansion = expanded(lemma, budget)
    is_rounded = not expansion.lp.is_exact
    if is_rounded and exactly_for:
        raise InputError(
            f"the {exactly_for} export does not cover an LP with a number that is irrational or "
            "very long: the stand-alone checker does"
        )
    name = ", ".join(filter(None, [subject.name, parameters_text(lemma), "rounded" * is_rounded]))
    lp = in_floats(expansion.lp).finite(
        name, lemma.sense, expansion.columns.name, expansion.rows.name
    )
    return ExpandedLP(lp, [_ADDED_COLUMNS] * bool(expansion.options) + [_ROUNDED] * is_rounded)
