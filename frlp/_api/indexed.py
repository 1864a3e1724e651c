"""`certify`, `bound` and `solve` on an LP with indices."""

from dataclasses import replace
from typing import TYPE_CHECKING

from frlp._api.interruption import unless_interrupted
from frlp._api.requests import Request
from frlp._api.solution import Solution
from frlp._api.subjects import IndexedSubject
from frlp_certify.core.result import Result
from frlp_certify.indexed.certificate import values_of
from frlp_models.algebra.expansion import Scope
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.functions.entries import ByIndex
from frlp_models.indexed.checks import empty_family_notes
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
    from frlp_solvers.indexed.answers import Question, theorem_evidence

    lemma = subject.statement
    lemma.refuse_if_no_objective("a bound")
    sides = dict(zip(("point", "weights"), ("lower", "upper")[:: lemma.sign], strict=True))
    wanted = tuple(kind for kind in theorem_evidence(lemma) if side in ("both", sides[kind]))
    return _answered(subject, Question(wanted, wanted), budget, [])


def solve_indexed(
    subject: IndexedSubject, n: int | None, formulation: str, budget: Budget
) -> Solution:
    from frlp_solvers.indexed.floating import floating_optimum

    refuse_grid(n, formulation)
    objective, point = floating_optimum(subject.statement, budget)
    scalars, sequences = values_of(point, subject.statement)
    return Solution(
        subject.name,
        formulation,
        0,
        objective,
        {name: float(value) for name, value in scalars.items()},
        {},
        tuple(empty_family_notes(subject.statement)),
        sequences={
            name: ByIndex(entries.ranges, {at: float(x) for at, x in entries.by_tuple().items()})
            for name, entries in sequences.items()
        },
    )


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
