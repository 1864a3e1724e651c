"""An LP with indices, expanded for other programs. A note says which LP that is."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from frlp._api.certification import no_proof
from frlp._api.finite import Side, bound_within
from frlp._api.finite_export import export_finite
from frlp._api.indexed import refuse_grid
from frlp._api.subjects import IndexedSubject, checked_count
from frlp._explain.indexed_wording import parameters_text
from frlp_certify.finite.certificate import from_document
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.finite.lp import FiniteLP, StreamedLP
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.io.earlier_proofs import write_output
from frlp_models.io.files import PathLike
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.products import quotient_of

if TYPE_CHECKING:
    from frlp_solvers.indexed.expansion import Expansion

_USUAL_LENGTH, _MOST_LENGTH = 32, 10_000  # of the values of an index that runs to inf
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
_CUT_OFF = (
    "This is not the model's LP, which runs to inf. It has only the first {length} values of each "
    "such index, and -n changes that number. Its optimum is only {bound} on the model's, and its "
    "feasible points prove nothing."
)
_TAIL_COLUMNS = (
    "The columns and rows called tail stand for the rest of each sum to inf, as far as bounds "
    "on the sequences limit it."
)


class ExpandedLP(NamedTuple):
    lp: FiniteLP
    notes: list[str]


def export_indexed(
    subject: IndexedSubject, path: PathLike, n: int | None, budget: Budget
) -> list[str]:
    """Write `.lp`, `.mps`, `.vipr` or `.v`. Returns notes for the user."""
    checker = {".vipr": "VIPR", ".v": "Coq"}.get(Path(path).suffix.lower())
    lp, notes = expanded_lp(subject, n, budget, exactly_for=checker)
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
    subject: IndexedSubject, n: int | None, budget: Budget, exactly_for: str | None = None
) -> ExpandedLP:
    """`exactly_for` names a checker, for which no number may be rounded."""
    from frlp_solvers.indexed.decimals import in_floats

    lemma = subject.statement
    lemma.refuse_if_no_objective("an LP to export")
    if quotient_of(lemma):
        raise InputError("the model is no single LP to export, as its objective is a quotient")
    expansion, cut, notes = _expansion(subject, n, budget, exactly_for)
    is_rounded = not expansion.lp.is_exact
    if is_rounded and exactly_for:
        raise InputError(
            f"the {exactly_for} export does not cover an LP with a number that is irrational or "
            "very long: the stand-alone checker does"
        )
    facts = [subject.name, parameters_text(lemma), cut, "rounded" * is_rounded]
    name = ", ".join(filter(None, facts))
    lp = in_floats(expansion.lp).finite(
        name, lemma.sense, expansion.columns.name, expansion.rows.name
    )
    notes += [_ADDED_COLUMNS] * bool(expansion.options) + [_ROUNDED] * is_rounded
    return ExpandedLP(lp, notes)


def _expansion(
    subject: IndexedSubject, n: int | None, budget: Budget, exactly_for: str | None
) -> tuple["Expansion", str, list[str]]:
    """If it is cut off, there are also some words for its name, and notes."""
    from frlp_solvers.indexed.endless.relaxation import relaxed
    from frlp_solvers.indexed.expansion import expanded

    lemma = subject.statement
    if not runs_to_inf(lemma):
        refuse_grid(n, TIGHT)
        return expanded(lemma, budget), "", []
    if exactly_for:
        raise InputError(
            f"the {exactly_for} export does not cover a range or a sum that runs to inf: "
            "the stand-alone checker does"
        )
    length = _USUAL_LENGTH if n is None else checked_count(n, _MOST_LENGTH)
    expansion = relaxed(lemma, length, budget)
    bound = "an upper bound" if lemma.sign > 0 else "a lower bound"
    has_tails = len(expansion.lp.lower) > expansion.columns.count
    notes = [_CUT_OFF.format(length=length, bound=bound), *[_TAIL_COLUMNS] * has_tails]
    return expansion, f"cut off after {length} values, only {bound}", notes
