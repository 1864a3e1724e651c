"""From a tree and the given unknowns to a known formula."""

from collections.abc import Mapping
from fractions import Fraction
from typing import assert_never

from flint import fmpq

from frlp_certify.general import formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.formulas import Number, applied, maximum, number, shared
from frlp_certify.general.series import COS, EXP, LOG, SIN
from frlp_certify.general.tables import Table
from frlp_models.base import limits
from frlp_models.base.rationals import to_flint
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def nesting(tree: Tree) -> int:
    """How deep its integrals, infima and suprema lie within each other, limits included."""
    return isinstance(tree, nodes.Binder) + max(map(nesting, trees.children(tree)), default=0)


def point_name(name: str) -> str:
    """Apart from the names of bound variables, which are numerals."""
    return f"point {name}"


class Reader:
    def __init__(
        self,
        statement: Lemma,
        scalars: Mapping[str, Fraction],
        functions: Mapping[str, PiecewiseLinear],
    ) -> None:
        self._parameters, self._scalars, self._functions = statement.parameters, scalars, functions
        self._domains = {function.name: function.domain for function in statement.functions}
        self._tables: dict[str, Table] = {}

    def read(self, tree: Tree, bound: Mapping[str, str] | None = None) -> Formula:
        """`bound` renames the variables that enclose the tree."""
        bound = bound or {}
        if isinstance(tree, nodes.Binder):
            return self._binder(tree, bound)
        parts = [self.read(child, bound) for child in trees.children(tree)]
        match tree:
            case Fraction():
                return number(to_flint(tree))
            case nodes.Pi():
                return formulas.PI
            case nodes.Parameter(name):
                return number(to_flint(self._parameters[name]))
            case nodes.Scalar(name):
                return number(to_flint(self._scalars[name]))
            case nodes.Point(name):
                return formulas.variable(bound.get(name, point_name(name)))
            case nodes.Infinity():
                raise NotShown("it has a half-line")
            case nodes.Sum():
                return formulas.total(parts)
            case nodes.Negation():
                return -parts[0]
            case nodes.Difference():
                return parts[0] - parts[1]
            case nodes.Product():
                return parts[0] * parts[1]
            case nodes.Quotient():
                return parts[0] / parts[1]
            case nodes.Power():
                return _power(parts[0], parts[1], tree.exponent)
            case nodes.Sqrt():
                return formulas.power(parts[0], fmpq(1, 2))
            case nodes.Exp():
                return applied(EXP, *parts)
            case nodes.Log():
                return applied(LOG, *parts)
            case nodes.Sin():
                return applied(SIN, *parts)
            case nodes.Cos():
                return applied(COS, *parts)
            case nodes.Call(name):
                return self._call(name, None, parts)
            case nodes.Derivative(name, axis):
                return self._call(name, axis, parts) / self._frame(name, axis)[1]
            case nodes.Maximum():
                return maximum(*parts)
            case nodes.Minimum():
                return -maximum(*(-part for part in parts))
        if isinstance(tree, nodes.Indexed):
            trees.refuse_indexed(tree)
        assert_never(tree)

    def _binder(self, tree: nodes.Binder, bound: Mapping[str, str]) -> Formula:
        # Named by its depth, a variable differs from all round it, and equal integrals are equal.
        name = str(nesting(tree))
        lo, hi = self.read(tree.lo, bound), self.read(tree.hi, bound)
        body = self.read(tree.body, {**bound, tree.variable: name})
        if isinstance(tree, nodes.Infimum):
            return -shared(formulas.Supremum, name, lo, hi, -body)
        kind = formulas.Integral if isinstance(tree, nodes.Integral) else formulas.Supremum
        return shared(kind, name, lo, hi, body)

    def _call(self, name: str, along: int | None, arguments: list[Formula]) -> Formula:
        if name not in self._tables:
            self._tables[name] = Table(name, self._functions[name])
        frames = (self._frame(name, axis) for axis in range(len(arguments)))
        shares = ((x - lo) / width for x, (lo, width) in zip(arguments, frames, strict=True))
        return shared(formulas.Call, self._tables[name], along, tuple(shares))

    def _frame(self, name: str, axis: int) -> tuple[Formula, Formula]:
        """The start and the width of an argument's domain."""
        domain = self._domains[name][axis]
        lo = self.read(domain.lo)
        return lo, self.read(domain.hi) - lo


def _power(base: Formula, exponent: Formula, written: Tree) -> Formula:
    if isinstance(exponent, Number) and abs(exponent.value) <= limits.POWER:
        is_constant = not trees.contains(written, nodes.Unknown | nodes.Point)
        if is_constant or exponent.value.q != 1:  # the two rules differ only for whole numbers
            return formulas.power(base, exponent.value)
    return shared(formulas.RealPower, base, exponent)
