"""The answer to what was asked about an LP with indices: one side, both, a ratio or a gap."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from frlp_certify.core.failure import Failure, all_proved
from frlp_certify.core.result import Check, Result
from frlp_certify.indexed.certificate import IndexedCertificate, Vector
from frlp_certify.indexed.check import BY_WEIGHTS, check_indexed
from frlp_models.base.budget import Budget
from frlp_models.base.exact import exact_text, rough
from frlp_models.base.time_limit import in_force
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.language.constants import Constant
from frlp_models.statement.bound_text import bound_decimal
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import expression_text
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.finite.systems import Kind
from frlp_solvers.indexed.endless.search import EndlessSearch
from frlp_solvers.indexed.search import IndexedSearch

_NEAR = Fraction(1, 10**6)


@dataclass(frozen=True)
class Question:
    """Without a needed side, the verdict is undecided. Without another, there is only a note."""

    sought: Wanted
    needed: Wanted
    ratio: Constant | None = None
    gap: Fraction | None = None
    given: Vector = field(default_factory=dict)  # every entry of some sequences


def theorem_evidence(lemma: Lemma) -> tuple[Kind, Kind]:
    """What proves the user's theorem, and what proves the other side."""
    return ("weights", "point") if lemma.worst_case else ("point", "weights")


def sides_proved(lemma: Lemma) -> dict[Kind, str]:
    """The bound that each kind of evidence gives."""
    by_point, by_weights = ("lower", "upper")[:: lemma.sign]
    return {"point": by_point, "weights": by_weights}


def answer(name: str, lemma: Lemma, question: Question, budget: Budget) -> Result:
    is_only_a_check = _has_only_given(lemma, question.given)
    if (question.given or is_only_a_check) and (
        failure := _fault_of_given(name, lemma, question.given, budget)
    ):
        return failure.result(name)
    search = _search_for(name, lemma, question, budget)
    sought = question.sought
    if is_only_a_check:
        search.offer(question.given)
        sought = tuple(kind for kind in sought if kind != "point")
    if sought:
        search.seek(sought)
    other = theorem_evidence(lemma)[1]
    if other not in question.sought and _is_short(search.certificate, question):
        search.seek((other,))  # it may show that the ratio is false
    result = _checked(search, budget)
    if result.verdict in ("infeasible", "unbounded"):
        return result
    result = _with_what_lacks(result, search, question)
    if question.ratio is not None and result._indexed:
        result = _against(question.ratio, result._indexed, result, search.was_cut_short)
    if question.gap is not None and result.verdict == "proved":
        width = (result.upper or 0) - (result.lower or 0)
        if width > question.gap:
            gap = exact_text(question.gap)
            return result._undecided(f"the bracket is {rough(Fraction(width))} wide, and not {gap}")
    return result


def _search_for(name: str, lemma: Lemma, question: Question, budget: Budget) -> IndexedSearch:
    if not runs_to_inf(lemma):
        return IndexedSearch(name, lemma, question.given, budget)
    has_target = question.ratio is not None or question.gap is not None
    return EndlessSearch(name, lemma, budget, partial(_settles, question) if has_target else None)


def _settles(question: Question, found: IndexedCertificate) -> bool:
    """Whether the ratio is refuted, or else it and the gap are met."""
    (proved, limit), side = _ends(found), found.statement.theorem_side
    ratio, gap = question.ratio, question.gap
    if ratio is not None and limit is not None and not _reaches(limit, ratio, side):
        return True
    if proved is None or (ratio is not None and not _reaches(proved, ratio, side)):
        return False
    return gap is None or (limit is not None and abs(limit - proved) <= gap)


def _checked(search: IndexedSearch, budget: Budget) -> Result:
    """The verdict is that of the file, read back as a referee would read it.

    A side that is not proved is taken out of the search.
    """
    found = search.certificate
    if found.point is None and found.weights is None:
        return Result("undecided", found.model)
    with budget.to_the_end() as unlimited, in_force(unlimited):
        result = check_indexed(IndexedCertificate.from_json(found.to_json(), unlimited), unlimited)
    if all_proved(result.checks):
        return result
    failed = next(check for check in result.checks if check.verdict != "proved")
    if found.verdict:
        search.certificate = IndexedCertificate(found.model, found.statement)
        search.lacks = dict.fromkeys(("point", "weights"), failed.sentence())
    elif failed.name == BY_WEIGHTS:
        search.certificate = replace(found, weights=None, dual_bound=None)
        search.lacks["weights"] = failed.sentence()
    else:
        search.certificate = replace(found, point=None, primal_bound=None)
        search.lacks["point"] = failed.sentence()
    return _checked(search, budget)


