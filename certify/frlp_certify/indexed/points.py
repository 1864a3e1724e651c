"""Proof by a point: each bound, direction and row holds there, and the objective has a value."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from frlp_certify.core.result import Check
from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.rows import rows_left_open
from frlp_certify.indexed.families import Declared, Family, declared_unknowns
from frlp_certify.indexed.numbers import ZERO, Doubt, Flaw, Number, kept, middle, require, smaller
from frlp_certify.indexed.values import Evaluator, Place
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.indexed.endless import is_endless
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.products import quotient_of

Item = TypeVar("Item")
NO_ROWS = "it has no rows"


def feasibility(point: Evaluator, declared: Iterable[Declared] | None = None) -> Iterator[Check]:
    """One check for each family of conditions. `declared` may put other bounds in their place."""
    by_name = declared_unknowns(point)
    for unknown in point.unknowns:
        if unknown.name not in by_name or not by_name[unknown.name].has(unknown.indices):
            raise InputError(f"{unknown} is given a value, and the statement has no such unknown")
    for each in by_name.values() if declared is None else declared:
        yield from _declaration_checks(each, point)
    for constraint in point.lemma.constraints:
        point.budget.check(f"checking the rows of {constraint.name}")
        yield _constraint_check(constraint, point)


def objective_at(point: Evaluator) -> Number:
    try:
        if quotient := quotient_of(point.lemma):
            divisor = point.constant(quotient.divisor)
            require(divisor > 0, divisor <= 0, "the divisor is not positive")
        return point.constant(point.lemma.objective)
    except (Flaw, Doubt) as fault:
        raise type(fault)(f"in the objective, {fault}") from None


def _constraint_check(constraint: Constraint, point: Evaluator) -> Check:
    family = Family(constraint, point)
    slack = point.formula(constraint.slack, family.indices)

    def least(place: Place) -> Number:
        value = slack(place)
        return smaller(value, -value) if constraint.relation == "==" else value

    rows = rows_left_open(constraint, point) if is_endless(constraint) else family.rows()
    try:
        check, place = _least_slack(constraint.name, rows, least)
    except Doubt as doubt:  # about the rows beyond those
        return Check(constraint.name, "undecided", detail=str(doubt), is_constraint=True)
    if place is None:
        return replace(check, detail=NO_ROWS, is_constraint=True)
    at = {index: Fraction(value) for index, value in place.items()}
    return replace(check, at=at, is_constraint=True)


def _declaration_checks(declared: Declared, point: Evaluator) -> Iterator[Check]:
    def value(unknown: Unknown | None) -> Number:
        return point.unknowns.get(unknown, ZERO) if unknown else ZERO

    def check(words: str, entries: Iterable[Unknown], slack: Callable[[Unknown], Number]) -> Check:
        name = f"{symbol_text(declared.name)} is {words}"
        found, entry = _least_slack(name, point.budget.in_time(entries), slack)
        return replace(found, detail=f"at {entry}") if entry and entry.indices else found

    if (lower := declared.lower) is not None:
        yield check("above its lower bound", declared.unknowns(), lambda x: value(x) - lower)
    if (upper := declared.upper) is not None:
        yield check("below its upper bound", declared.unknowns(), lambda x: upper - value(x))
    for axis, direction in enumerate(declared.directions):

        def rise(entry: Unknown, axis: int = axis, direction: int = direction) -> Number:
            return direction * (value(declared.next_along(axis, entry)) - value(entry))

        if direction:
            words = "nondecreasing" if direction > 0 else "nonincreasing"
            words += f" in index {axis + 1}" * (len(declared.ranges) > 1)
            yield check(
                words, (x for x in declared.unknowns() if declared.next_along(axis, x)), rise
            )


def _least_slack(
    name: str, rows: Iterable[Item], slack_of: Callable[[Item], Number]
) -> tuple[Check, Item | None]:
    """The verdict on all the rows, and the row that decides it or is the tightest."""
    least: tuple[Number, Item] | None = None
    in_doubt: tuple[Check, Item] | None = None
    for row in rows:
        try:
            slack = kept(slack_of(row))
            if slack < 0:
                return Check(name, "refuted", middle(slack)), row
            if not slack >= 0:
                raise Doubt("an enclosure of its slack holds 0")
        except Flaw as flaw:
            return Check(name, "refuted", detail=str(flaw)), row
        except Doubt as doubt:
            in_doubt = in_doubt or (Check(name, "undecided", detail=str(doubt)), row)
            continue
        if least is None or slack - least[0] < 0:
            least = slack, row
    if in_doubt:
        return in_doubt
    return Check(name, "proved", least and middle(least[0])), least and least[1]
