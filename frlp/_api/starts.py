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
from frlp_models.io.tables import Note
from frlp_models.language.formulas import given_formula
from frlp_models.language.given import witness_number
from frlp_models.statement.subject import Guess, Subject
from frlp_models.syntax import nodes

Certifying = Callable[[Subject, Mapping[str, object]], Result]  # with these functions given


class Start(NamedTuple):
    functions: Mapping[str, object]  # as `certify` takes them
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
    for name, function in values.items():
        if name not in specs:
            raise InputError(f"{title_text(subject.name)} has no unknown {quoted(name)} to start")
        if not is_formula(function):
            values[name] = given_table(subject, specs[name], function, note)
    return Start(values, scalars)


def from_start(
    subject: Subject,
    given: Mapping[str, object],
    start: Start,
    has_goal: bool,
    certifying: Certifying,
) -> Result:
    """The better of the start's own bound and the search's. With a goal, either is enough."""
    if both := [name for name in start.functions if name in given]:
        raise InputError(f"{quoted(both[0])} is both given and a start: leave it out of one")
    with_guess = replace(subject, guess=_guess(subject, start))
    held, with_scalars = None, _with_scalars(with_guess, start)
    if start.functions or with_scalars.given_scalars:
        with suppress(InputError):  # a guess need not be anything that could be given
            held = certifying(with_scalars, {**given, **start.functions})
    if not held or held.verdict != "proved":
        return certifying(with_guess, given)
    if has_goal:
        return held
    found = certifying(with_guess, given)
    if found.verdict == "proved" and _merit(found) >= _merit(held):
        return found
    return held._with_notes([*held.notes, "The search found nothing better than the start."])


def _in_file(
    subject: Subject, path: str | os.PathLike[str], budget: Budget, note: Note
) -> Mapping[str, object]:
    """A table has functions. A certificate or a solution has scalars too."""
    saved = open_saved(path, budget) if kind_of(path) is Kind.SAVED else None
    if not isinstance(saved, Certificate | Solution):
        return named_functions(subject, path, budget, note)
    names = {scalar.name for scalar in subject.statement.scalars}
    scalars = {name: value for name, value in saved.scalars.items() if name in names}
    return {**scalars, **(named_functions(subject, path, budget, note) if saved.functions else {})}


def _with_scalars(subject: Subject, start: Start) -> Subject:
    """But for the objective. An LP finds the best scalars of a linear lemma by itself."""
    if subject.statement.is_general:
        for name, value in start.scalars.items():
            if nodes.Scalar(name) != subject.statement.objective:
                subject = subject.with_scalar(name, value)
    return subject


def _guess(subject: Subject, start: Start) -> Guess:
    from frlp_solvers.sampled.formulas import as_polyline

    statement, guess = subject.statement, {}
    for name, function in start.functions.items():
        spec = declared(subject, name)
        if is_formula(function):
            formula = given_formula(spec, function, statement)
            if statement.is_general:
                guess[name] = as_polyline(formula, spec, statement)
        elif statement.is_general:
            guess[name] = given_table(subject, spec, function).in_shares
    return {**guess, **start.scalars}


def _merit(result: Result) -> Fraction:
    """It has one bound."""
    return -(result.upper or Fraction(0)) if result.lower is None else result.lower
