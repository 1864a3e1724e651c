"""The values that a point, or one argument of a function, ranges over."""

from dataclasses import dataclass
from fractions import Fraction

from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


@dataclass(frozen=True)
class Domain:
    """The closed interval between two constants, as they were written, or a half-line."""

    lo: Tree
    hi: Tree

    @property
    def is_endless(self) -> bool:
        return isinstance(self.hi, nodes.Infinity)

    @property
    def finite_ends(self) -> tuple[Tree, ...]:
        return (self.lo,) if self.is_endless else (self.lo, self.hi)


UNIT = Domain(Fraction(0), Fraction(1))
