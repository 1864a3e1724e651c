"""Reading the functions that a user gives: formulas, pairs of knots and values, or a table."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeGuard

from frlp._api.given_families import by_member_and_entry
from frlp._api.saved import saved_functions, saved_sequences
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text, title_text
from frlp_models.base.read_only import key_of
from frlp_models.functions.axes import Axis
from frlp_models.functions.fitting import fitted, flat_values
from frlp_models.functions.on_domain import OnDomain, UserFunction, with_axes
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.io.tables import Note, no_note
from frlp_models.language.formulas import Formula, with_formula
from frlp_models.language.given import witness_number
from frlp_models.language.given_values import with_values
from frlp_models.statement.lemma import FunctionSpec
from frlp_models.statement.subject import Subject


def with_functions(
    subject: Subject, functions: object, budget: Budget, note: Note = no_note
) -> tuple[Subject, dict[str, UserFunction]]:
    """The subject, with the formulas and the sequences that are given put in; and the tables.

    A table is in shares of its domain. One on a half-line has none until that is cut off.
    """
    functions = named_functions(subject, functions, budget, note)
    functions, entries = by_member_and_entry(subject, functions, budget, note)
    # Formulas go in first, as each may change which auxiliary functions there are.
    formulas = {name: function for name, function in functions.items() if is_formula(function)}
    for name, formula in formulas.items():
        subject = with_formula(subject, declared(subject, name), formula)
    subject = with_values(subject, entries)
    tables: dict[str, UserFunction] = {}
    for name in (name for name in functions if name not in formulas):
        table = given_table(subject, declared(subject, name), functions[name], note)
        tables[name] = table if table.is_endless else table.in_shares
    return subject, tables


def named_functions(
    subject: Subject, functions: object, budget: Budget, note: Note
) -> Mapping[str, object]:
    """Those of a dict, or of the file at a path. With no functions, a file gives its sequences."""
    families = subject.statement.unrolled_from
    if isinstance(functions, str | os.PathLike) and families and not families.functions:
        functions = saved_sequences(functions, families, budget, note)
    if isinstance(functions, str | os.PathLike):
        domains = {spec.name: subject.statement.axes(spec) for spec in subject.statement.functions}
        functions = saved_functions(functions, domains, budget, note)
    if not isinstance(functions, Mapping):
        raise InputError("functions must be the path of a table, or a dict from names to functions")
    return {key_of(name): function for name, function in functions.items()}


def given_table(
    subject: Subject, spec: FunctionSpec, table: object, note: Note = no_note
) -> OnDomain:
    return with_axes(_table(spec, subject.statement.axes(spec), table, note))


def is_formula(function: object) -> TypeGuard[Formula]:
    return callable(function) and not isinstance(function, UserFunction)


def declared(subject: Subject, name: str) -> FunctionSpec:
    specs = {spec.name: spec for spec in subject.statement.functions}
    if name not in specs:
        known = ", ".join(map(symbol_text, specs)) or "none"
        raise InputError(
            f"{title_text(subject.name)} has no function {quoted(name)} (it has: {known})"
        )
    return specs[name]


def _table(spec: FunctionSpec, axes: tuple[Axis, ...], given: Any, note: Note) -> UserFunction:
    name = symbol_text(spec.name)
    if isinstance(given, UserFunction) and with_axes(given).axes == axes:
        return given
    try:
        with naming(f"the function {quoted(spec.name)}"):
            pair = (given.knots, given.values) if isinstance(given, UserFunction) else given
            knots, values, *slope = _numbers(pair)
            if isinstance(given, OnDomain) and given.is_endless:
                slope = [given.last_slope]
            if _depth(values) == spec.arity and _depth(knots) and _depth(tuple(slope)) == 1:
                return _from_pair(spec, axes, knots, values, note, *slope)
            if not _depth(values) or _depth(values) == spec.arity:
                raise TypeError
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be a formula or (knots, values), not {quoted(given)}: "
            "a formula is a Python function, such as lambda y: 1 - y"
        ) from None
    raise InputError(f"{name} takes {spec.arity} argument(s), and its table does not")


def _from_pair(
    spec: FunctionSpec,
    axes: tuple[Axis, ...],
    knots: Any,
    values: Any,
    note: Note,
    last_slope: Fraction | None = None,
) -> UserFunction:
    """The knots are those of every argument, or there are some for each."""
    if spec.is_on_unit_cube and _depth(knots) == 1 and last_slope is None:
        return PiecewiseLinear(knots, values)
    along = (knots,) * spec.arity if _depth(knots) == 1 else knots
    if len(along) != spec.arity or not all(along):
        raise InputError("it needs a list of knots, or one for each argument")
    return fitted(spec.name, along, flat_values(values, along), axes, note, last_slope)


def _numbers(items: Any) -> tuple[Any, ...]:
    """Exact, and nested as they are."""
    return tuple(
        _numbers(item)
        if hasattr(item, "__len__") and not isinstance(item, str)
        else witness_number(item)
        for item in items
    )


def _depth(items: object) -> int:
    return 1 + _depth(items[0] if items else None) if isinstance(items, tuple) else 0
