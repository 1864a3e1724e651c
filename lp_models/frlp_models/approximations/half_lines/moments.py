"""Further unknowns for what lies beyond the cutoff, in the relaxation for a ceiling.

A *moment* is the integral of a kernel times a function, or of the kernel alone, from the cutoff to
a far place R. It is finite even where the integral to inf is not. A *far value* is a function's
value at R. All that is said of them holds up to an error that vanishes as R grows, and so a
weighted sum of it bounds the objective.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import ZERO
from frlp_models.approximations.half_lines.cutting import cut_domain
from frlp_models.approximations.half_lines.reading import TailReader
from frlp_models.approximations.half_lines.regions import Region
from frlp_models.approximations.half_lines.tails import Tail, Term, area, integrable
from frlp_models.base.errors import InputError
from frlp_models.statement.lemma import FunctionSpec, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

FAR = "far out"  # the name of the one point in the tail, whatever its author called it
FAR_POINT = nodes.Point(FAR)


@dataclass(frozen=True)
class FarReader(TailReader):
    """It leaves each value of a function in the tail as a factor, which has `FAR_POINT`."""

    @staticmethod
    def of(region: Region) -> "FarReader":
        return FarReader(region.with_tail(FAR, Argument.constant(region.cutoff)))

    def _call_beyond(self, call: nodes.Call | nodes.Derivative, axes: list[int]) -> Tail:
        if isinstance(call, nodes.Derivative) or [call.arguments[k] for k in axes] != [FAR_POINT]:
            raise InputError(f"it takes only plain values of functions, not {_text(call)}")
        return Tail.of_factor(call)

    def _integral_beyond(self, integral: nodes.Integral) -> Tail:
        raise InputError("it takes no integral whose limit is the variable of an integral to inf")

    def _extreme(self, extreme: nodes.Extreme) -> Tail:
        if trees.has_unknown(extreme):
            raise InputError(
                f"it takes no minimum or maximum of unknowns, such as {_text(extreme)}"
            )
        return super()._extreme(extreme)


@dataclass
class Moments:
    """Those that have been used so far."""

    lemma: LinearLemma
    cutoff: Fraction
    # By function, axis and kernel. The function is empty for a kernel alone.
    specs: dict[tuple[str, int, Term | None], FunctionSpec | ScalarSpec] = field(
        default_factory=dict
    )

    @property
    def with_unknowns(self) -> LinearLemma:
        """The lemma, with the moments declared in it."""
        lemma, added = self.lemma, self.specs.values()
        functions = *lemma.functions, *(spec for spec in added if isinstance(spec, FunctionSpec))
        scalars = *lemma.scalars, *(spec for spec in added if isinstance(spec, ScalarSpec))
        return replace(lemma, functions=functions, scalars=scalars)

    def integrated(self, tail: Tail) -> Tree:
        """From the cutoff to R."""
        terms = []
        for term, multiple in sorted(integrable(tail, FAR), key=lambda item: item[0].curve(FAR)):
            kernel, tree = term._replace(factors=()), Tail([(Term(factors=term.factors), multiple)])
            if far_calls(term):
                terms.append(self._with_unknown(tree.as_tree(), kernel))
            else:
                terms.append(self._times_area(tree, kernel))
        return added_up(terms)

    @contextmanager
    def if_possible(self) -> Iterator[None]:
        """What fails within is left out, with the moments that it has added."""
        before = dict(self.specs)
        try:
            yield
        except InputError:
            self.specs = before

    def at_far_place(self, tree: Tree) -> Tree:
        return self._with_unknown(tree, None)

    def _times_area(self, coefficient: Tail, kernel: Term) -> Tree:
        least, greatest = _areas(kernel)
        if least == greatest:
            return coefficient.scaled(least).as_tree()
        if trees.has_unknown(coefficient.as_tree()):
            raise InputError("it takes no scalar times a formula whose area is not known exactly")
        name = self._new_name("a formula")
        spec = self.specs.setdefault(("", 0, kernel), ScalarSpec(name, (least, greatest)))
        return nodes.Product(coefficient.as_tree(), nodes.Scalar(spec.name))

    def _with_unknown(self, tree: Tree, kernel: Term | None) -> Tree:
        """With the moment, or for no kernel the far value, in place of each value in the tail."""

        def change(node: Tree) -> Tree:
            if not isinstance(node, nodes.Call) or FAR_POINT not in node.arguments:
                return node
            axis = node.arguments.index(FAR_POINT)
            key = node.function, axis, kernel
            name = self.specs.setdefault(key, self._spec(*key)).name
            others = node.arguments[:axis] + node.arguments[axis + 1 :]
            return nodes.Call(name, others) if others else nodes.Scalar(name)

        return trees.rewritten(tree, change)

    def _spec(self, name: str, axis: int, kernel: Term | None) -> FunctionSpec | ScalarSpec:
        region = Region(self.lemma, self.cutoff)
        function, name = region.function(name), self._new_name(name)
        lo, hi = function.bounds
        if kernel is not None:
            lo, hi = _bound(lo, -1, kernel, region), _bound(hi, 1, kernel, region)
        domains = [cut_domain(d, self.cutoff) for k, d in enumerate(function.domain) if k != axis]
        if not (arity := len(domains)):
            return ScalarSpec(name, (lo, hi))
        shapeless = FunctionSpec(name, arity, (lo, hi), (None,) * arity, (), False, False)
        return replace(shapeless, slope=((None, None),) * arity, domain=tuple(domains))

    def _new_name(self, owner: str) -> str:
        return f"tail {len(self.specs) + 1}, of {owner}"


def added_up(terms: list[Tree]) -> Tree:
    """A minimum is refused, as a ceiling's choices would depend on the order of the terms."""
    total = Tail.sum(map(Tail.of_factor, terms)).as_tree()
    if trees.has_minimum(total):
        raise InputError("it takes no minimum or maximum that has another point")
    return total


def far_calls(term: Term) -> list[nodes.Call]:
    """At most one."""
    inner = trees.walk(nodes.Sum(term.factors))
    calls = [x for x in inner if isinstance(x, nodes.Call) and FAR_POINT in x.arguments]
    if len(calls) > 1:
        raise InputError("it takes one value of a function in each term")
    return calls


def _areas(kernel: Term) -> tuple[Fraction, Fraction | None]:
    """Between which its own integral lies."""
    curve = kernel.curve(FAR)
    if not curve.has_finite_area:
        return ZERO, None
    return ZERO if kernel.dampers else area(curve), area(curve)


def _bound(end: Tree | None, side: int, kernel: Term, region: Region) -> Tree | None:
    """Of a moment, from that of its function: the lower for side -1, and the upper for side 1."""
    if end is None:
        return None
    ends = constants.enclose(region.scope.form(end))
    least, greatest = _areas(kernel)
    signs = {side * x > 0 for x in ends}
    if len(signs) > 1 or (size := greatest if True in signs else least) is None:
        return None
    return nodes.Product(size, end) if size else ZERO


def _text(tree: Tree) -> str:
    return expression_text(trees.with_points(tree, {FAR: nodes.Point("y")}))
