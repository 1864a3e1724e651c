"""The names that unrolling gives to entries, functions and rows, and the way back from them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, count, islice, product
from typing import TypeVar

from frlp_models.functions.entries import ByIndex, Entries, FunctionFamily
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import FunctionSpec, Lemma, SequenceSpec

Family = FunctionSpec | SequenceSpec
Value = TypeVar("Value")
Gathered = TypeVar("Gathered")
_MEMBER = re.compile(r"(.+)(\[-?[0-9]+(?:,-?[0-9]+)*\])")


def member_name(name: str, indices: Iterable[int]) -> str:
    """As in a[2,3]. With no index, it is the name itself."""
    listed = ",".join(map(str, indices))
    return f"{name}[{listed}]" if listed else name


def name_and_indices(name: str) -> tuple[str, str]:
    """For a picture. It goes by the look of the name.

    >>> name_and_indices("q[2]"), name_and_indices("g")
    (('q', '[2]'), ('g', ''))
    """
    found = _MEMBER.fullmatch(name)
    return (found[1], found[2]) if found else (name, "")


def index_letters(how_many: int, taken: Collection[str]) -> tuple[str, ...]:
    """A sequence's indices have no names, and a table or a picture needs some.

    >>> index_letters(3, taken=["k", "j"])
    ('i', 'l', 'm')
    """
    letters = chain("ijklmn", (f"i{number}" for number in count(1)))
    return tuple(islice((letter for letter in letters if letter not in taken), how_many))


def spans_of(family: Family, lemma: Lemma) -> list[range]:
    """The values of each index, or of each integer argument."""
    constants = Place(lemma.parameters, {})
    return [constants.integers(domain) for domain in family.domain if domain.is_range]


def members_of(family: Family, lemma: Lemma) -> dict[tuple[int, ...], str]:
    return {at: member_name(family.name, at) for at in product(*spans_of(family, lemma))}


def gathered_functions(
    functions: Mapping[str, UserFunction], families: Lemma | None
) -> dict[str, UserFunction | FunctionFamily]:
    """With each family in the place of its members."""
    gathered: dict[str, UserFunction | FunctionFamily] = dict(functions)
    if families is None:
        return gathered
    for spec in (spec for spec in families.functions if spec.integer_axes):
        names = members_of(spec, families)
        if (members := _taken(names, functions)) is not None:
            gathered = {name: f for name, f in gathered.items() if name not in names.values()}
            gathered[spec.name] = FunctionFamily(
                spans_of(spec, families), members, spec.integer_axes
            )
    return gathered


def gathered_sequences(
    scalars: Mapping[str, Value],
    families: Lemma | None,
    kind: Callable[[list[range], dict[tuple[int, ...], Value]], Gathered],
) -> tuple[dict[str, Value], dict[str, Gathered]]:
    """The scalars that are no entries, and the sequences."""
    rest, sequences = dict(scalars), {}
    if families is None:
        return rest, {}
    for spec in families.sequences:
        names = members_of(spec, families)
        if (entries := _taken(names, scalars)) is not None:
            sequences[spec.name] = kind(spans_of(spec, families), entries)
            for name in names.values():
                del rest[name]
    return rest, sequences


def spread_functions(
    functions: Mapping[str, UserFunction | FunctionFamily],
) -> dict[str, UserFunction]:
    """With the members of each family in its place, as tables and certificates have them."""

    def members(name: str, f: UserFunction | FunctionFamily) -> Iterator[tuple[str, UserFunction]]:
        by_index = f.by_tuple() if isinstance(f, FunctionFamily) else {(): f}
        return ((member_name(name, at), member) for at, member in by_index.items())

    return dict(pair for name, function in functions.items() for pair in members(name, function))


def spread_sequences(sequences: Mapping[str, ByIndex[Value]]) -> dict[str, Value]:
    """Each entry under its own name."""
    return {
        member_name(name, at): value
        for name, sequence in sequences.items()
        for at, value in sequence.by_tuple().items()
    }


def sequences_by_look(values: Mapping[str, Fraction]) -> dict[str, Entries]:
    """For a reader with no model: the entries that have names such as a[2,3], gathered."""
    listed: defaultdict[str, dict[tuple[int, ...], Fraction]] = defaultdict(dict)
    for member, value in values.items():
        name, indices = name_and_indices(member)
        if indices:
            listed[name][tuple(map(int, indices[1:-1].split(",")))] = value
    return {name: found for name, entries in listed.items() if (found := filling_a_box(entries))}


def filling_a_box(values: Mapping[tuple[int, ...], Fraction]) -> Entries | None:
    """The sequence on the ranges that these indices span. None if some entry is missing."""
    if len(set(map(len, values))) != 1:
        return None
    ranges = [range(min(along), max(along) + 1) for along in zip(*values, strict=True)]
    is_full = len(values) == math.prod(span.stop - span.start for span in ranges)
    return Entries(ranges, values) if is_full else None


def _taken(
    names: Mapping[tuple[int, ...], str], values: Mapping[str, Value]
) -> dict[tuple[int, ...], Value] | None:
    """None if some are missing, as they are in a ceiling, or where a formula has replaced one."""
    if not all(name in values for name in names.values()):
        return None
    return {at: values[name] for at, name in names.items()}
