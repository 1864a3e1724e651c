"""`start=`: the user's own guess. It is proved as it stands, and a search then tries to beat it."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp._api.given_families import by_member_and_entry
from frlp._api.given_functions import declared, given_table, is_formula, named_functions
from frlp._api.paths import Kind, kind_of
from frlp._api.saved import open_saved
from frlp._api.solution import Solution
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Result
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import title_text
from frlp_models.base.read_only import key_of
from frlp_models.functions.on_domain import OnDomain, on_axes, with_axes
from frlp_models.io.tables import Note
from frlp_models.language.formulas import Formula, given_formula
from frlp_models.language.given import witness_number
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes

# With these functions given, and this claim in place of any ratio that was asked for.
Certifying = Callable[[Subject, Mapping[str, object], Fraction | None], Result]

_NOTHING_BETTER = "The search found nothing better than the start, which may not be the best."


class Start(NamedTuple):
    tables: Mapping[str, OnDomain]
    formulas: Mapping[str, Formula]
    scalars: Mapping[str, Fraction]


def read_start(subject: Subject, start: object, budget: Budget, note: Note) -> Start:
    """From a path, a dict, or a list of those, in which a later value replaces an earlier one."""
    values: dict[str, object] = {}
    for source in start if isinstance(start, list) else [start]:
        if isinstance(source, str | os.PathLike):
            source = _in_file(subject, source, budget, note)
        if not isinstance(source, Mapping):
            raise InputError("start must be the path of a file, or a dict from names to values")
        values.update((key_of(name), value) for name, value in source.items())
    values, entries = by_member_and_entry(subject, values, budget, note)
    values |= entries
    scalars = {}
    for name in (scalar.name for scalar in subject.statement.scalars if scalar.name in values):
        with naming(f"the start of {quoted(name)}"):
            scalars[name] = witness_number(values.pop(name))
    specs = {spec.name: spec for spec in subject.statement.functions}
    tables, formulas = {}, {}
    for name, function in values.items():
        if name not in specs:
            raise InputError(f"{title_text(subject.name)} has no unknown {quoted(name)} to start")
        if is_formula(function):
            formulas[name] = function
        else:
            tables[name] = given_table(subject, specs[name], function, note)
    return Start(tables, formulas, scalars)


def from_start(
    subject: Subject,
    given: Mapping[str, object],
    start: Start,
    has_goal: bool,
    certifying: Certifying,
) -> Result:
    """The better of the start's own bound and the search's. With a goal, either is enough.

    A formula may prove more than any polyline. Its proof is then the result, as if it were given.
    """
    if both := [name for name in (*start.tables, *start.formulas) if name in given]:
        raise InputError(f"{quoted(both[0])} is both given and a start: leave it out of one")
    tables = {**start.tables, **_polylines(subject, start)}
    in_shares = {name: table.in_shares for name, table in tables.items()}
    subject = replace(subject, guess={**in_shares, **start.scalars})
    own = _own_bound(subject, given, tables, start.scalars, has_goal, certifying)
    if own and has_goal:
        return own
    result = certifying(subject, given, None)
    if own and _is_better(own, result):
        result = own._with_notes([*own.notes, _NOTHING_BETTER])
    if start.formulas and not (has_goal and result.verdict == "proved"):
        about_formulas = _proved(certifying, subject, {**given, **start.tables, **start.formulas})
        if about_formulas and _is_better(about_formulas, result):
            result = about_formulas._with_notes([*about_formulas.notes, _NOTHING_BETTER])
    return result


def _own_bound(
    subject: Subject,
    given: Mapping[str, object],
    tables: Mapping[str, OnDomain],
    scalars: Mapping[str, Fraction],
    has_goal: bool,
    certifying: Certifying,
) -> Result | None:
    """What the start proves as it stands, with whatever it lacks solved for."""
    statement, functions = subject.statement, {**given, **tables}
    claim = None  # the start's value of the objective, if that is a scalar
    for name, value in scalars.items():
        if nodes.Scalar(name) == statement.objective:
            claim = value
        elif statement.is_general:  # an LP finds the best scalars of a linear lemma by itself
            subject = subject.with_scalar(name, value)
    best = _proved(certifying, subject, functions) if tables or subject.given_scalars else None
    is_whole = set(statement.names) <= {*statement.parameters, *functions, *scalars}
    if claim is None or has_goal or not is_whole:
        return best
    if best and _merit(best) >= statement.sign * claim:
        return best
    return _proved(certifying, subject, functions, claim) or best


def _proved(
    certifying: Certifying,
    subject: Subject,
    functions: Mapping[str, object],
    claim: Fraction | None = None,
) -> Result | None:
    """A guess need not be feasible, or even be anything that could be given."""
    with suppress(InputError):
        if (result := certifying(subject, functions, claim)).verdict == "proved":
            return result
    return None


def _polylines(subject: Subject, start: Start) -> dict[str, OnDomain]:
    """Through the formulas. A formula itself is no witness: it would change the lemma."""
    from frlp_solvers.sampled.formulas import as_polyline

    statement, polylines = subject.statement, {}
    for name, function in start.formulas.items():
        spec = declared(subject, name)
        formula = given_formula(spec, function, statement)
        if statement.is_general:
            polyline = as_polyline(formula, spec, statement)
            polylines[name] = with_axes(on_axes(polyline, statement.axes(spec)))
    return polylines


def _is_better(proved: Result, other: Result) -> bool:
    return other.verdict != "proved" or _merit(proved) > _merit(other)


def _merit(result: Result) -> Fraction:
    """It has one bound."""
    return -(result.upper or Fraction(0)) if result.lower is None else result.lower


def _in_file(
    subject: Subject, path: str | os.PathLike[str], budget: Budget, note: Note
) -> Mapping[str, object]:
    """A table has functions. A certificate or a solution has scalars too."""
    saved = open_saved(path, budget) if kind_of(path) is Kind.SAVED else None
    if not isinstance(saved, Certificate | Solution):
        return named_functions(subject, path, budget, note)
    names = {scalar.name for scalar in subject.statement.scalars}
    scalars = {name: value for name, value in saved.scalars.items() if name in names}
    functions = named_functions(subject, path, budget, note) if saved.functions else {}
    if not (scalars or functions):
        raise InputError(f"{path} has no unknown of {title_text(subject.name)} to start from")
    return {**scalars, **functions}
