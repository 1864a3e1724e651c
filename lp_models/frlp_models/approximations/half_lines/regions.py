"""Where the points of a constraint are, relative to the cutoff, and what that says of arguments."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import NamedTuple

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base.errors import InputError
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


class TooNear(InputError):
    """A farther cutoff may do."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """As `naming`, and an objection to the cutoff stays one."""
    try:
        yield
    except InputError as error:
        raise (TooNear if isinstance(error, TooNear) else InputError)(f"{place}: {error}") from None


class Span(NamedTuple):
    """It holds all values of something. Only an infinite end is a float."""

    least: Fraction | float
    greatest: Fraction | float

    def ends(self) -> tuple[Fraction, Fraction]:
        """Of one that is bounded."""
        return Fraction(self.least), Fraction(self.greatest)


class Line(NamedTuple):
    """An argument, whose offset may be too low by up to `doubt`, as it is irrational."""

    argument: Argument
    doubt: Fraction


@dataclass(frozen=True)
class Region:
    lemma: Lemma
    cutoff: Fraction
    spans: Mapping[str, Span] = field(default_factory=dict)  # of the other points and variables
    # Each point that is in the tail, in terms of distances. A distance has the name of its point.
    tail: Mapping[str, Argument] = field(default_factory=dict)
    beyond: frozenset[Tree] = frozenset()  # arguments with no such point that are past the cutoff
    endless_points: int = 0  # how many its constraint has

    @staticmethod
    def of(lemma: Lemma, constraint: Constraint, cutoff: Fraction) -> "Region":
        """With each point on all of its domain."""
        bare = Region(lemma, cutoff)
        spans = {point: bare.span_of(constraint.domain_of(point)) for point in constraint.points}
        endless = sum(span.greatest == inf for span in spans.values())
        return replace(bare, spans=spans, endless_points=endless)

    @cached_property
    def scope(self) -> Scope:
        """It has no domains, so a point stands for itself."""
        return Scope(**vars(self.lemma.declarations))

    def function(self, name: str) -> FunctionSpec:
        return next(function for function in self.lemma.functions if function.name == name)

    def enclose(self, tree: Tree) -> tuple[Fraction, Fraction] | None:
        """Rationals around it, or None if it is no constant. An integral is not looked into."""
        if trees.free_points(tree) or trees.contains(tree, nodes.Unknown | nodes.Integral):
            return None
        return constants.enclose(self.scope.form(tree))

    def line(self, tree: Tree) -> Line:
        form = self.scope.form(tree)
        constant = Form((term, c) for term, c in form if not term.points and not term.unknown)
        if (moving := (form - constant).as_argument()) is None:
            raise InputError(
                f"{expression_text(tree)} cannot be an argument, a limit or a side of `where`: "
                "it must be affine in the points, with rational slopes"
            )
        lo, hi = constants.enclose(constant)
        return Line(moving + Argument.constant(lo), hi - lo)

    def span(self, tree: Tree) -> Span:
        if isinstance(tree, nodes.Infinity):
            return Span(inf, inf)
        argument, doubt = self.line(tree)
        argument = argument.substituted(self.tail)
        values = Range(argument.offset, argument.offset + doubt)
        for point, slope in argument.items():
            ends = (Fraction(0), inf) if point in self.tail else self.spans[point]
            values = values.plus(Range(*ends).times(Range.at(slope)))
        return Span(*values)

    def span_of(self, domain: Domain) -> Span:
        """From the lower of its ends to the higher."""
        lo, hi = self.span(domain.lo), self.span(domain.hi)
        return Span(min(lo.least, hi.least), max(lo.greatest, hi.greatest))

    def with_span(self, point: str, span: Span) -> "Region":
        return replace(self, spans={**self.spans, point: span})

    def with_tail(self, point: str, start: Argument) -> "Region":
        """The point lies beyond the start, by a distance of its own."""
        return replace(self, tail={**self.tail, point: start + Argument(point)})

    def has_tail_point(self, tree: Tree) -> bool:
        return any(point in self.tail for point in trees.free_points(tree))

    def is_beyond(self, argument: Tree) -> bool:
        """If not, it stays as it is, and the cut lemma's own check sees that it is in range."""
        if not self.has_tail_point(argument):
            return argument in self.beyond or isinstance(argument, nodes.Infinity)
        if not self.span(argument).least >= self.cutoff:
            raise InputError(f"{expression_text(argument)} must grow with each of its points")
        return True

    def is_plain(self, tree: Tree) -> bool:
        """Whether nothing in it lies beyond the cutoff."""
        if self.has_tail_point(tree) or trees.contains(tree, nodes.Infinity):
            return False
        return not self.beyond or self.beyond.isdisjoint(self.watched(tree))

    def watched(self, tree: Tree) -> Iterator[Tree]:
        """Its limits, and its arguments on half-lines."""
        for node in trees.walk(tree):
            yield from self.watched_in(node)

    def watched_in(self, node: Tree) -> list[Tree]:
        """Of the node itself."""
        if isinstance(node, nodes.Integral):
            return [node.lo, node.hi]
        if not isinstance(node, nodes.Call | nodes.Derivative):
            return []
        domains = self.function(node.function).domain
        return [x for x, domain in zip(node.arguments, domains, strict=True) if domain.is_endless]

    def check_places(self, tree: Tree, variables: frozenset[str] = frozenset()) -> None:
        """What is bounded must lie before the cutoff. What is not must be simple enough to follow.

        Each point must be on all of its domain. `variables` are those of the integrals around.
        """
        for place in self.watched_in(tree):
            self._check_place(place, variables)
        if isinstance(tree, nodes.Derivative):
            self._check_derivative(tree)
        if not isinstance(tree, nodes.Integral):
            for child in trees.children(tree):
                self.check_places(child, variables)
        elif isinstance(tree.lo, nodes.Infinity):
            raise InputError("only the upper limit of an integral may be inf")
        else:
            inside = self.with_span(tree.variable, self.span_of(Domain(tree.lo, tree.hi)))
            inside.check_places(tree.body, variables | {tree.variable})

    def _check_place(self, place: Tree, variables: frozenset[str]) -> None:
        greatest, text = self.span(place).greatest, expression_text(place)
        if self.cutoff < greatest < inf:
            raise TooNear(f"{text} lies beyond the cutoff")
        points = set(trees.free_points(place))
        if isinstance(place, nodes.Point) or points.isdisjoint(variables):
            return
        if greatest == inf or any(self.spans[x].greatest == inf for x in points - variables):
            cause = "has no upper end" if greatest == inf else "a point on a half-line"
            raise InputError(
                f"{text} has the variable of an integral and {cause}, and only the "
                "variable itself may: substitute, so that it becomes the variable"
            )

    def _check_derivative(self, node: nodes.Derivative) -> None:
        """The cutoff is an end of the cut function, but not of the whole one."""
        if not self.function(node.function).domain[node.axis].is_endless:
            return
        place = node.arguments[node.axis]
        if not self.line(place).argument.points and not self.span(place).greatest < self.cutoff:
            raise TooNear(f"{expression_text(node)} is at the cutoff")
