"""The conditions of an unrolled lemma, gathered into the families that were written."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from frlp._explain.explanation import Condition, Explanation, Piece
from frlp._explain.families import FamilyWeights
from frlp_certify.indexed.certificate import Indices
from frlp_models.base.names import symbol_text
from frlp_models.indexed.members import Family, index_letters, member_name
from frlp_models.indexed.rows import rows_of
from frlp_models.statement.lemma import Lemma
from frlp_solvers.binding.measure import Measure

_MOST_LINES = 4  # under a family, for its heaviest rows


@dataclass(frozen=True)
class ConditionFamily(Condition):
    """A constraint, a bound or a direction with indices. Its measure has each row's weight."""

    indices: tuple[str, ...]
    by_index: Mapping[Indices, Condition] = field(repr=False)

    @property
    def rows(self) -> dict[Indices, float]:
        """Those that have weight."""
        return {at: row.weight for at, row in self.by_index.items() if row.binds}

    def members(self) -> list[Condition]:
        return [row for row in self.by_index.values() if row.binds or self.is_constraint]

    def lines(self) -> list[Condition]:
        """A row that has real points gets a line of its own, to say where its weight lies."""
        placed = [at for at in self.rows if self.by_index[at].measure.points]
        heaviest = sorted(placed, key=lambda at: -self.by_index[at].weight)[:_MOST_LINES]
        return [self, *map(self._line, sorted(heaviest))]

    def where(self) -> list[Piece]:
        return FamilyWeights(self.name, self.indices, self.rows, None, ()).where()

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"at": dict(zip(self.indices, at, strict=True)), **self.by_index[at].to_json()}
            for at in self.rows
        ]
        return {**super().to_json(), "rows": rows}

    def _line(self, at: Indices) -> Condition:
        values = (f"{symbol_text(name)} = {i}" for name, i in zip(self.indices, at, strict=True))
        return Condition(f"  at {', '.join(values)}", self.by_index[at].measure, False)


class _Row(NamedTuple):
    family: str
    indices: tuple[str, ...]
    at: Indices


def by_family(explanation: Explanation, families: Lemma) -> Explanation:
    rows = _rows_by_name(families)
    written = rows.keys() | {constraint.name for constraint in families.constraints}
    # Unrolling makes constraints of the directions along a range, which the user declared.
    declared = [*explanation.bounds, *(c for c in explanation.constraints if c.name not in written)]
    own = [(c, rows.get(c.name)) for c in explanation.constraints if c.name in written]
    return replace(
        explanation,
        constraints=_gathered(own, is_constraint=True),
        bounds=_gathered(((c, _declared_row(c.name, families)) for c in declared), False),
    )


def _rows_by_name(families: Lemma) -> dict[str, _Row]:
    found = {}
    for constraint in (c for c in families.constraints if c.ranges):
        places = rows_of(constraint, families.parameters)
        for position in range(places.count):
            at = tuple(places.at(position).indices.values())
            found[member_name(constraint.name, at)] = _Row(constraint.name, (*places.indices,), at)
    return found


def _declared_row(text: str, families: Lemma) -> _Row | None:
    """So "a[2] <= a[3]" is the row of "a[i] <= a[i + 1]" at i = 2."""
    indexed: list[Family] = [
        *families.sequences,
        *(f for f in families.functions if f.integer_axes),
    ]
    names = "|".join(re.escape(unknown.name) for unknown in indexed)
    member = re.compile(rf"(?<!\w)({names})\[(-?\d+(?:,-?\d+)*)\]")
    places = [tuple(map(int, listed.split(","))) for _, listed in member.findall(text)]
    if not indexed or len(set(map(len, places))) != 1:
        return None
    at = places[0]
    letters = index_letters(len(at), families.set_of_names)

    def with_letters(found: re.Match[str]) -> str:
        shifts = (int(index) - first for index, first in zip(found[2].split(","), at, strict=True))
        return f"{found[1]}[{', '.join(map(_shifted, letters, shifts))}]"

    return _Row(member.sub(with_letters, text), letters, at)


def _shifted(letter: str, shift: int) -> str:
    return f"{letter} {'+' if shift > 0 else '-'} {abs(shift)}" if shift else letter


def _gathered(
    conditions: Iterable[tuple[Condition, _Row | None]], is_constraint: bool
) -> tuple[Condition, ...]:
    """Each family stands where its first row did."""
    groups: defaultdict[tuple[str, tuple[str, ...]], dict[Indices, Condition]] = defaultdict(dict)
    for condition, row in conditions:
        name, indices, at = row or _Row(condition.name, (), ())
        groups[name, indices][at] = condition
    return tuple(
        ConditionFamily(name, _weights_of(rows), is_constraint, indices, rows)
        if indices
        else rows[()]
        for (name, indices), rows in groups.items()
    )


def _weights_of(rows: Mapping[Indices, Condition]) -> Measure:
    measures = [row.measure for row in rows.values()]
    totals = np.array([measure.total for measure in measures])
    return Measure((), np.zeros((len(totals), 0)), totals, measures[0].cells)
