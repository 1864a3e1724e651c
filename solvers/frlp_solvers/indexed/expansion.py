"""The families of an LP with indices, expanded as arrays.

An expression is expanded at all its places at once. Each min or max of unknowns gets a column, and
a row for each option: the column of a max is at least each option, and that of a min is at most.
"""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import ctx, fmpq

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.families import Declared, at_text, declared_unknowns
from frlp_certify.indexed.numbers import Doubt, Flaw, Number, larger
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.indexed.endless import runs_to_inf
from frlp_models.indexed.rows import Integers, Places, rows_of
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text
from frlp_solvers.indexed.arrays import (
    ABSENT,
    AT_LEAST,
    AT_MOST,
    CONSTANT,
    EQUAL,
    GAIN,
    ArrayLP,
    Terms,
)
from frlp_solvers.indexed.origins import Block, Origins
from frlp_solvers.indexed.table import EXACT_BITS, MINUS_ONE, ONE, PRECISION, ZERO, Table

_RELATIONS = {">=": AT_LEAST, "==": EQUAL, "<=": AT_MOST}


@dataclass(frozen=True)
class Expansion:
    lemma: Lemma
    lp: ArrayLP
    columns: Origins  # the unknowns come first
    rows: Origins
    divisor: int | None  # the row of the divisor of a quotient, whose dividend is the gain
    # The columns of the min and max in each row, in the order in which they are written.
    extremes: Terms
    options: dict[int, list[int]]  # for the start of a block of such columns, those of its rows

    def unknown(self, column: int) -> Unknown | None:
        """None for a column that was added."""
        block = self.columns.block_of(column)
        if column >= self.columns.count or block.kind != "unknown":
            return None
        return Unknown(block.stem, block.indices(column))

    def option_rows(self, column: int) -> list[int]:
        block = self.columns.block_of(column)
        return [start + column - block.start for start in self.options[block.start]]


def expanded(lemma: Lemma, budget: Budget) -> Expansion:
    """Raises `NotLinear` if a min or a max is on the wrong side."""
    if runs_to_inf(lemma):
        raise InputError("a range or a sum runs to inf, so no finite LP is the model")
    budget.check("building the rows")
    with ctx.workprec(PRECISION):
        return Builder(lemma, budget).expansion()


