"""Multiplying out an expression that needs no cases, and refusing what is not linear."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import assert_never

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import exponential, integrate
from frlp_models.algebra.coefficients import KnownFormula, Power
from frlp_models.algebra.constants import reciprocal
from frlp_models.algebra.forms import Form, Operator, Term, Unknown
from frlp_models.algebra.formulas import parts
from frlp_models.algebra.formulas.reading import defined_formula
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.declarations import Declarations
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


@dataclass(frozen=True)
class Scope(Declarations):
    """Multiplies out expressions in the declared names."""

    has_formulas: bool = True  # if not, it takes just what can be multiplied out

    def without_formulas(self) -> "Scope":
        return replace(self, has_formulas=False)

    def needs_cases(self, tree: Tree) -> bool:
        """Whether it holds a minimum or a maximum that `form` does not take."""
        return trees.needs_cases(tree) if self.has_formulas else trees.has_minimum(tree)

    def kept_form(self, tree: Tree) -> Form:
        """As `form`. Powers are slow to multiply out, so the copies of a lemma share that work."""
        if not trees.contains(tree, nodes.Power):
            return self.form(tree)
        self.check(tree)
        names = {node.name for node in trees.walk(tree) if isinstance(node, nodes.Parameter)}
        values = frozenset((name, self.parameters[name]) for name in names)
        return _kept_form(tree, values, self.has_formulas)

    def form(self, tree: Tree) -> Form:
        if self.has_formulas and self._is_formula(tree):
            return self._of_formula(tree)
        self.check_node(tree)
        match tree:
            case Fraction():
                return Form.number(tree)
            case nodes.Parameter(name):
                return Form.number(self.parameters[name])
            case nodes.Point(name):
                return Form.of_argument(Argument(name))
            case nodes.Scalar(name):
                return Form.of(Term(unknown=Unknown(name)))
            case nodes.Infinity():
                raise InputError("a limit of inf is not supported yet")
            case nodes.Sum(terms):
                return Form.sum(map(self.form, terms))
            case nodes.Negation(a):
                return -self.form(a)
            case nodes.Difference(a, b):
                return self.form(a) - self.form(b)
            case nodes.Product(a, b):
                check_product(a, b, self.needs_cases)
                return self.form(a) * self.form(b)
            case nodes.Quotient(a, b):
                return self.form(a) * self.reciprocal(b)
            case nodes.Power(a, k):
                return self._known(a, "a power") ** self.power(k)
            case nodes.Exp(a):
                return exponential(self._known(a, "exp"))
            case nodes.Log() | nodes.Sqrt():
                raise InputError(f"{expression_text(tree)} is a formula, which cannot stand here")
            case nodes.Call(name, arguments):
                return self._call(name, arguments, None)
            case nodes.Derivative(name, axis, arguments):
                return self._call(name, arguments, axis)
            case nodes.Integral(variable, lo, hi, body):
                return integrate(self.form(body), variable, self.argument(lo), self.argument(hi))
            case nodes.Infimum() | nodes.Supremum():
                raise InputError(
                    f"{expression_text(tree)} is not linear here: an infimum may stand on the "
                    "larger side of an inequality, and a supremum on the smaller"
                )
            case nodes.Minimum() | nodes.Maximum():
                raise InputError("a minimum or maximum may only be added, scaled or integrated")
        assert_never(tree)

    def reciprocal(self, divisor: Tree) -> Form:
        if self.has_formulas and trees.free_points(divisor):
            return self._of_formula(nodes.Quotient(Fraction(1), divisor))
        return reciprocal(self.constant(divisor, "a divisor"))

    def formula(self, tree: Tree) -> parts.Formula:
        """All of the tree as one known formula."""
        return defined_formula(tree, self._rational)

    def constant(self, tree: Tree, role: str) -> Form:
        if trees.free_points(tree) or trees.has_unknown(tree):
            raise InputError(f"{role} must be a constant, and {expression_text(tree)} is not")
        return self.form(tree)

    def is_small_power(self, tree: Tree, most: int = limits.DEGREE) -> bool:
        """Whether it is a whole number from 0 to `most`. By default, whether `power` takes it."""
        return not trees.free_points(tree) and self._rational(tree) in range(most + 1)

    def has_high_power(self, tree: Tree) -> bool:
        """Whether it holds a power that is kept whole where formulas are taken."""
        return any(isinstance(n, nodes.Power) and self._is_formula(n) for n in trees.walk(tree))

    def power(self, tree: Tree) -> int:
        power = self.constant(tree, "a power").as_fraction()
        if power is None or power.denominator != 1 or not 0 <= power <= limits.DEGREE:
            raise InputError(f"a power must be a whole number from 0 to {limits.DEGREE}")
        return int(power)

    def argument(self, tree: Tree) -> Argument:
        form = self.form(tree)
        value = form.as_fraction()
        if value is not None and 0 <= value <= 1:
            return Argument.constant(value)
        for point in form.points:
            for argument in Argument(point), Argument(point).mirrored():
                if form == Form.of_argument(argument):
                    return argument
        raise InputError(
            f"{expression_text(tree)} cannot be an argument, a limit or a side of `where`: "
            "use a point, one minus a point, or a rational constant in [0, 1]"
        )

    def _is_formula(self, tree: Tree) -> bool:
        """Whether it is kept whole, and not multiplied out."""
        match tree:
            case nodes.Log() | nodes.Sqrt():
                return True
            case nodes.Minimum() | nodes.Maximum():
                return trees.is_known_in_one_point(tree)
            case nodes.Power(_, k):
                could_be_one = trees.is_known_in_one_point(tree)
                most = limits.FORMULA_DEGREE if could_be_one else limits.DEGREE
                return not self.is_small_power(k, most)
            case nodes.Exp(a) if trees.free_points(a) and trees.is_known_in_one_point(a):
                return not self._is_linear(a)
        return False

    def _is_linear(self, tree: Tree) -> bool:
        """With rational coefficients."""
        try:
            form = self.without_formulas().form(tree)
        except InputError:
            return False
        powers = (c for term in form.terms for c in term.coefficients)
        return form.is_rational and all(c == Power(c.point, 1) for c in powers)

    def _of_formula(self, tree: Tree) -> Form:
        formula = self.formula(tree)
        if parts.is_constant(formula):
            return Form.of_constant(formula)
        (point,) = trees.free_points(tree)
        return Form.of_coefficient(KnownFormula(point, 0, formula))

    def _rational(self, tree: Tree) -> Fraction | None:
        return self.constant(tree, "a power").as_fraction()

    def _known(self, tree: Tree, role: str) -> Form:
        if trees.has_unknown(tree):
            raise InputError(f"{role} of the unknown {expression_text(tree)} is not linear")
        return self.form(tree)

    def _call(self, name: str, arguments: tuple[Tree, ...], axis: int | None) -> Form:
        operators = [Operator(self.argument(argument)) for argument in arguments]
        if axis is not None:
            if operators[axis].argument.is_constant and 0 < operators[axis].argument.offset < 1:
                raise InputError(
                    f"{symbol_text(name)} may have no derivative at "
                    f"{operators[axis].argument.offset}: "
                    "state the condition on an interval, with `where`"
                )
            operators[axis] = operators[axis]._replace(kind="derivative")
        return Form.of(Term(unknown=Unknown(name, tuple(operators))))


@lru_cache(128)
def _kept_form(tree: Tree, values: frozenset[tuple[str, Fraction]], has_formulas: bool) -> Form:
    """Of a tree that uses its unknowns as they are declared. `values` are its parameters'."""
    inner = list(trees.walk(tree))
    scalars = frozenset(node.name for node in inner if isinstance(node, nodes.Scalar))
    calls = (node for node in inner if isinstance(node, nodes.Call | nodes.Derivative))
    arities = {call.function: len(call.arguments) for call in calls}
    return Scope(dict(values), scalars, arities, has_formulas).form(tree)


def check_product(
    a: Tree, b: Tree, needs_cases: Callable[[Tree], bool] = trees.needs_cases
) -> None:
    if all(trees.has_unknown(side) or needs_cases(side) for side in (a, b)):
        product = expression_text(nodes.Product(a, b))
        raise InputError(f"{product} is a product of unknowns or minima, so it is not linear")
