"""A declared direction or slope as a constraint, so that a ceiling can put weights on it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import argument_tree
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import Constraint, ConstraintInShares
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

Rule = Literal["direction", "least slope", "greatest slope"]
RULES: tuple[Rule, ...] = ("direction", "least slope", "greatest slope")


@dataclass(frozen=True)
class SlopeConstraint:
    """What is declared of a function along one argument, applied at some arguments.

    It bounds the slope there. With `to`, it bounds the rise as that argument moves up to `to`.
    """

    function: str
    axis: int
    rule: Rule
    at: tuple[Argument, ...]
    to: Argument | None = None

    def constraint(self, statement: LinearLemma) -> Constraint:
        relation, slope = self._bound(statement)
        name = f"the {self.rule} of {symbol_text(self.function)}"
        at = tuple(map(argument_tree, self.at))
        if self.to is None:
            derivative = nodes.Derivative(self.function, self.axis, at)
            return ConstraintInShares(name, derivative, relation, slope)
        start, end = at[self.axis], argument_tree(self.to)
        moved = (*at[: self.axis], end, *at[self.axis + 1 :])
        rise = nodes.Difference(nodes.Call(self.function, moved), nodes.Call(self.function, at))
        run = nodes.Difference(end, start)
        return ConstraintInShares(name, rise, relation, nodes.Product(slope, run), ((start, end),))

    def _bound(self, statement: LinearLemma) -> tuple[str, Tree]:
        """How every difference quotient compares with a constant."""
        function = next((f for f in statement.functions if f.name == self.function), None)
        if function is None or len(self.at) != function.arity:
            raise InputError(
                f"the ceiling weights a slope constraint of {quoted(self.function)}, "
                f"which is no function of {len(self.at)} argument(s)"
            )
        if not 0 <= self.axis < function.arity:
            raise InputError(f"{symbol_text(self.function)} has no argument number {self.axis}")
        direction = statement.directions(function)[self.axis]
        least, greatest = function.slope_per_share(self.axis)
        if self.rule == "direction" and direction:
            return ">=" if direction > 0 else "<=", Fraction(0)
        if self.rule == "least slope" and least is not None:
            return ">=", least
        if self.rule == "greatest slope" and greatest is not None:
            return "<=", greatest
        raise InputError(
            f"the ceiling weights the {self.rule} of {symbol_text(self.function)}, "
            "which is not declared"
        )
