"""`certify`, `bound` and `solve` on an LP with indices."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from frlp._api.interruption import unless_interrupted
from frlp._api.requests import Request
from frlp._api.solution import Solution, objective_text
from frlp._api.subjects import IndexedSubject
from frlp._explain.indexed_wording import tail_text
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import IndexedCertificate, values_of
from frlp_models.algebra.expansion import Scope
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.names import symbol_text
from frlp_models.functions.entries import ByIndex, EndlessEntries, Entries
from frlp_models.indexed.checks import empty_family_notes
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.language.constants import given_constant
from frlp_models.language.given import given_number
from frlp_models.lemmas.formulations import TIGHT

if TYPE_CHECKING:
    from frlp_solvers.indexed.answers import Question


def certify_indexed(subject: IndexedSubject, request: Request, budget: Budget) -> Result:
    from frlp._api.given_sequences import given_entries

    refuse_grid(request.n, request.formulation)
    if request.short:
        raise InputError("a short witness has few knots, and an LP with indices has none")
    question = _question(subject, request)
    notes: list[str] = []
    if request.functions is not None:
        try:
            given = given_entries(subject, request.functions, budget, notes.append)
        except OutOfTime as error:
            return Result("undecided", subject.name, reason=f"{error} while reading the sequences")
        question = replace(question, given=given)
    return _answered(subject, question, budget, notes)


def bound_indexed(subject: IndexedSubject, side: str, budget: Budget) -> Result:
    """As `bound` asks: for this side, whichever of them is the theorem."""
    from frlp_solvers.indexed.answers import Question, sides_proved, theorem_evidence

    lemma = subject.statement
    lemma.refuse_if_no_objective("a bound")
    sides = sides_proved(lemma)
    wanted = tuple(kind for kind in theorem_evidence(lemma) if side in ("both", sides[kind]))
    return _answered(subject, Question(wanted, wanted), budget, [])


def solve_indexed(
    subject: IndexedSubject, n: int | None, formulation: str, budget: Budget
) -> Solution:
    from frlp_solvers.indexed.endless.search import best_point
    from frlp_solvers.indexed.floating import floating_optimum

    refuse_grid(n, formulation)
    lemma = subject.statement
    notes = list(empty_family_notes(lemma))
    if runs_to_inf(lemma):
        objective, found = best_point(lemma, budget)
        scalars, sequences = values_of(found.point or {}, lemma, found.tails)
        notes += _endless_notes(found, sequences)
    else:
        objective, point = floating_optimum(lemma, budget)
        scalars, sequences = values_of(point, lemma)
    return Solution(
        subject.name,
        formulation,
        0,
        objective,
        {name: float(value) for name, value in scalars.items()},
        {},
        tuple(notes),
        sequences={
            name: ByIndex(entries.ranges, {at: float(x) for at, x in entries.by_tuple().items()})
            for name, entries in sequences.items()
        },
    )


def _endless_notes(found: IndexedCertificate, sequences: Mapping[str, Entries]) -> Iterator[str]:
    """How far from the optimum the point may be, and how its sequences go on."""
    opening = "This is the best point that was found, and the optimum may be"
    if found.dual_bound is None:
        yield f"{opening} far better."
    elif not math.isclose(found.dual_bound, found.primal_bound or 0, rel_tol=1e-8):
        way = "high" if found.statement.sign > 0 else "low"
        yield f"{opening} as {way} as {objective_text(float(found.dual_bound))}."
    for name, sequence in sequences.items():
        if isinstance(sequence, EndlessEntries):
            yield f"The listed entries end early: {symbol_text(name)} {tail_text(sequence)}"


def refuse_grid(n: int | None, formulation: str) -> None:
    if n is not None:
        raise InputError(
            "an LP with indices has no grid, so leave out n: its size is a parameter of the "
            "model, which --set or parameters= changes"
        )
    if formulation != TIGHT:
        raise InputError("an LP with indices has only its own formulation: leave that out")


def _question(subject: IndexedSubject, request: Request) -> "Question":
    """Both sides cost one solve, so both are sought unless only one is of interest."""
    from frlp_solvers.indexed.answers import Question, theorem_evidence

    lemma = subject.statement
    scope = Scope(**vars(lemma.declarations))
    ratio = None if request.ratio is None else given_constant(request.ratio, scope, "the ratio")
    gap = None if request.gap is None else given_number(request.gap)
    both = theorem_evidence(lemma)
    if request.ceiling or gap is not None:
        return Question(both, both, ratio, gap)
    if request.functions is not None or not lemma.has_objective:
        return Question(("point",), ("point",), ratio)
    return Question(both[:1] if lemma.worst_case else both, both[:1], ratio)


def _answered(
    subject: IndexedSubject, question: "Question", budget: Budget, notes: list[str]
) -> Result:
    from frlp_solvers.indexed.answers import answer

    try:
        notes = [*notes, *empty_family_notes(subject.statement)]
        result = answer(subject.name, subject.statement, question, budget)
    except OutOfTime as error:
        result = Result("undecided", subject.name, reason=f"{error}; allow more time")
    once_each = dict.fromkeys((*notes, *result.notes))
    return unless_interrupted(result._with_notes(once_each), budget)
