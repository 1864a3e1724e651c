"""What the language and the reductions need to know of a lemma on half-lines, before it is cut.

How points and limits are ordered is read off a sketch, in which each half-line ends very far out.
`check_sketch_holds` sees that this is far enough.
Signs and ranges could change beyond that end, so they come from interval arithmetic on the tree.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from math import ceil, inf, lcm
from typing import assert_never

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.algebra.frames import Frame
from frlp_models.approximations.half_lines.regions import Region
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_FAR = Fraction(2**200)
_EVERYTHING = Range(-inf, inf)


@dataclass(frozen=True)
class _SketchScope(Scope):
    def frame(self, domain: Domain) -> Frame:
        return super().frame(Domain(domain.lo, _FAR) if domain.is_endless else domain)

    def form(self, tree: Tree) -> Form:
        return super().form(_FAR if isinstance(tree, nodes.Infinity) else tree)

    def _at_corners(self, tree: Tree) -> Iterator[Tree]:
        """They span the domain of a variable, and no domain runs down without end."""
        if endless := {p for p in trees.free_points(tree) if self.domain_of(p).is_endless}:
            line = replace(self, point_domains={}).form(tree)
            if any(slope < 0 for term, slope in line if endless.intersection(term.points)):
                raise NotLinear(
                    f"{expression_text(tree)} falls as a point on a half-line grows: "
                    "substitute for it"
                )
        return super()._at_corners(tree)


@dataclass(frozen=True)
class _Sketch(LinearLemma):
    @cached_property
    def scope(self) -> Scope:
        return _SketchScope(**vars(super().scope))


def sketch_of(lemma: Lemma) -> LinearLemma:
    """Its parameters and unknowns, with nothing asked of them yet."""
    return _Sketch(**vars(LinearLemma.declaring(lemma)))


def check_sketch_holds(lemma: Lemma, constraint: Constraint) -> None:
    """That the constraint's places are ordered on the half-lines as they are in the sketch.

    They are, if the sketch holds every corner at which places meet. Cramer's rule bounds those.
    """
    whole = nodes.Sum(constraint.sides)
    if not meets_half_line(whole, sketch_of(lemma).scope_of(constraint)):
        return
    with naming(f"in {quoted(constraint.name)}"):
        bare = Region(lemma, _FAR)
        places = [bare.line(place).argument for place in _places(lemma, constraint)]
        offset = 1 + max(abs(place.offset) for place in places)
        height = max(map(_height, places))
        points = len(constraint.points) + len(trees.variables(whole))
        if 8 * points * offset * height ** (2 * points + 1) > _FAR:
            raise InputError(
                "beside a curved term on a half-line, the numbers in limits, domains and `where` "
                "must be shorter: rescale the points, or use simpler fractions"
            )


def _places(lemma: Lemma, constraint: Constraint) -> list[Tree]:
    """All that a point or a variable may be compared with, other than inf."""
    places = [Fraction(1), *lemma.domain_ends, *(x for pair in constraint.where for x in pair)]
    for node in trees.walk(constraint.slack):
        if isinstance(node, nodes.Binder):
            places += [nodes.Point(node.variable), *Domain(node.lo, node.hi).finite_ends]
    return places


def _height(place: Argument) -> Fraction:
    """Times their common denominator, the sizes of its slopes add up to less than this."""
    denominator = lcm(*(slope.denominator for slope in place.slopes))
    return denominator * sum(map(abs, place.slopes), Fraction(1))


def meets_half_line(tree: Tree, scope: Scope) -> bool:
    calls = (node for node in trees.walk(tree) if isinstance(node, nodes.Call | nodes.Derivative))
    domains = [d for call in calls for d in scope.function_domains.get(call.function, ())]
    domains += map(scope.domain_of, trees.free_points(tree))
    return any(domain.is_endless for domain in domains) or trees.contains(tree, nodes.Infinity)


@dataclass(frozen=True)
class IntervalArithmetic:
    lemma: Lemma
    scope: Scope

    def sign(self, tree: Tree) -> int | None:
        lo, hi = self.range(tree)
        return 1 if lo >= 0 else -1 if hi <= 0 else None

    def range(self, tree: Tree) -> Range:
        """It holds all values of the tree."""
        match tree:
            case Fraction() | nodes.Parameter() | nodes.Pi():
                return Range(*constants.enclose(self.scope.form(tree)))
            case nodes.Infinity():
                return Range(_FAR, inf)
            case nodes.Point(name):
                domain = self.scope.domain_of(name)
                return self._between(domain.lo, domain.hi)
            case nodes.Scalar() | nodes.Call() | nodes.Derivative():
                return self._between(*self._declared_bounds(tree))
            case nodes.Sum(terms):
                return reduce(Range.plus, map(self.range, terms))
            case nodes.Negation(a):
                return self.range(a).negated()
            case nodes.Difference(a, b):
                return self.range(a).plus(self.range(b).negated())
            case nodes.Product(a, b):
                return self.range(a).times(self.range(b))
            case nodes.Quotient(a, b):
                return self.range(a).times(self.range(b).raised(Fraction(-1)))
            case nodes.Power(a, k):
                return _raised(self.range(a), self.range(k))
            case nodes.Sqrt(a):
                return self.range(a).raised(Fraction(1, 2))
            case nodes.Exp(a):
                return self.range(a).exp()
            case nodes.Log(a):
                return self.range(a).log()
            case nodes.Sin() | nodes.Cos():
                return Range(Fraction(-1), Fraction(1))
            case nodes.Minimum(options) | nodes.Maximum(options):
                best = min if isinstance(tree, nodes.Minimum) else max
                return Range(*map(best, zip(*map(self.range, options), strict=True)))
            case nodes.Infimum() | nodes.Supremum():
                return replace(self, scope=self.scope.inside(tree)).range(tree.body)
            case nodes.Integral(_, start, end, body):
                try:
                    inside = self.scope.inside(tree)
                except NotLinear:  # its variable has no domain
                    return _EVERYTHING
                mean = replace(self, scope=inside).range(body)
                return mean.times(self.range(nodes.Difference(end, start)))
        if isinstance(tree, nodes.Indexed):
            trees.refuse_indexed(tree)
        assert_never(tree)

    def _between(self, lo: Tree | None, hi: Tree | None) -> Range:
        least, greatest = (_EVERYTHING if end is None else self.range(end) for end in (lo, hi))
        return Range(least.lo, greatest.hi)

    def _declared_bounds(
        self, unknown: nodes.Scalar | nodes.Call | nodes.Derivative
    ) -> tuple[Tree | None, Tree | None]:
        if isinstance(unknown, nodes.Scalar):
            return next(s.bounds for s in self.lemma.scalars if s.name == unknown.name)
        function = next(f for f in self.lemma.functions if f.name == unknown.function)
        return function.bounds if isinstance(unknown, nodes.Call) else function.slope[unknown.axis]


def _raised(bases: Range, exponents: Range) -> Range:
    if exponents.lo == exponents.hi:
        return bases.raised(Fraction(exponents.lo))
    may_be_whole = not exponents.is_bounded or ceil(exponents.lo) <= exponents.hi
    if bases.lo < 0 and may_be_whole:  # a negative number has such a power, and no logarithm
        return _EVERYTHING
    return bases.log().times(exponents).exp()
