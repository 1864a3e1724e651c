"""Whether an LP can find the unknowns that are left, once some functions are given.

It can if each slack is concave in them. Such a slack is linear, but for terms like min(a, b) and √a
on the larger side, or max(a, b), a², exp(a) and 1/a on the smaller, for which tangents stand.
Any other lemma gets a local search.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce

from frlp_models.algebra.formulas.ranges import Range
from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.errors import NotLinear
from frlp_models.general.regions import Region
from frlp_models.general.values import Values
from frlp_models.statement.bound_text import unknowns_word
from frlp_models.statement.equalities import check_equality
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

CONCAVE, LINEAR, CONVEX = 1, 0, -1  # what a term must be; a negative factor turns one into another
_ROUNDING = Fraction(1, 2**200)


def needs_local_search(lemma: LinearLemma, given: Collection[str]) -> bool:
    """Whether some slack is not seen to be concave in the rest. `given` may name scalars too."""
    left = set(lemma.names) - {*lemma.parameters, *given}
    constraints = *lemma.constraints, lemma.goal(Fraction(0))
    return not all(_Reader(lemma, c).is_concave(left) for c in constraints if lemma.encloses(c))


def local_note(lemma: LinearLemma) -> str:
    """What the user is told of all that a local search finds."""
    return f"The search was local, so better {unknowns_word(lemma)} may exist."


def check_enclosed_equalities(lemma: LinearLemma, given: Collection[str]) -> None:
    """Raises `NotLinear` for one that has a function that is still to be found."""
    functions = {function.name for function in lemma.functions if function.name not in given}
    for equality in (c for c in lemma.constraints if c.relation == "==" and lemma.encloses(c)):
        if trees.depends_on(equality.slack, functions):
            raise NotLinear(
                f"{lemma.obstacle(equality)}, so no search can meet its == exactly: "
                "keep the one direction that the analysis needs, or give its functions"
            )


def check_equalities(lemma: LinearLemma) -> None:
    """Those that multiply out are ones that a search over polylines can meet."""
    if any(constraint.relation == "==" for constraint in lemma.constraints):
        for inequality in checked_restriction(lemma).linear_part.inequalities:
            if inequality.is_equality:
                check_equality(inequality)


@dataclass(frozen=True)
class _Reader:
    lemma: LinearLemma
    constraint: Constraint

    def is_concave(self, left: Collection[str]) -> bool:
        """Its slack, in these unknowns. That of an equality must be linear."""
        bend = LINEAR if self.constraint.relation == "==" else CONCAVE
        return next(self._obstacles(self.constraint.slack, bend, left), None) is None

    def _obstacles(self, tree: Tree, bend: int, left: Collection[str]) -> Iterator[Tree]:
        if not trees.depends_on(tree, left):
            return
        if (parts := self._bends_of_parts(tree, bend, left)) is None:
            yield tree
            return
        for part, its_bend in parts:
            yield from self._obstacles(part, its_bend, left)

    def _bends_of_parts(
        self, tree: Tree, bend: int, left: Collection[str]
    ) -> list[tuple[Tree, int]] | None:
        """What its parts must be, for the tree to have this bend. None if nothing would do."""

        def are_known(*parts: Tree) -> bool:
            return not any(trees.depends_on(part, left) for part in parts)

        def times(factor: Tree, part: Tree) -> list[tuple[Tree, int]]:
            is_linear = not bend or not any(True for _ in self._obstacles(part, LINEAR, left))
            return [(part, LINEAR if is_linear else bend * self._sign(factor))]

        match tree:
            case nodes.Scalar() | nodes.Call() | nodes.Derivative():
                is_left = trees.name_of(tree) in left
                return [] if is_left and are_known(*trees.children(tree)) else None
            case nodes.Sum(terms):
                return [(term, bend) for term in terms]
            case nodes.Negation(a):
                return [(a, -bend)]
            case nodes.Difference(a, b):
                return [(a, bend), (b, -bend)]
            case nodes.Product(a, b) | nodes.Quotient(a, b) if are_known(b):
                return times(b, a)
            case nodes.Product(a, b) if are_known(a):
                return times(a, b)
            case nodes.Quotient(a, b) if are_known(a):
                sign = self._sign(b)  # 1/b is convex for b > 0, and concave for b < 0
                return [(b, sign)] if bend * self._sign(a) * sign == CONVEX else None
            case nodes.Integral(_, lo, hi, body) if are_known(lo, hi):
                return times(nodes.Difference(hi, lo), body)
            case nodes.Infimum(_, lo, hi, body) if bend == CONCAVE and are_known(lo, hi):
                return [(body, bend)]
            case nodes.Supremum(_, lo, hi, body) if bend == CONVEX and are_known(lo, hi):
                return [(body, bend)]
            case nodes.Minimum() | nodes.Sqrt() | nodes.Log() if bend == CONCAVE:
                return [(part, bend) for part in trees.children(tree)]
            case nodes.Maximum() | nodes.Exp() if bend == CONVEX:
                return [(part, bend) for part in trees.children(tree)]
            case nodes.Power(base, exponent) if are_known(base):
                return [(exponent, LINEAR)] if bend == CONVEX else None
            case nodes.Power(base, exponent) if are_known(exponent):
                return self._bend_of_base(base, self._ranges.get(exponent), bend)
        return None

    def _bend_of_base(
        self, base: Tree, exponents: Range | None, bend: int
    ) -> list[tuple[Tree, int]] | None:
        if exponents is None:
            return None
        lo, hi = exponents
        is_whole = lo == hi and lo % 1 == 0
        if lo == hi == 1 or (bend == CONCAVE and lo > 0 and hi <= 1):
            return [(base, bend)]
        if bend == CONVEX and (not is_whole or self._sign(base) > 0) and (lo >= 1 or hi < 0):
            return [(base, CONVEX if lo >= 1 else CONCAVE)]
        is_even = is_whole and lo > 0 and lo % 2 == 0
        return [(base, LINEAR)] if bend == CONVEX and is_even else None

    def _sign(self, part: Tree) -> int:
        """0 if it may have either."""
        lo, hi = self._ranges.get(part, Range.at(0))
        return 1 if lo >= -_ROUNDING else -1 if hi <= _ROUNDING else 0

    @cached_property
    def _ranges(self) -> dict[Tree, Range]:
        """Of each factor, divisor, base, exponent and length of an integral, at a few places."""
        found: dict[Tree, list[Range]] = {}
        for place in Region(self.lemma, self.constraint).places():
            at_place = Values.at_place(self.lemma, self.constraint, place)
            for node, values in at_place.parts(self.constraint.slack):
                for part in _factors(node):
                    found.setdefault(part, []).append(values.range(part))
        return {part: reduce(Range.hull, ranges) for part, ranges in found.items()}


def _factors(node: Tree) -> tuple[Tree, ...]:
    if isinstance(node, nodes.Integral):
        return (nodes.Difference(node.hi, node.lo),)
    is_product = isinstance(node, nodes.Product | nodes.Quotient | nodes.Power)
    return trees.children(node) if is_product else ()
