"""The value of any tree at a batch of places, and its gradient in the columns of the unknowns.

docs/formats/format-general.md says what each node means. The tree need not be linear in any sense.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import assert_never

import numpy as np

from frlp_models.base.budget import Budget
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.estimates import Estimate, Places, chained
from frlp_solvers.sampled.extrema import extremum
from frlp_solvers.sampled.integrals import integral
from frlp_solvers.sampled.tables import Table

# Steep tangents are taken only once gentler ones will not do: see `Evaluator.floor`.
FLOORS = 1e-2, 1e-4, 1e-6, 1e-8, 1e-10
_ONE_PLACE = Places()


@dataclass(frozen=True)
class Evaluator:
    parameters: Mapping[str, Fraction]
    tables: Mapping[str, Table]
    budget: Budget = field(default_factory=Budget)
    width: int = 0  # the columns of a gradient. With 0 there is none, and that is much quicker
    # Below this, a root, logarithm or reciprocal of an unknown follows its tangent, and is finite.
    # With any floor, a function also goes straight on past the ends of its domain.
    floor: float = 0

    @property
    def unknowns(self) -> frozenset[str]:
        """Those that have columns."""
        return frozenset(n for n, table in self.tables.items() if table.first_column is not None)

    def at(self, x: Floats) -> "Evaluator":
        """With these values in the columns."""
        tables = dict(self.tables)
        for name, table in self.tables.items():
            if (start := table.first_column) is not None:
                values = x[start : start + table.values.size].reshape(table.values.shape)
                tables[name] = replace(table, values=values)
        return replace(self, tables=tables)

    def linearised(self, x: Floats, floor: float = 0) -> "Evaluator":
        """As `at`, and it gives gradients."""
        return replace(self.at(x), width=len(x), floor=floor)

    @property
    def without_gradients(self) -> "Evaluator":
        return replace(self, width=0)

    def estimate(self, tree: Tree, places: Places = _ONE_PLACE) -> Estimate:
        with np.errstate(all="ignore"):
            return self._of(tree, places).spread(places.shape)

    def values(self, tree: Tree, places: Places = _ONE_PLACE) -> Floats:
        return self.without_gradients.estimate(tree, places).value

    def _of(self, tree: Tree, places: Places) -> Estimate:
        return self.applied(tree, lambda part: self._of(part, places), places)

    def applied(self, tree: Tree, of: Callable[[Tree], Estimate], places: Places) -> Estimate:
        """The operation at the top of the tree. `of` gives its operands."""
        match tree:
            case nodes.Point(name):
                return Estimate(places.points[name], np.zeros(()))
            case Fraction():
                return Estimate.of(float(tree))
            case nodes.Parameter(name):
                return of(self.parameters[name])
            case nodes.Pi():
                return Estimate.of(np.pi)
            case nodes.Infinity():
                return Estimate.of(np.inf)
            case nodes.Scalar(name):
                return self.tables[name].as_scalar(places.count, self.width)
            case nodes.Call(name, arguments):
                return self._called(name, [*map(of, arguments)], places)
            case nodes.Derivative(name, axis, arguments):
                return self._called(name, [*map(of, arguments)], places, axis)
            case nodes.Sum():
                terms = [of(term) for term in tree.terms]
                return chained(np.asarray(sum(t.value for t in terms)), *((t, 1) for t in terms))
            case nodes.Negation():
                a = of(tree.operand)
                return chained(-a.value, (a, -1))
            case nodes.Difference():
                a, b = of(tree.left), of(tree.right)
                return chained(a.value - b.value, (a, 1), (b, -1))
            case nodes.Product():
                a, b = of(tree.left), of(tree.right)
                return chained(a.value * b.value, (a, b.value), (b, a.value))
            case nodes.Quotient():
                return self._quotient(of(tree.dividend), of(tree.divisor))
            case nodes.Power():
                return self._power(of(tree.base), of(tree.exponent))
            case nodes.Sqrt():
                return self._power(of(tree.operand), Estimate.of(0.5))
            case nodes.Exp():
                a = of(tree.exponent)
                power = np.exp(a.value)
                return chained(power, (a, power))
            case nodes.Log():
                a = of(tree.operand)
                touching, below = self._above_floor(a)
                return chained(
                    np.log(touching) + np.nan_to_num(below / touching), (a, 1 / touching)
                )
            case nodes.Sin():
                a = of(tree.operand)
                return chained(np.sin(a.value), (a, np.cos(a.value)))
            case nodes.Cos():
                a = of(tree.operand)
                return chained(np.cos(a.value), (a, -np.sin(a.value)))
            case nodes.Minimum() | nodes.Maximum():
                return _extreme(tree, [of(option).spread(places.shape) for option in tree.options])
            case nodes.Integral():
                return integral(self, tree, places)
            case nodes.Infimum() | nodes.Supremum():
                return extremum(self, tree, places)
        if isinstance(tree, nodes.Indexed):
            trees.refuse_indexed(tree)
        assert_never(tree)

    def _called(
        self, name: str, arguments: list[Estimate], places: Places, slope_along: int | None = None
    ) -> Estimate:
        table = self.tables[name]
        return table.at(arguments, places.count, self.width, slope_along, goes_on=self.floor > 0)

    def _quotient(self, a: Estimate, b: Estimate) -> Estimate:
        if self.floor and b.gradient is not None:
            reciprocal = self._power(b, Estimate.of(-1.0))
            return chained(a.value * reciprocal.value, (a, reciprocal.value), (reciprocal, a.value))
        ratio = a.value / b.value
        return chained(ratio, (a, 1 / b.value), (b, -ratio / b.value))

    def _power(self, base: Estimate, exponent: Estimate) -> Estimate:
        k = exponent.value
        if k.ndim or k % 1 or exponent.gradient is not None:
            return self._real_power(base, exponent)
        touching = base.value
        if k < 0 and self.floor and base.gradient is not None:
            touching = np.where(touching < 0, -1, 1) * np.maximum(np.abs(touching), self.floor)
        slope = k * touching ** (k - 1) if k else np.zeros(())
        return chained(touching**k + np.nan_to_num(slope * (base.value - touching)), (base, slope))

    def _real_power(self, base: Estimate, exponent: Estimate) -> Estimate:
        k, (touching, below) = exponent.value, self._above_floor(base)
        power, slope = touching**k, k * touching ** (k - 1)
        in_exponent = np.where(power == 0, 0, power * np.log(touching))
        value = power + np.nan_to_num(slope * below)
        result = chained(value, (base, slope), (exponent, in_exponent))
        # At zero a root has no slope, and still it turns a small error into a small error.
        is_near_zero = (touching <= base.error) & (k > 0)
        return result._replace(error=np.where(is_near_zero, base.error**k, result.error))

    def _above_floor(self, operand: Estimate) -> tuple[Floats, Floats]:
        """Where the tangent touches, and the way from there to the operand, which is mostly 0."""
        if self.floor and operand.gradient is not None:
            touching = np.maximum(operand.value, self.floor)
            return touching, operand.value - touching
        may_be_zero = operand.value >= -operand.error
        return np.where(may_be_zero, np.maximum(operand.value, 0), np.nan), np.zeros(())


def _extreme(node: nodes.Extreme, options: list[Estimate]) -> Estimate:
    values = np.array([option.value for option in options])
    chosen = values.argmin(axis=0) if isinstance(node, nodes.Minimum) else values.argmax(axis=0)
    value = np.take_along_axis(values, chosen[None], axis=0)[0]
    return chained(value, *((option, 1.0 * (chosen == k)) for k, option in enumerate(options)))
