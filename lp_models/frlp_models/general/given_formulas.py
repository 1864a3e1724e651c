"""What must be proved of any formula that takes the place of an unknown function.

The lemma then no longer declares the function. So it must say that its arguments stay in their
domains, and that an objective's denominator is positive. Its shape is in `formula_shapes.py`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.general.values import Values
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, Range
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, slopes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO = Fraction(0)
_DEFINED_EVERYWHERE = Fraction | nodes.Named | nodes.Sum | nodes.Negation | nodes.Product


@dataclass(frozen=True)
class GivenFormula:
    points: tuple[str, ...]  # one for each argument
    body: Tree

    def at(self, arguments: Sequence[Tree], taken: frozenset[str] = frozenset()) -> Tree:
        """Its own variables keep clear of the arguments, and of the names that are taken."""
        return trees.substituted(self.body, dict(zip(self.points, arguments, strict=True)), taken)

    def domains(self, function: FunctionSpec) -> dict[str, Domain]:
        """Of its points, when it stands for this function."""
        return dict(zip(self.points, function.domain, strict=True))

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


def positive_denominator(written: Lemma, new_objective: Tree) -> Iterator[Constraint]:
    """An objective says so itself only while its denominator has an unknown."""
    quotient = quotient_of(written)
    if quotient and not quotient_of(replace(written, objective=new_objective)):
        # It is not 0 either, as the objective must be defined.
        yield Constraint("the objective's denominator is positive", quotient.divisor, ">=", _ZERO)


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
            is_inside = values.is_inside(argument, function.domain[axis])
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
