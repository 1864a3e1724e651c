"""The exact value of a known expression, at one value of each index."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import check_fits, whole_power
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import budget_in_force
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text


class NotRational(InputError):
    """Exact rational arithmetic gives the expression no value."""


@dataclass(frozen=True)
class Place:
    """The values of the parameters, and of the indices that are in scope."""

    parameters: Mapping[str, Fraction]
    indices: Mapping[str, int]

    def with_index(self, name: str, value: int) -> "Place":
        return replace(self, indices={**self.indices, name: value})

    def value(self, tree: Tree) -> Fraction:
        """Raises `NotRational` at an unknown, a real point, or a node such as exp."""
        match tree:
            case Fraction():
                return tree
            case nodes.Parameter(name):
                return self.parameters[name]
            case nodes.Point(name) if name in self.indices:
                return Fraction(self.indices[name])
            case nodes.Sum(terms):
                return _added(map(self.value, terms))
            case nodes.Negation(a):
                return -self.value(a)
            case nodes.Difference(a, b):
                return check_fits(self.value(a) - self.value(b))
            case nodes.Product(a, b):
                return check_fits(self.value(a) * self.value(b))
            case nodes.Quotient(a, b):
                return check_fits(self.value(a) * self._power(tree, self.value(b), -1))
            case nodes.Power(a, k) if (exponent := self.value(k)).denominator == 1:
                return self._power(tree, self.value(a), int(exponent))
            case nodes.Minimum(options):
                return min(map(self.value, options))
            case nodes.Maximum(options):
                return max(map(self.value, options))
            case nodes.Total():
                span = budget_in_force().in_time(self.terms(tree))
                return _added(self.with_index(tree.variable, m).value(tree.body) for m in span)
            case nodes.Binomial(n, k):
                above, below = self.count(n), self.whole(k, "the lower number of a binomial")
                return check_fits(Fraction(math.comb(above, below) if below >= 0 else 0))
            case nodes.Factorial(n):
                return check_fits(Fraction(math.factorial(self.count(n))))
        raise NotRational(f"{expression_text(tree)} is not rational arithmetic on indices")

    def whole(self, tree: Tree, role: str) -> int:
        """The role is such as "a limit of a sum"."""

        def must() -> str:
            return f"{role} must be a whole number, and {expression_text(tree)} is"

        try:
            value = self.value(tree)
        except NotRational:
            raise InputError(
                f"{must()} not one: it may have only indices, parameters and arithmetic"
            ) from None
        if value.denominator != 1:
            what = "not" if isinstance(tree, Fraction) else value
            raise InputError(f"{must()} {what}{self.text(tree)}")
        if abs(value) > limits.LARGEST_INDEX:
            raise InputError(
                f"{role} is past the limit of {limits.LARGEST_INDEX:,}{self.text(tree)}"
            )
        return int(value)

    def count(self, tree: Tree) -> int:
        """The n of n!, or of a binomial coefficient."""
        n = self.whole(tree, "the n of a binomial or a factorial")
        if not 0 <= n <= limits.FACTORIAL:
            raise InputError(
                f"the n of a binomial or a factorial must be from 0 to {limits.FACTORIAL:,}, and "
                f"{expression_text(tree)} is {n}{self.text(tree)}"
            )
        return n

    def ends(self, domain: Domain) -> tuple[int, int | None]:
        """Of a range, with None for inf."""
        lo, *hi = (self.whole(end, "an end of a range") for end in domain.finite_ends)
        return lo, hi[0] if hi else None

    def integers(self, domain: Domain) -> range:
        lo, hi = self.ends(domain)
        if hi is None:
            raise InputError(f"the range {TEXT.domain(domain)} runs to inf, and cannot stand here")
        return range(lo, hi + 1)

    def terms(self, total: nodes.Total) -> range:
        """The values of its variable."""
        check_finite(total)
        lo, hi = (self.whole(end, "a limit of a sum") for end in (total.lo, total.hi))
        check_terms(total, hi - lo + 1)
        return range(lo, hi + 1)

    def text(self, *about: Tree) -> str:
        """As in " at i = 1, k = 5": the indices, and the parameters of these trees."""
        parts = trees.walk(nodes.Sum(about))
        used = {p.name: self.parameters[p.name] for p in parts if isinstance(p, nodes.Parameter)}
        named = (*self.indices.items(), *used.items())
        values = ", ".join(f"{symbol_text(name)} = {value}" for name, value in named)
        return values and f" at {values}"

    def _power(self, tree: Tree, base: Fraction, exponent: int) -> Fraction:
        if base == 0 and exponent < 0:
            raise InputError(f"{expression_text(tree)} divides by zero{self.text(tree)}")
        return whole_power(base, exponent)


def _added(values: Iterable[Fraction]) -> Fraction:
    """It is refused as soon as it is too long."""
    so_far = Fraction(0)
    for value in values:
        so_far = check_fits(so_far + value)
    return so_far


def check_finite(total: nodes.Total) -> None:
    if isinstance(total.hi, nodes.Infinity):
        raise InputError(
            f"{expression_text(total)} runs to inf, so it cannot stand in an index, a limit, "
            "a bound or a condition: write its value"
        )


def check_terms(total: nodes.Total, count: int) -> None:
    if count > limits.FAMILY_TERMS:
        raise InputError(
            f"{expression_text(total)} has {count:,} terms in all, and the limit is "
            f"{limits.FAMILY_TERMS:,}: a running sum can be a sequence of its own"
        )
