"""The values that a point, or one argument of a function, ranges over."""

from dataclasses import dataclass, field
from fractions import Fraction

from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


@dataclass(frozen=True)
class Domain:
    """The closed interval between two constants, as they were written, or a half-line.

    A *range* has only the integers of it, and is empty if it ends below its start.
    """

    lo: Tree
    hi: Tree
    is_range: bool = field(default=False, kw_only=True)

    @property
    def is_endless(self) -> bool:
        return isinstance(self.hi, nodes.Infinity)

    @property
    def finite_ends(self) -> tuple[Tree, ...]:
        return (self.lo,) if self.is_endless else (self.lo, self.hi)


UNIT = Domain(Fraction(0), Fraction(1))


def at_share(domain: Domain, share: Tree) -> Tree:
    """The place that lies this share of the way along a bounded domain."""
    if domain == UNIT:
        return share
    if share in (0, 1):
        return domain.hi if share else domain.lo
    # As a mixture of the ends it is exact at one that is rational, even if the other is not.
    rest = nodes.Difference(Fraction(1), share)
    return nodes.Sum((nodes.Product(domain.lo, rest), nodes.Product(domain.hi, share)))


def width_of(domain: Domain) -> Tree:
    if isinstance(domain.lo, Fraction) and isinstance(domain.hi, Fraction):
        return domain.hi - domain.lo
    return domain.hi if domain.lo == 0 else nodes.Difference(domain.hi, domain.lo)
