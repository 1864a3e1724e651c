"""Restrictions and relaxations

Some statements cannot be multiplied out as they stand. The file then lists steps that give each
side a statement that can (format.md, Restrictions and relaxations). A restriction implies the
statement, so functions are checked against it. The statement implies a relaxation, so weights are.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Protocol

from ..basics.files import JsonObject, entry, one_of, typed
from ..basics.intervals import lower_end
from ..basics.numbers import ZERO
from ..basics.outcomes import need
from ..half_lines.cutoffs import read_cutoff
from .enclosures import read_enclosures
from .expressions import Envelope, Infinity, Quotient, as_constant
from .products import read_fixed_scalar, read_quotient_step
from .reading import Names, check_point_names, ready_to_expand
from .statements import Statement
from .two_readings import read_alone
from .warps import read_warp


class Approximation(Protocol):
    """One step. It is sound for any statement, or else raises Malformed."""

    def restriction(self, statement: Statement) -> Statement: ...

    def relaxation(self, statement: Statement) -> Statement: ...


def reader_of_kind() -> Mapping[str, Callable[[JsonObject], Approximation]]:
    return {
        "cutoff": read_cutoff,
        "enclosures": read_enclosures,
        "warp": read_warp,
        "quotient": read_quotient_step,
        "scalar": read_fixed_scalar,
    }


def restriction_of(stated: Statement, content: JsonObject) -> Statement:
    statement = stated
    for step in read_approximations(content, "restriction", stated):
        before, statement = statement, step.restriction(statement)
        check_names_after_step(statement)
        check_denominator(before, statement)
    return ready_to_expand(statement)


def check_names_after_step(statement: Statement) -> None:
    """No name may have two meanings, or the next step could take one for the other."""
    arities = {name: each.arity for name, each in statement.unknowns.items()}
    for constraint in *statement.constraints.values(), statement.goal(ZERO):
        check_point_names(constraint, Names(statement.parameters, arities))


def check_denominator(before: Statement, after: Statement) -> None:
    """If a step leaves a quotient's denominator with no unknown, no later one will ask its sign."""
    if before.quotient() and not after.quotient() and isinstance(after.objective, Quotient):
        denominator = as_constant(read_alone(after.objective.divisor))
        need(lower_end(denominator) > 0, "the objective's denominator must be positive")


def relaxation_of(stated: Statement, content: JsonObject) -> Statement:
    """It is not yet ready to expand, as a scalar may still multiply unknowns in it."""
    statement = stated
    for step in read_approximations(content, "relaxation", stated):
        statement = step.relaxation(statement)
        check_names_after_step(statement)
    # The ceiling of a quotient takes its divisor to be positive.
    need(statement.quotient() is None or stated.quotient() is not None, "a divisor became unknown")
    return statement


def read_approximations(
    content: JsonObject, key: str, stated: Statement
) -> Iterator[Approximation]:
    is_endless = stated.uses(Infinity)
    kinds = list(reader_of_kind())
    for item in typed(content.get(key, []), list, f"`{key}`"):
        need(not stated.uses(Envelope), "an inf or sup is left, which no step can take")
        what = f"a step of the {key}"
        kind = one_of(entry(item, "kind", what), kinds, f"the kind of {what}")
        kinds.remove(kind)  # none may come twice
        is_in_turn = kind == "cutoff" or "cutoff" not in kinds or not is_endless
        need(is_in_turn, "the cutoff of a half-line must be the first step")
        yield reader_of_kind()[kind](item)
