"""All kinds of approximation, and their JSON."""

from collections.abc import Iterable

from frlp_models.approximations.half_lines.cutoff import Cutoff, is_endless
from frlp_models.approximations.irrational.enclosures import Enclosures
from frlp_models.approximations.irrational.places import check_constant_integrals
from frlp_models.approximations.irrational.warp import Warp
from frlp_models.approximations.scalar import FixedScalar, QuotientReaches
from frlp_models.base.errors import InputError
from frlp_models.base.json_fields import one_of, typed
from frlp_models.statement.approximation import Approximation, restricted
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject

# In the order in which frlp takes them.
KINDS: tuple[type[Approximation], ...] = Cutoff, Enclosures, Warp, QuotientReaches, FixedScalar


def checked_restriction(stated: LinearLemma) -> LinearLemma:
    """Any one, or the lemma itself if it needs none. Raises `InputError` if the lemma has none."""
    if stated.is_general:
        stated.check()
        return stated
    lemma = stated
    Lemma.check(lemma)
    check_constant_integrals(lemma)
    for kind in KINDS:
        if step := kind.first_for(lemma):
            lemma = restricted(lemma, [step]).lemma
    lemma.check()
    return lemma


def typical(subject: Subject) -> Subject:
    """With a statement that has `Form`s, to read its sizes and its kinds of term from."""
    lemma = subject.statement
    if lemma.is_general or not any(kind.first_for(lemma) for kind in KINDS):
        return subject
    return Subject(subject.name, checked_restriction(subject.statement), subject.own_cells)


def steps_to_json(steps: Iterable[Approximation]) -> list[dict[str, object]]:
    return [{"kind": step.kind, **step.to_json()} for step in steps]


def steps_from_json(content: object, what: str, stated: Lemma) -> tuple[Approximation, ...]:
    kinds = {kind.kind: kind for kind in KINDS}
    steps = []
    for item in typed(content, list, what):
        keys = dict(typed(item, dict, f"a step of {what}"))
        name = one_of(keys.pop("kind", None), f"the kind of a step of {what}", *kinds)
        steps.append(kinds.pop(name).from_json(keys))  # no kind may come twice
    if is_endless(stated) and not (steps and isinstance(steps[0], Cutoff)):
        raise InputError(f"{what} must begin with a cutoff, as the statement has a half-line")
    return tuple(steps)
