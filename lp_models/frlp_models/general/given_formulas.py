"""What must be proved of any formula that takes the place of an unknown function.

The lemma then no longer declares the function. So its shape becomes constraints, and so does the
rules that its arguments stay in their domains, and that an objective's denominator is positive.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.general.formula_limits import check_has_limits, is_defined
from frlp_models.general.values import Values
from frlp_models.statement.lemma import DIRECTIONS, STRICT, Constraint, FunctionSpec, Lemma, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _TWO = Fraction(0), Fraction(2)
_AXES = "first", "second", "third"
_DEFINED_EVERYWHERE = Fraction | nodes.Named | nodes.Sum | nodes.Negation | nodes.Product


@dataclass(frozen=True)
class GivenFormula:
    points: tuple[str, ...]  # one for each argument
    body: Tree

    def at(self, arguments: Sequence[Tree], taken: frozenset[str] = frozenset()) -> Tree:
        """Its own variables keep clear of the arguments, and of the names that are taken."""
        return trees.substituted(self.body, dict(zip(self.points, arguments, strict=True)), taken)

    def derivative(self, axis: int) -> "GivenFormula":
        """Raises `NoSlope` at a corner."""
        return replace(self, body=slopes.slope(self.body, self.points[axis]))

    def put_for(self, function: str, tree: Tree, taken: frozenset[str]) -> Tree:
        def insert(node: Tree) -> Tree:
            if not isinstance(node, nodes.Call | nodes.Derivative) or node.function != function:
                return node
            formula = self if isinstance(node, nodes.Call) else self.derivative(node.axis)
            return formula.at(node.arguments, taken)

        try:
            return trees.rewritten(tree, insert)
        except slopes.NoSlope as error:
            where = "at its corner" if isinstance(error.part, nodes.Extreme) else "that frlp knows"
            raise InputError(f"{expression_text(error.part)} has no derivative {where}") from None


def within(what: str, lowest: Tree, highest: Tree, ends: Range) -> Iterator[Constraint]:
    if ends[0] is not None:
        yield Constraint(f"{what}: lower bound", lowest, ">=", ends[0])
    if ends[1] is not None:
        yield Constraint(f"{what}: upper bound", highest, "<=", ends[1])


def shape_constraints(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> list[Constraint]:
    """Its declared bounds, directions, slopes and convexity."""
    name, domains = function.name, dict(zip(formula.points, function.domain, strict=True))
    taken = {*lemma.names, *formula.points, *trees.variables(formula.body)}
    found = _value_constraints(lemma, function, formula)
    for axis, monotone in enumerate(function.monotone):
        if monotone in STRICT:
            raise InputError(
                f"{expression_text(formula.body)} is not shown to be strictly {monotone}, as "
                f"{symbol_text(name)} is declared to be: write it into the model itself"
            )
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
        found += [c.with_domains({**domains, later: function.domain[axis]}) for c in shapes]
    return found


def _value_constraints(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> list[Constraint]:
    """It is within its bounds, and so has a value or a limit, on all of its domain."""
    body, domains = formula.body, dict(zip(formula.points, function.domain, strict=True))
    if any(None in ends for ends in function.slope):  # with bounded slopes, it has every limit
        check_has_limits(lemma, symbol_text(function.name), body, domains, function.bounds)
    bounds = [c.with_domains(domains) for c in within(function.name, body, body, function.bounds)]
    return bounds or [is_defined(function.name, body, domains)]


def check_slopes_have_limits(
    written: Lemma, changed: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> None:
    """Wherever a slope may cost a constraint a face, as that of √x would."""
    what = f"the slope of {symbol_text(function.name)}"
    domains = dict(zip(formula.points, function.domain, strict=True))
    faces = {c.name: set(c.strictly) for c in changed.constraints}
    for constraint in written.constraints:
        has_lost_face = bool(faces.get(constraint.name, set()) - set(constraint.strictly))
        for node in trees.walk(constraint.slack):
            if not isinstance(node, nodes.Derivative) or node.function != function.name:
                continue
            # An unknown in its argument may yet be given a formula that reaches the face.
            if has_lost_face or any(map(trees.has_unknown, node.arguments)):
                slope = formula.derivative(node.axis).body
                check_has_limits(changed, what, slope, domains, function.slope[node.axis])


def positive_denominator(written: Lemma, function: FunctionSpec) -> Iterator[Constraint]:
    """An objective says so itself only while its denominator has an unknown."""
    if not (quotient := quotient_of(written)):
        return
    unknowns = (node for node in trees.walk(quotient.divisor) if isinstance(node, nodes.Unknown))
    if all(not isinstance(u, nodes.Scalar) and u.function == function.name for u in unknowns):
        # It is not 0 either, as the objective must be defined.
        yield Constraint("the objective's denominator is positive", quotient.divisor, ">=", _ZERO)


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


def arguments_within_domain(
    lemma: LinearLemma, function: FunctionSpec, formula: GivenFormula
) -> list[Constraint]:
    """For enclosed constraints. Those that multiply out were checked as they were read."""
    found: list[Constraint] = []
    for constraint in filter(lemma.encloses, (*lemma.constraints, lemma.goal(_ZERO))):
        uses = _doubtful(constraint.slack, function, formula, Values.anywhere(lemma, constraint))
        for argument, axis, binders in dict.fromkeys(uses):
            domain = function.domain[axis]
            lowest = _extreme(nodes.Infimum, argument, binders)
            highest = _extreme(nodes.Supremum, argument, binders)
            what = f"argument {len(found) // 2 + 1} of {function.name}"
            found += (
                replace(side, where=constraint.where).with_domains(dict(constraint.domains))
                for side in within(what, lowest, highest, (domain.lo, domain.hi))
            )
    return found


def _doubtful(
    tree: Tree, function: FunctionSpec, formula: GivenFormula, values: Values
) -> Iterator[tuple[Tree, int, tuple[nodes.Binder, ...]]]:
    """Each argument that declared bounds do not keep inside, with its axis and its binders."""
    if isinstance(tree, nodes.Call | nodes.Derivative) and tree.function == function.name:
        kept = trees.free_points(formula.body)
        for axis, argument in enumerate(tree.arguments):
            (lo, hi), domain = values.range(argument), function.domain[axis]
            is_inside = values.range(domain.lo).hi <= lo and hi <= values.range(domain.hi).lo
            # The checker will see that an argument is defined only if the formula keeps it.
            is_kept = isinstance(tree, nodes.Call) and formula.points[axis] in kept
            is_defined = all(isinstance(n, _DEFINED_EVERYWHERE) for n in trees.walk(argument))
            if not (is_inside and (is_kept or is_defined)):
                yield argument, axis, values.binders
    if isinstance(tree, nodes.Binder):
        yield from _doubtful(nodes.Sum((tree.lo, tree.hi)), function, formula, values)
        yield from _doubtful(tree.body, function, formula, values.throughout(tree))
    else:
        for child in trees.children(tree):
            yield from _doubtful(child, function, formula, values)


def _extreme(
    kind: type[nodes.Infimum | nodes.Supremum], tree: Tree, binders: Sequence[nodes.Binder]
) -> Tree:
    """Over each of these variables that it has. An integral's limits may be in either order."""
    for binder in reversed(binders):
        if binder.variable in trees.free_points(tree):
            limits = binder.lo, binder.hi
            tree = kind(binder.variable, nodes.Minimum(limits), nodes.Maximum(limits), tree)
    return tree
