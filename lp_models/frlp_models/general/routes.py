"""From a lemma as it was written to the statement that is proved: linear, or else general."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from frlp_models.approximations.half_lines.cutoff import is_endless
from frlp_models.approximations.irrational.places import check_constant_integrals
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.general.faces import off_singular_faces
from frlp_models.general.mistakes import check_meaning
from frlp_models.general.narrowing import narrowed
from frlp_models.reductions.chain import reduced
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma


def statement_of(written: Lemma) -> LinearLemma:
    """Raises `InputError` for a mistake, and `NotLinear` only for what no route can take."""
    if written.is_indexed:
        raise InputError("a lemma with indices cannot stand here")
    closed = tuple(replace(c, strictly=()) if c.strictly else c for c in written.constraints)
    written = replace(written, constraints=closed)  # faces are found afresh, for these parameters
    try:
        return reduced(written)
    except NotLinear as error:
        refusal = error
    if is_endless(written):
        raise NotLinear(f"{refusal} (a lemma with a half-line must be linear)")
    general = _general(written)
    if not general.is_general:
        raise refusal
    return general


def as_claimed(written: Lemma) -> Lemma:
    """With the faces that its statement leaves out."""
    unknowns = LinearLemma.declaring(written)

    def claimed(constraint: Constraint) -> Constraint:
        with suppress(InputError):
            if (found := off_singular_faces(unknowns, narrowed(unknowns, constraint))).strictly:
                return found
        return constraint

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
