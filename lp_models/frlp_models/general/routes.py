"""From a lemma as it was written to the statement that is proved: linear, or else general."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from frlp_models.approximations.half_lines.cutoff import is_endless
from frlp_models.approximations.irrational.places import check_constant_integrals
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.general.faces import off_singular_faces
from frlp_models.general.families import claimed_by_family
from frlp_models.general.left_over import needs_local_search
from frlp_models.general.mistakes import check_meaning
from frlp_models.general.narrowing import narrowed
from frlp_models.indexed.unrolling import unrolled
from frlp_models.reductions.chain import WITH_EVERY_CURVE, reduced, reduced_in_part
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject


def statement_of(written: Lemma) -> LinearLemma:
    """Raises `InputError` for a mistake, and `NotLinear` only for what no route can take."""
    written = _with_faces(written)  # they are found afresh, for these parameters
    if written.is_indexed:
        statement = statement_of(unrolled(written))
        return claimed_by_family(statement) if statement.is_general else statement
    if is_endless(written):
        return _on_half_line(written)
    try:
        return reduced(written)
    except NotLinear as error:
        refusal = error
    general = _general(written)
    if not general.is_general:
        raise refusal
    return general


def _on_half_line(written: Lemma) -> LinearLemma:
    """No general lemma has one, so it is rewritten as far as it must be."""
    with suppress(InputError):
        return reduced(written)
    try:
        return reduced(written, WITH_EVERY_CURVE)
    except NotLinear as error:
        raise NotLinear(f"{error} (a lemma with a half-line must be linear)") from None


def linear_for(task: str, subject: Subject) -> Subject:
    """For a task, such as "a ceiling", that needs an LP. With tangents, a general lemma may be one.

    Raises `NotLinear`, with the term that is in the way.
    """
    statement = subject.statement
    if not statement.is_general:
        return subject
    written = _with_faces(statement.as_lemma())
    try:
        return replace(subject, statement=reduced(written, WITH_EVERY_CURVE))
    except InputError as error:
        reason = f"{task} needs a linear lemma: {error}"
    with suppress(InputError):  # a reduction that refuses a term names it itself
        reason = _general(reduced_in_part(written)).why_not_linear(task) or reason
    raise NotLinear(reason)


def linear_if_needed(subject: Subject, given: Collection[str]) -> Subject:
    """With tangents, if only so an LP can find the functions that are not given."""
    if not subject.origin and needs_local_search(subject.statement, given):
        with suppress(NotLinear):
            return linear_for("a search", subject)
    return subject


def _with_faces(lemma: Lemma) -> Lemma:
    """Each constraint is claimed on all of its region."""

    def closed(constraint: Constraint) -> Constraint:
        on_indices = filter(constraint.is_on_indices, constraint.strictly)
        return (
            replace(constraint, strictly=tuple(on_indices)) if constraint.strictly else constraint
        )

    families = lemma.unrolled_from and _with_faces(lemma.unrolled_from)
    return replace(lemma, constraints=tuple(map(closed, lemma.constraints)), unrolled_from=families)


def as_claimed(written: Lemma) -> Lemma:
    """With the faces that its statement leaves out."""
    unknowns = LinearLemma.declaring(written)

    def claimed(constraint: Constraint) -> Constraint:
        with suppress(InputError):
            if (found := off_singular_faces(unknowns, narrowed(unknowns, constraint))).strictly:
                return found
        return constraint

    if written.is_indexed and any(c.real_points for c in written.constraints):
        with suppress(InputError):
            return statement_of(written).unrolled_from or written
    if written.is_indexed or is_endless(written):
        return written
    return replace(written, constraints=tuple(map(claimed, written.constraints)))


def _general(written: Lemma) -> LinearLemma:
    unknowns, goal = LinearLemma.declaring(written), written.goal(Fraction(0))
    written = replace(
        written, constraints=tuple(narrowed(unknowns, c) for c in written.constraints)
    )
    enclosed: set[str | None] = set() if _multiplies_out(unknowns, goal) else {None}
    enclosed |= {c.name for c in written.constraints if not _multiplies_out(unknowns, c)}
    lemma = replace(
        unknowns,
        constraints=written.constraints,
        objective=written.objective,
        enclosed=frozenset(enclosed),
    )
    lemma.check()
    check_constant_integrals(lemma.linear_part)
    constraints = (
        off_singular_faces(lemma, c) if lemma.encloses(c) else c for c in lemma.constraints
    )
    lemma = replace(lemma, constraints=tuple(constraints))
    for constraint in filter(lemma.encloses, (goal, *lemma.constraints)):
        with naming("in the objective" if constraint is goal else f"in {quoted(constraint.name)}"):
            check_meaning(lemma, constraint)
    return lemma


def _multiplies_out(unknowns: LinearLemma, constraint: Constraint) -> bool:
    try:
        unknowns.branches(constraint)
    except NotLinear:
        return False
    return True
