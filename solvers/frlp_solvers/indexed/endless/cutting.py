"""The first rows of an endless LP as arrays, to which rows and columns for the rest are added."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frlp_certify.indexed.endless.forms import Form, Label
from frlp_certify.indexed.numbers import Number
from frlp_models.base.budget import Budget
from frlp_models.indexed.endless import first_rows, is_endless_sum_of_unknowns
from frlp_models.indexed.rows import Integers, Places
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.indexed.arrays import ABSENT, AT_LEAST, CONSTANT, EQUAL, GAIN, ArrayLP, Terms
from frlp_solvers.indexed.expansion import Builder, Expansion

Multiples = Mapping[Label, Number]  # of columns, by their labels; None labels the constant
_FIRST_OPEN = CONSTANT - 1  # open sums stand in the terms as this column, and lower ones


class Size(NamedTuple):
    length: int  # of the values of each endless index
    cutoff: int  # of each sequence, and of each sum to inf

    @staticmethod
    def of(lemma: Lemma, length: int) -> "Size":
        constants = Place(lemma.parameters, {})
        starts = [constants.ends(span)[0] for span in lemma.domains if span.is_endless]
        return Size(length, max(starts, default=0) + length)


class OpenSum(NamedTuple):
    """The rest of a sum to inf, in one row."""

    total: nodes.Total
    place: Mapping[str, int]


def cut_off(lemma: Lemma, size: Size) -> Lemma:
    """With finitely many rows. Each sum to inf is its terms up to the cutoff, plus an open sum."""

    def in_two(tree: Tree) -> Tree:
        if not is_endless_sum_of_unknowns(tree):
            return trees.with_children(tree, tuple(map(in_two, trees.children(tree))))
        head = replace(tree, hi=Fraction(size.cutoff), body=in_two(tree.body))
        rest = replace(tree, lo=nodes.Maximum((tree.lo, Fraction(size.cutoff + 1))))
        return nodes.Sum((head, rest))

    constraints = (first_rows(c, size.length, lemma.parameters) for c in lemma.constraints)
    return replace(
        lemma,
        constraints=tuple(constraint.with_sides(in_two) for constraint in constraints),
        objective=in_two(lemma.objective),
    )


def by_term(form: Form) -> list[Multiples]:
    """The form is 0 everywhere just if each of these is."""
    found: defaultdict[object, dict[Label, Number]] = defaultdict(dict)
    for (label, term), number in form.terms.items():
        found[term][label] = number
    return list(found.values())


class GrowingLP(Builder):
    """For a lemma whose ranges are finite. Use it with Arb's precision set."""

    def __init__(self, lemma: Lemma, budget: Budget) -> None:
        super().__init__(lemma, budget)
        self.open_sums: list[OpenSum] = []
        # A column of the open sums, and 1 or -1 if the objective or a row gains as it moves so.
        self.pulls: set[tuple[Label, int]] = set()
        self._grown = self.expansion()
        unknowns = map(self._grown.unknown, range(self._first_extreme))
        self._positions: dict[Label, int] = {unknown: j for j, unknown in enumerate(unknowns)}
        self._positions[None] = CONSTANT
        self._new_bounds: list[tuple[Number | None, Number | None]] = []
        self._new_relations: list[int] = []
        self._new_terms: list[tuple[int, int, Number]] = []
        for origins in self._rows, self._columns:
            origins.add("tail", None, Places(lemma.parameters, {}, 0), "tail")

    def has_column(self, label: Label) -> bool:
        return label in self._positions

    def add_column(self, label: Label, lower: Number | None, upper: Number | None) -> None:
        self._positions[label] = len(self._grown.lp.lower) + len(self._new_bounds)
        self._new_bounds.append((lower, upper))

    def add_row(self, slack: Multiples, relation: int = AT_LEAST) -> None:
        self._add_terms(len(self._grown.lp.relations) + len(self._new_relations), slack.items())
        self._new_relations.append(relation)

    def close_sums(self, values: Sequence[Multiples]) -> None:
        """Put in what each of the open sums is."""
        lp = self._grown.lp
        is_open = lp.terms.columns <= _FIRST_OPEN
        for row, column, k in zip(*(part.tolist() for part in lp.terms.take(is_open)), strict=True):
            factor, value = lp.table.values[k], values[_FIRST_OPEN - column]
            terms = [(label, factor * number) for label, number in value.items()]
            self._add_terms(row, terms)
            is_equation = row != GAIN and lp.relations[row] == EQUAL
            self.pulls |= {
                (label, side)
                for label, n in terms
                for side in (1, -1)
                if is_equation or side * n > 0
            }
        self._grown = replace(self._grown, lp=replace(lp, terms=lp.terms.take(~is_open)))

    def grown(self) -> Expansion:
        lp, table = self._grown.lp, self._table

        def ends(side: int) -> Integers:
            given = (bounds[side] for bounds in self._new_bounds)
            return np.array([ABSENT if x is None else table.entered([x])[0] for x in given], int)

        rows, columns = (np.array([term[k] for term in self._new_terms], int) for k in (0, 1))
        new = Terms(rows, columns, table.entered(number for _, _, number in self._new_terms))
        lp = ArrayLP(
            table,
            np.append(lp.lower, ends(0)),
            np.append(lp.upper, ends(1)),
            np.append(lp.relations, np.array(self._new_relations, int)),
            Terms.joined([lp.terms, new]).merged(table),
        )
        self._grown = replace(self._grown, lp=lp)
        self._new_bounds, self._new_relations, self._new_terms = [], [], []
        return self._grown

    def _add_terms(self, row: int, terms: Iterable[tuple[Label, Number]]) -> None:
        self._new_terms += [(row, self._positions[label], number) for label, number in terms]

    def _terms(self, tree: Tree, places: Places, factors: Integers) -> Terms:
        if not is_endless_sum_of_unknowns(tree):
            return super()._terms(tree, places, factors)
        distinct, likeness = places.distinct(tree)
        columns = _FIRST_OPEN - len(self.open_sums) - likeness
        self.open_sums += [OpenSum(tree, distinct.at(k).indices) for k in range(distinct.count)]
        return Terms(np.arange(places.count), columns, factors)
