"""What each part of an expression may be at one place, for any unknowns within their bounds.

It finds mistakes early, and the faces on which a divisor vanishes. `range` holds every value, as a
given formula's arguments are taken to stay in their domains if it says so.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from frlp_models.algebra.formulas.ranges import Range, range_of_pi
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import budget_in_force
from frlp_models.general.regions import Place
from frlp_models.reductions.half_lines import IntervalArithmetic
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain, at_share
from frlp_models.syntax.nodes import Tree

_ROUNDING = Fraction(1, 2**200)  # e − exp(1) is within this of 0
_SHORT_DENOMINATOR = 10**4
_MOST_NESTED = 4  # binders whose bodies are looked into, as each triples the work
# How far along from one limit to the other. An integral's body need not be defined at its limits.
_IN_AN_INTEGRAL = Fraction(1, 2), Fraction(1, 1024), Fraction(1023, 1024)
_IN_AN_INFIMUM = Fraction(0), Fraction(1), Fraction(1, 2)


@dataclass(frozen=True)
class Values(IntervalArithmetic):
    at: Mapping[str, Range] = field(default_factory=dict)  # each point and each bound variable
    binders: tuple[nodes.Binder, ...] = ()  # around the part, from the outermost
    takes_log_of_zero: bool = False  # inside min, max and exp, that is −∞

    @staticmethod
    def at_place(lemma: LinearLemma, constraint: Constraint, place: Place) -> "Values":
        values = Values(lemma, lemma.scope)
        at = {p: values.range(at_share(constraint.domain_of(p), x)) for p, x in place.items()}
        return replace(values, at=at)

    @staticmethod
    def anywhere(lemma: LinearLemma, constraint: Constraint) -> "Values":
        """With each point ranging over all of its domain."""
        values = Values(lemma, lemma.scope_of(constraint))
        return replace(values, at={p: values.range(nodes.Point(p)) for p in constraint.points})

    def range(self, tree: Tree) -> Range:
        match tree:
            case nodes.Point(name) if name in self.at:
                return self.at[name]
            case nodes.Sin(angle) | nodes.Cos(angle):
                half_turns = self.range(angle).times(range_of_pi().raised(Fraction(-1)))
                ahead = Fraction(1, 2) if isinstance(tree, nodes.Cos) else 0
                return half_turns.plus(Range.at(ahead)).sin_pi()
            case nodes.Infimum() | nodes.Supremum():
                return self.throughout(tree).range(tree.body)
            case nodes.Integral(_, lo, hi, body):
                length = self.range(nodes.Difference(hi, lo))
                return self.throughout(tree).range(body).times(length)
        return super().range(tree)

    def throughout(self, binder: nodes.Binder) -> "Values":
        """For its body, with the variable anywhere between the limits."""
        return self._inside(binder, self.range(binder.lo).hull(self.range(binder.hi)))

    def part_way(self, binder: nodes.Binder, share: Fraction) -> "Values":
        """For its body, with the variable this share of the way from one limit to the other."""
        start = self.range(binder.lo).times(Range.at(1 - share))
        return self._inside(binder, start.plus(self.range(binder.hi).times(Range.at(share))))

    def parts(self, tree: Tree) -> Iterator[tuple[Tree, "Values"]]:
        """Each node, after its children. One in a body comes at a few values of the variable."""
        budget_in_force().check()
        if isinstance(tree, nodes.Binder):
            yield from self.parts(tree.lo)
            yield from self.parts(tree.hi)
            for share in self._shares(tree):
                yield from self.part_way(tree, share).parts(tree.body)
        else:
            is_lenient = isinstance(tree, nodes.Extreme | nodes.Exp)
            inside = replace(self, takes_log_of_zero=True) if is_lenient else self
            for child in trees.children(tree):
                yield from inside.parts(child)
        yield tree, self

    def divisor(self, node: Tree) -> Tree | None:
        match node:
            case nodes.Quotient(_, divisor):
                return divisor
            case nodes.Power(base, exponent) if self.range(exponent).hi < 0:
                return base
        return None

    def is_inside(self, argument: Tree, domain: Domain) -> bool:
        """True only if it stays in the domain."""
        lo, hi = self.range(argument)
        return self.range(domain.lo).hi <= lo and hi <= self.range(domain.hi).lo

    def is_zero(self, tree: Tree) -> bool:
        lo, hi = self.range(tree)
        return -_ROUNDING <= lo <= 0 <= hi <= _ROUNDING

    def is_integrated(self, tree: Tree) -> bool:
        """Whether it has an integral's variable, at a few values of which it may be undefined."""
        integrals = (binder for binder in self.binders if isinstance(binder, nodes.Integral))
        return not {integral.variable for integral in integrals}.isdisjoint(trees.free_points(tree))

    def place_text(self) -> str:
        """As in " at p = 1/2". A variable whose limits are unknown is left out."""
        known = ((p, x) for p, x in self.at.items() if x.is_bounded and x.hi - x.lo < _ROUNDING)
        text = ", ".join(f"{symbol_text(p)} = {_number(Fraction(x.lo))}" for p, x in known)
        return text and f" at {text}"

    def _inside(self, binder: nodes.Binder, variable: Range) -> "Values":
        at = {**self.at, binder.variable: variable}
        return replace(self, at=at, binders=(*self.binders, binder))

    def _shares(self, binder: nodes.Binder) -> tuple[Fraction, ...]:
        if len(self.binders) >= _MOST_NESTED:
            return ()
        if not isinstance(binder, nodes.Integral):
            return _IN_AN_INFIMUM
        may_be_empty = self.range(nodes.Difference(binder.hi, binder.lo)).holds_zero
        return () if may_be_empty else _IN_AN_INTEGRAL


def _number(x: Fraction) -> str:
    return str(x) if x.denominator <= _SHORT_DENOMINATOR else f"about {float(x):.6g}"
