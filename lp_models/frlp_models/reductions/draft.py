"""A linear lemma in the making: what the reductions have added to it so far."""

from collections.abc import Mapping
from dataclasses import replace

from frlp_models.algebra.domain import Condition
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.reductions.auxiliaries import Auxiliary, auxiliary_for
from frlp_models.reductions.half_lines import sketch_of
from frlp_models.reductions.places import Place
from frlp_models.reductions.ranges import Rounding
from frlp_models.reductions.steps import Step
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.products import holds, multiplier_of
from frlp_models.syntax import trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree

_Use = tuple[Tree, tuple[Condition, ...], tuple[Domain, ...]]


class Draft:
    def __init__(self, written: Lemma, as_bounds: Rounding) -> None:
        self.as_bounds = as_bounds
        self.unknowns = sketch_of(written)  # it gains the auxiliaries
        self.multiplier = multiplier_of(written, counts_reciprocals=False)
        self.definitions: list[Constraint] = []
        self.steps: list[Step] = []
        self._written = written
        self._auxiliaries: dict[_Use, Auxiliary] = {}

    def holds_multiplier(self, tree: Tree) -> bool:
        return self.multiplier is not None and holds(tree, self.multiplier)

    def earlier_auxiliary(self, term: Tree, place: Place) -> Auxiliary | None:
        """One auxiliary serves a term wherever it stands under the same conditions."""
        return self._auxiliaries.get(_use(term, place))

    def add_auxiliary(
        self,
        noun: str,
        term: Tree,
        bend: int,
        values: Range,
        place: Place,
        reason: str,
        monotone: Mapping[str, str] | None = None,
    ) -> Auxiliary:
        """A new unknown for the term, named after the noun. Its definition is still to be added."""
        taken = {*self._written.symbols, *self.unknowns.names}
        name, bounds = _numbered(noun, taken), self.as_bounds(values)
        auxiliary = auxiliary_for(term, name, bend, bounds, place, monotone or {})
        self.unknowns = auxiliary.declared_in(self.unknowns)
        self._auxiliaries[_use(term, place)] = auxiliary
        self.steps.append(Step(auxiliary.tree, term, reason, auxiliary.name))
        return auxiliary

    def add_definition(self, definition: Constraint) -> None:
        taken = {c.name for c in (*self._written.constraints, *self.definitions)}
        self.definitions.append(replace(definition, name=trees.fresh_name(definition.name, taken)))


def _use(term: Tree, place: Place) -> _Use:
    """The term, the conditions on its points, and their domains."""
    return term, place.conditions, tuple(map(place.scope.domain_of, trees.free_points(term)))


def _numbered(noun: str, taken: set[str]) -> str:
    """least, least2, least3, and so on: the first that is free."""
    name, number = noun, 1
    while name in taken:
        number += 1
        name = f"{noun}{number}"
    return name
