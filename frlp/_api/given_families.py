"""Reading what is given for a lemma that was unrolled: sequences, and families of functions."""

import inspect
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from frlp._api.subjects import IndexedSubject
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.indexed.members import member_name, members_of
from frlp_models.io.tables import Note
from frlp_models.language.variables import variable_name
from frlp_models.statement.lemma import FunctionSpec, Lemma
from frlp_models.statement.subject import Subject


def by_member_and_entry(
    subject: Subject, given: Mapping[str, Any], budget: Budget, note: Note
) -> tuple[dict[str, Any], dict[str, Fraction]]:
    """All but the sequences, and then their entries. Each has the name that unrolling gave it."""
    if (families := subject.statement.unrolled_from) is None:
        return dict(given), {}
    sequences = {spec.name: given[spec.name] for spec in families.sequences if spec.name in given}
    others = _by_member({name: x for name, x in given.items() if name not in sequences}, families)
    if not sequences:
        return others, {}
    from frlp._api.given_sequences import given_entries

    entries = given_entries(IndexedSubject(subject.name, families), sequences, budget, note)
    return others, {member_name(*at): value for at, value in entries.items()}


def _by_member(functions: Mapping[str, Any], families: Lemma) -> dict[str, Any]:
    """With what is given for q in its place as that for q[1], q[2] and so on."""
    specs = {spec.name: spec for spec in families.functions if spec.integer_axes}
    spread: dict[str, Any] = {}
    for name, given in functions.items():
        members = _members(specs[name], families, given) if name in specs else {name: given}
        if twice := spread.keys() & members:
            raise InputError(f"the function {quoted(min(twice))} is given twice")
        spread |= members
    return spread


def _members(family: FunctionSpec, families: Lemma, given: Any) -> dict[str, Any]:
    names, shown = members_of(family, families), symbol_text(family.name)
    if isinstance(given, Mapping):
        by_tuple = {key if isinstance(key, tuple) else (key,): f for key, f in given.items()}
        if strangers := [key for key in by_tuple if key not in names]:
            raise InputError(f"{shown} has no function at the index {quoted(list(strangers[0]))}")
        return {names[key]: function for key, function in by_tuple.items()}
    if not callable(given) or hasattr(given, "knots"):
        raise InputError(
            f"{shown} has an integer argument: give one formula of all its arguments, or a dict "
            "from each integer to a formula or (knots, values)"
        )
    try:
        inspect.signature(given).bind(*range(family.arity))
    except (TypeError, ValueError):
        raise InputError(f"a formula for {shown} must take {family.arity} argument(s)") from None
    return {name: _at(given, family, at) for at, name in names.items()}


def _at(
    formula: Callable[..., Any], family: FunctionSpec, at: tuple[int, ...]
) -> Callable[..., Any]:
    """The formula gets Python's own integers, so it may branch on them, or look them up."""

    def member(*points: Any) -> Any:
        integers, reals = iter(at), iter(points)
        return formula(*(next(integers if d.is_range else reals) for d in family.domain))

    real_axes = [axis for axis in range(family.arity) if axis not in family.integer_axes]
    names = dict.fromkeys(variable_name(formula, axis, default=f"x{axis}") for axis in real_axes)
    parameters = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in names]
    member.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return member