def _with_what_lacks(result: Result, search: IndexedSearch, question: Question) -> Result:
    lemma = search.certificate.statement
    sides = sides_proved(lemma)
    lacks = {
        kind: f"no {sides[kind]} bound was proved: " * lemma.has_objective + search.lacks[kind]
        for kind in question.sought
        if not search.has(kind)
    }
    reasons = [lacks.pop(kind) for kind in question.needed if kind in lacks]
    result = result._with_notes(f"{text[0].upper()}{text[1:]}." for text in lacks.values())
    if reasons:
        return result._undecided(reasons[0])
    return result._with_notes((*result.notes, *_why_apart(result, search, question)))


def _why_apart(result: Result, search: IndexedSearch, question: Question) -> Iterator[str]:
    lower, upper, quotient = result.lower, result.upper, quotient_of(search.certificate.statement)
    if search.was_cut_short and lower != upper:
        yield "The search was cut short, so more time may give better bounds."
    elif lower is None or upper is None or upper - lower <= _NEAR * (1 + abs(lower)):
        return
    elif question.given:
        yield "One bound is that of the given sequences, and the other is about all sequences."
    elif runs_to_inf(search.certificate.statement):
        yield "The bounds close slowly as the cutoff grows. With --gap it grows further."
    elif quotient and trees.has_minimum(quotient.divisor):
        yield "The divisor's min or max may be on the wrong side, for an optimum of this sign."
    else:
        yield "The bounds are far apart, as the LP is too sensitive to rounding."


def _ends(found: IndexedCertificate) -> tuple[Fraction | None, Fraction | None]:
    """The bound that is the theorem, and the one that limits it."""
    lower, upper = found.bounds
    return (lower, upper) if found.statement.theorem_side > 0 else (upper, lower)


def _is_short(found: IndexedCertificate, question: Question) -> bool:
    ratio, (proved, _) = question.ratio, _ends(found)
    if ratio is None or proved is None or question.given:
        return False
    return not _reaches(proved, ratio, found.statement.theorem_side)


def _reaches(bound: Fraction, ratio: Constant, side: int) -> bool:
    return bound >= ratio.hi if side > 0 else bound <= ratio.lo


def _against(
    ratio: Constant, found: IndexedCertificate, result: Result, was_cut_short: bool
) -> Result:
    """The theorem's side proves the ratio, and the other side refutes it."""
    (proved, limit), side = _ends(found), found.statement.theorem_side
    text = exact_text(ratio.lo) if ratio.lo == ratio.hi else expression_text(ratio.tree)
    if limit is not None and (slack := limit - ratio.lo if side > 0 else ratio.hi - limit) < 0:
        detail = f"the optimum is {'at most' if side > 0 else 'at least'} "
        detail += bound_decimal(limit, -side)
        check = Check(f"the claim {text}", "refuted", slack, detail=detail)
        return result._without_certificate()._refuted_by(check)
    if proved is None or _reaches(proved, ratio, side):
        return result
    reason = f"the proved bound is only {bound_decimal(proved, side)}, short of {text}"
    # A certificate for less than was asked would be taken for the answer. Long work is kept.
    return (result if was_cut_short else result._without_certificate())._undecided(reason)


def _has_only_given(lemma: Lemma, given: Vector) -> bool:
    names = {unknown.name for unknown in given}
    return not lemma.scalars and all(sequence.name in names for sequence in lemma.sequences)


def _fault_of_given(name: str, lemma: Lemma, given: Vector, budget: Budget) -> Failure | None:
    """In the part of the statement that has no other unknown."""
    names = {unknown.name for unknown in given}
    others = lemma.set_of_names - names
    part = replace(
        lemma,
        scalars=(),
        sequences=tuple(sequence for sequence in lemma.sequences if sequence.name in names),
        constraints=tuple(
            c for c in lemma.constraints if not trees.depends_on(nodes.Sum(c.sides), others)
        ),
        objective=Fraction(0),
        has_objective=False,
    )
    checks = check_indexed(IndexedCertificate(name, part, point=given), budget).checks
    return None if all_proved(checks) else Failure.among(checks)