class Builder:
    def __init__(self, lemma: Lemma, budget: Budget) -> None:
        self._lemma, self._budget, self._table = lemma, budget, Table(budget)
        self._known = Evaluator(lemma, budget, known_bits=EXACT_BITS)
        self._declared = declared_unknowns(self._known)
        self._columns, self._rows = Origins(), Origins()
        self._unknowns = {
            name: self._columns.add("unknown", name, self._box(declared.ranges), name)
            for name, declared in self._declared.items()
        }
        self._first_extreme = self._columns.count
        self._relations: list[int] = []  # for each block of rows
        self._slacks: list[Terms] = []
        self._heads: list[Terms] = []  # the column of each min or max, in the rows of its options
        self._absolute: list[Block] = []
        self._options: dict[int, list[int]] = {}
        self._family: str | None = None  # the constraint that is being expanded
        self._checks_sides = True

    def expansion(self) -> Expansion:
        for constraint in self._lemma.constraints:
            with naming(f"in {quoted(constraint.name)}"):
                self._add_constraint(constraint)
        for declared in self._declared.values():
            self._add_shape(declared)
        with naming("in the objective"):
            divisor = self._add_objective()
        slacks = Terms.joined(self._slacks)
        counts = [block.places.count for block in self._rows.blocks]
        lp = ArrayLP(
            self._table,
            self._bounds("lower"),
            self._bounds("upper"),
            np.repeat(np.array(self._relations, np.int64), counts),
            Terms.joined([slacks, *self._heads]).merged(self._table),
        )
        extremes = slacks.take(slacks.columns >= self._first_extreme).by_row()
        return Expansion(
            self._lemma, lp, self._columns, self._rows, divisor, extremes, self._options
        )

    def _add_constraint(self, constraint: Constraint) -> None:
        self._family = name = constraint.name
        places = rows_of(constraint, self._lemma.parameters)
        block = self._rows.add("constraint", name, places, name)
        self._relations.append(_RELATIONS[constraint.relation])
        terms = self._add_slacks(block, constraint.slack, np.full(places.count, ONE))
        if constraint.relation == "==" and (terms.columns >= self._first_extreme).any():
            raise NotLinear("an equation cannot hold a minimum or a maximum of unknowns")

    def _add_shape(self, declared: Declared) -> None:
        for axis, direction in enumerate(declared.directions):
            if not direction:
                continue
            ranges = [span[:-1] if k == axis else span for k, span in enumerate(declared.ranges)]
            places = self._box(ranges)
            here = list(places.indices.values())
            following = [index + (k == axis) for k, index in enumerate(here)]
            stem = f"{declared.name} {'rises' if direction > 0 else 'falls'}"
            stem += f" in index {axis + 1}" * (len(ranges) > 1)
            rows = self._rows.add("shape", declared.name, places, stem, axis).positions
            self._relations.append(AT_LEAST)
            for indices, value in zip(
                (following, here), (ONE, MINUS_ONE)[::direction], strict=True
            ):
                self._slacks.append(Terms.of(rows, self._entries(declared.name, indices), value))

    def _add_objective(self) -> int | None:
        """Gives the row of its divisor, if it has one."""
        lemma, quotient = self._lemma, quotient_of(self._lemma)
        self._family, place = None, Places.single(lemma.parameters)
        sign = np.array([ONE if lemma.sign > 0 else MINUS_ONE])
        gain = self._terms(quotient.dividend if quotient else lemma.objective, place, sign)
        self._slacks.append(Terms.of(GAIN, gain.columns, gain.values))
        if not quotient:
            return None
        block = self._rows.add("divisor", None, place, "divisor")
        self._relations.append(EQUAL)
        self._checks_sides = False  # the right side depends on the sign of the optimum
        self._add_slacks(block, quotient.divisor, np.array([ONE]))
        return block.start

    def _add_slacks(self, block: Block, slack: Tree, factors: Integers) -> Terms:
        terms = self._terms(slack, block.places, factors)
        self._slacks.append(terms._replace(rows=terms.rows + block.start))
        return terms

    def _terms(self, tree: Tree, places: Places, factors: Integers) -> Terms:
        """Of the tree times a factor, in one row for each place. They are in the written order."""
        self._budget.check()
        table, rows = self._table, np.arange(places.count)
        if not places.count:
            return Terms.joined([])
        if not trees.has_unknown(tree):
            return Terms.of(rows, CONSTANT, self._times(factors, tree, places))
        match tree:
            case nodes.Scalar(name):
                return Terms.of(rows, self._unknowns[name].start, factors)
            case nodes.Entry(name, indices):
                values = [places.whole(index, "an index") for index in indices]
                return Terms.of(rows, self._entries(name, values), factors)
            case nodes.Sum(parts):
                return Terms.joined([self._terms(part, places, factors) for part in parts])
            case nodes.Negation(operand):
                return self._terms(operand, places, table.negated(factors))
            case nodes.Difference(left, right):
                return self._terms(nodes.Sum((left, nodes.Negation(right))), places, factors)
            case nodes.Product(left, right):
                known, rest = (right, left) if trees.has_unknown(left) else (left, right)
                return self._terms(rest, places, self._times(factors, known, places))
            case nodes.Quotient(dividend, divisor):
                reciprocal = nodes.Quotient(Fraction(1), divisor)
                return self._terms(dividend, places, self._times(factors, reciprocal, places))
            case nodes.Total():
                inner, owners = places.terms(tree)
                terms = self._terms(tree.body, inner, factors[owners]).by_row()
                return terms._replace(rows=owners[terms.rows])
            case nodes.Minimum() | nodes.Maximum():
                return self._extreme(tree, places, factors)
        raise NotLinear(f"{expression_text(tree)} is not linear")

    def _extreme(self, tree: nodes.Extreme, places: Places, factors: Integers) -> Terms:
        table, is_minimum = self._table, isinstance(tree, nodes.Minimum)
        if self._checks_sides:
            self._check_side(tree, places, factors)
        if table.is_enclosed(factors).any():
            # Weights could not cancel a free column with an enclosed factor, so that goes inside.
            own, likeness, scales = places, np.arange(places.count), table.each(_size, factors)
            factors = table.each(lambda factor: fmpq((factor > 0) - (factor < 0)), factors)
        else:
            own, likeness = places.distinct(tree)
            scales = np.full(own.count, ONE)
        stem = f"{self._family or 'objective'} {'min' if is_minimum else 'max'}"
        columns = self._columns.add("extreme", self._family, own, stem, term=tree)
        starts = self._options[columns.start] = []
        for k, option in enumerate(tree.options):
            rows = self._rows.add("option", self._family, own, f"{columns.stem} {k + 1}", k, tree)
            self._relations.append(AT_MOST if is_minimum else AT_LEAST)
            starts.append(rows.start)
            head = MINUS_ONE if is_minimum else ONE
            self._heads.append(Terms.of(rows.positions, columns.positions, head))
            was_checking, self._checks_sides = self._checks_sides, True
            terms = self._add_slacks(rows, option, scales if is_minimum else table.negated(scales))
            self._checks_sides = was_checking
        if _is_abs(tree) and not table.is_enclosed(terms.values).any():
            self._absolute.append(columns)
        return Terms.of(np.arange(places.count), columns.start + likeness, factors)

    def _check_side(self, tree: nodes.Extreme, places: Places, factors: Integers) -> None:
        side = 1 if isinstance(tree, nodes.Minimum) else -1
        is_right = self._table.where(lambda factor: side * factor >= 0, factors)
        if not is_right.all():
            place = at_text(places.at(int(is_right.argmin())).indices)
            raise NotLinear(
                f"{expression_text(tree)} is on the wrong side for an LP{place}: a maximum or an "
                "abs must be what is kept small, and a minimum what is kept large"
            )

    def _times(self, factors: Integers, known: Tree, places: Places) -> Integers:
        distinct, likeness = places.distinct(known)
        values = self._table.entered(self._values(known, distinct))
        return self._table.pairs(operator.mul, factors, values[likeness])

    def _values(self, known: Tree, places: Places) -> Iterator[Number]:
        formula = self._known.formula(known)
        for position in range(places.count):
            place = places.at(position).indices
            try:
                yield formula(place)
            except (Flaw, Doubt) as fault:
                text = expression_text(known)
                raise InputError(f"{text} has no value{at_text(place)}: {fault}") from None

    def _entries(self, name: str, indices: list[Integers]) -> Integers:
        """Their columns."""
        offsets = np.zeros(1, np.int64)
        for index, span in zip(indices, self._declared[name].ranges, strict=True):
            if ((index < span.start) | (index >= span.stop)).any():
                raise InputError(f"an index of {quoted(name)} is outside its range")
            offsets = offsets * len(span) + (index - span.start)
        return self._unknowns[name].start + offsets

    def _box(self, ranges: tuple[range, ...] | list[range]) -> Places:
        spans = {f"index {axis + 1}": span for axis, span in enumerate(ranges)}
        return Places.box(self._lemma.parameters, spans)

    def _bounds(self, side: str) -> Integers:
        bounds = np.full(self._columns.count, ABSENT)
        for name, block in self._unknowns.items():
            if (end := getattr(self._declared[name], side)) is not None:
                bounds[block.positions] = self._table.entered([end])
        if side == "lower":
            # The rows imply it, but weights are far easier to mend if a column is not free.
            for block in self._absolute:
                bounds[block.positions] = ZERO
        return bounds


def _size(factor: Number) -> Number:
    return larger(factor, -factor)


def _is_abs(tree: nodes.Extreme) -> bool:
    first = tree.options[0]
    return tree == nodes.Maximum((first, nodes.Negation(first)))
