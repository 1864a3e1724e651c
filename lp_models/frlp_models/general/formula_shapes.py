"""The constraints that say that a given formula has the shape of the function that it replaces."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.general.formula_limits import check_has_limits, is_defined
from frlp_models.general.given_formulas import GivenFormula, within
from frlp_models.general.guards import is_shown_defined
from frlp_models.general.known_shapes import KnownShape, not_shown
from frlp_models.general.values import Values
from frlp_models.statement.lemma import DIRECTIONS, STRICT, Constraint, FunctionSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _TWO = Fraction(0), Fraction(2)
_AXES = "first", "second", "third"


def shape_constraints(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> list[Constraint]:
    """Its declared bounds, directions, slopes and convexity. What none can state is proved here."""
    _check_defined_far_out(lemma, function, formula)
    known = KnownShape.of(lemma, function, formula)
    if known is None:
        if strict := next((word for word in function.monotone if word in STRICT), None):
            raise not_shown(function, formula.body, f"strictly {strict}")
        return [*_values(lemma, function, formula), *_slopes(lemma, function, formula)]
    known.check_what_is_not_stated()
    stated_slopes = _slopes(lemma, function, formula) if known.is_smooth else ()
    return [*stated_slopes, *_known_values(function, formula)]


def _check_defined_far_out(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> None:
    """With no bound to prove, no checker would look at the formula on all of a half-line."""
    if function.bounds != (None, None) or not any(x.is_endless for x in function.domain):
        return
    everywhere = is_defined(function.name, formula.body, formula.domains(function))
    if not is_shown_defined(formula.body, Values.anywhere(lemma, everywhere)):
        raise InputError(
            f"{expression_text(formula.body)} is not shown to be defined on all of the half-line "
            f"of {symbol_text(function.name)}: write it into the model itself"
        )


def _values(lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula) -> list[Constraint]:
    """It is within its bounds, and so has a value or a limit, on all of its domain."""
    body, domains = formula.body, formula.domains(function)
    if any(None in ends for ends in function.slope):  # with bounded slopes, it has every limit
        check_has_limits(lemma, symbol_text(function.name), body, domains, function.bounds)
    bounds = [c.with_domains(domains) for c in within(function.name, body, body, function.bounds)]
    return bounds or [is_defined(function.name, body, domains)]


def _known_values(function: FunctionSpec, formula: GivenFormula) -> Iterator[Constraint]:
    """A known formula is defined. If it is monotone, its bounds matter only at the ends."""
    lowest = highest = formula.body
    (domain,) = function.domain
    if (direction := DIRECTIONS[function.monotone[0]]) and not domain.is_endless:
        first, last = formula.at([domain.lo]), formula.at([domain.hi])
        lowest, highest = (first, last) if direction > 0 else (last, first)
    for bound in within(function.name, lowest, highest, function.bounds):
        yield bound.with_domains(formula.domains(function))


def _slopes(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> Iterator[Constraint]:
    """Its directions, the bounds on its slopes, and its convexity."""
    name = function.name
    taken = {*lemma.names, *formula.points, *trees.variables(formula.body)}
    for axis, monotone in enumerate(function.monotone):
        later = trees.fresh_name(formula.points[axis], taken)
        along = _Along(formula, axis, later)
        words = f" in its {_AXES[axis]} argument" * (function.arity > 1)
        lo, hi = function.slope[axis]
        shapes = []
        if direction := DIRECTIONS[monotone]:
            relation = ">=" if direction > 0 else "<="
            shapes.append(along.slope(f"{name} is {monotone}{words}", relation, _ZERO))
        for word, relation, end in ("lower", ">=", lo), ("upper", "<=", hi):
            if end is not None:
                title = f"the slope of {name}{words}: {word} bound"
                shapes.append(along.slope(title, relation, end))
        for word, relation in ("convex", ">="), ("concave", "<="):
            if getattr(function, word):
                shapes.append(along.bend(f"{name} is {word}", relation))
        domains = {**formula.domains(function), later: function.domain[axis]}
        yield from (shape.with_domains(domains) for shape in shapes)


@dataclass(frozen=True)
class _Along:
    """A shape along one argument: by a derivative if there is one, or else by two places."""

    formula: GivenFormula
    axis: int
    later: str  # the point of the second place

    def slope(self, name: str, relation: str, bound: Tree) -> Constraint:
        with suppress(slopes.NoSlope):
            return Constraint(name, self.formula.derivative(self.axis).body, relation, bound)
        a, b = self._places
        rise = nodes.Difference(self._at(b), self._at(a))
        limit = nodes.Product(bound, nodes.Difference(b, a)) if bound != 0 else bound
        return Constraint(name, rise, relation, limit, where=((a, b),))

    def bend(self, name: str, relation: str) -> Constraint:
        with suppress(slopes.NoSlope):
            second = self.formula.derivative(self.axis).derivative(self.axis)
            return Constraint(name, second.body, relation, _ZERO)
        a, b = self._places
        ends, middle = (
            nodes.Sum((self._at(a), self._at(b))),
            nodes.Quotient(nodes.Sum((a, b)), _TWO),
        )
        return Constraint(name, ends, relation, nodes.Product(_TWO, self._at(middle)), ((a, b),))

    @property
    def _places(self) -> tuple[Tree, Tree]:
        return nodes.Point(self.formula.points[self.axis]), nodes.Point(self.later)

    def _at(self, place: Tree) -> Tree:
        return trees.with_points(self.formula.body, {self.formula.points[self.axis]: place})
