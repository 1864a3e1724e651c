"""Reading the sequences that a user gives: dicts, lists, formulas, a table or a saved file."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from frlp._api.saved import saved_sequences
from frlp._api.subjects import IndexedSubject
from frlp_certify.indexed.certificate import Indices, Unknown, Vector
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text, title_text
from frlp_models.base.read_only import key_of
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.indexed.members import spans_of
from frlp_models.indexed.values import NotRational, Place
from frlp_models.io.tables import Note
from frlp_models.language.expression import Expression, is_function, tree_of
from frlp_models.language.given import witness_number


def given_entries(subject: IndexedSubject, given: object, budget: Budget, note: Note) -> Vector:
    """Every entry of each sequence that is given."""
    lemma = subject.statement
    if runs_to_inf(lemma):
        raise InputError(
            "sequences cannot be given to a model with a range or a sum to inf: "
            "require their values in the model, as in a[i] == i + 1"
        )
    ranges = {spec.name: spans_of(spec, lemma) for spec in lemma.sequences}
    if not ranges:
        raise InputError(f"{title_text(subject.name)} has no functions or sequences to give")
    if isinstance(given, str | os.PathLike):
        given = saved_sequences(given, lemma, budget, note)
    if not isinstance(given, Mapping):
        raise InputError("functions must be the path of a table, or a dict from names to sequences")
    entries = {}
    for name, sequence in zip(map(key_of, given), given.values(), strict=True):
        if name not in ranges:
            known = ", ".join(map(symbol_text, ranges))
            title = title_text(subject.name)
            raise InputError(f"{title} has no sequence {quoted(name)} (it has: {known})")
        with naming(f"the sequence {quoted(name)}"):
            for indices, value in budget.in_time(_values(sequence, ranges[name])):
                entries[Unknown(name, indices)] = _number(value, Place(lemma.parameters, {}))
    return entries


def _values(sequence: Any, ranges: Sequence[range]) -> Iterator[tuple[Indices, object]]:
    if isinstance(sequence, Mapping):
        return _from_dict(sequence, ranges)
    if is_function(sequence):
        return ((indices, _at(sequence, indices)) for indices in product(*ranges))
    return _from_lists(sequence, ranges)


def _from_dict(
    values: Mapping[Any, object], ranges: Sequence[range]
) -> Iterator[tuple[Indices, object]]:
    left = {key if isinstance(key, tuple) else (key,): value for key, value in values.items()}
    for indices in product(*ranges):
        if indices not in left:
            raise InputError(f"it has no value at {list(indices)}")
        yield indices, left.pop(indices)
    if left:
        raise InputError(f"it has a value at {quoted(list(next(iter(left))))}, outside its range")


def _from_lists(values: Any, ranges: Sequence[range]) -> Iterator[tuple[Indices, object]]:
    """The first item is the entry at the start of the range."""
    if not ranges:
        yield (), values
        return
    if isinstance(values, str | set | frozenset) or not hasattr(values, "__len__"):
        raise InputError(f"it must be a dict, a list or a formula, and has {quoted(values)}")
    if len(values) != len(span := ranges[0]):
        raise InputError(
            f"it needs {len(span)} values, for {span.start} to {span.stop - 1}, "
            f"and has {len(values)}"
        )
    for index, inner in zip(span, values, strict=True):
        yield from (((index, *rest), value) for rest, value in _from_lists(inner, ranges[1:]))


class _Index(Fraction):
    """It divides exactly, as in 1 / i, and still serves where Python wants an integer."""

    def __index__(self) -> int:
        return self.numerator


def _at(formula: Callable[..., object], indices: Indices) -> object:
    try:
        return formula(*map(_Index, indices))
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"its formula fails at {list(indices)}: {error}") from None


def _number(value: object, constants: Place) -> Fraction:
    if not isinstance(value, Expression):
        return witness_number(value)
    try:
        return constants.value(tree_of(value))
    except NotRational as error:
        raise InputError(
            f"each value must be a rational number, and {error}: a float, as from math.exp, will do"
        ) from None
