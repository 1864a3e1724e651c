"""A lemma as data: its unknowns, constraints and objective, and the inequalities they come to."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Literal

from frlp_models.algebra import constants, domain
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.minima import Choice, Slack, SlackReader
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

Range = tuple[Tree | None, Tree | None]
Sense = Literal["maximize", "minimize"]
DIRECTIONS = {"increasing": 1, "nondecreasing": 1, "decreasing": -1, "nonincreasing": -1, None: 0}
STRICT = ("increasing", "decreasing")


@dataclass(frozen=True)
class FunctionSpec:
    name: str
    arity: int
    bounds: Range
    monotone: tuple[str | None, ...]
    slope: tuple[Range, ...]
    convex: bool
    concave: bool


@dataclass(frozen=True)
class ScalarSpec:
    name: str
    bounds: Range = (None, None)


@dataclass(frozen=True)
class Constraint:
    name: str
    left: Tree
    relation: str
    right: Tree
    where: tuple[tuple[Tree, Tree], ...] = ()

    @property
    def slack(self) -> Tree:
        difference = nodes.Difference(self.left, self.right)
        return nodes.Negation(difference) if self.relation == "<=" else difference

    @property
    def sides(self) -> tuple[Tree, ...]:
        return self.left, self.right, *(side for pair in self.where for side in pair)

    @property
    def points(self) -> list[str]:
        return trees.free_points(nodes.Sum(self.sides))

    def with_sides(self, change: Callable[[Tree], Tree]) -> "Constraint":
        where = tuple((change(a), change(b)) for a, b in self.where)
        return replace(self, left=change(self.left), right=change(self.right), where=where)


@dataclass(frozen=True)
class Inequality:
    """One branch of a constraint: form ≥ 0, or = 0, wherever the conditions hold."""

    constraint: Constraint
    choices: tuple[Choice, ...]
    form: Form
    conditions: tuple[Condition, ...]
    points: tuple[str, ...]  # those of the form and the conditions, splits included

    @property
    def name(self) -> str:
        return self.constraint.name

    @property
    def is_equality(self) -> bool:
        return self.constraint.relation == "=="


@dataclass(frozen=True)
class Statement:
    parameters: Mapping[str, Fraction]
    functions: tuple[FunctionSpec, ...]
    scalars: tuple[ScalarSpec, ...]
    constraints: tuple[Constraint, ...]
    sense: Sense
    objective: Tree
    # These two change how a result is put into words, and nothing that is proved.
    worst_case: bool = field(default=False, compare=False)  # the functions are a hard instance
    written: "Statement | None" = field(default=None, compare=False)  # before any rewrite

    @property
    def sign(self) -> int:
        """1 for a maximum, -1 for a minimum."""
        return 1 if self.sense == "maximize" else -1

    @property
    def theorem_side(self) -> int:
        """1 if the user's theorem is a lower bound on the optimum, and -1 if it is an upper one."""
        return -self.sign if self.worst_case else self.sign

    @property
    def most_arguments(self) -> int:
        """Of one function, and at least 1."""
        return max((function.arity for function in self.functions), default=1)

    @property
    def has_surfaces(self) -> bool:
        """Whether a function has more than one argument."""
        return self.most_arguments > 1

    @property
    def objective_name(self) -> str:
        """The scalar that is the objective of a statement from `with_scalar_objective`."""
        assert isinstance(self.objective, nodes.Scalar)
        return self.objective.name

    @property
    def names(self) -> list[str]:
        unknowns = [f.name for f in self.functions] + [s.name for s in self.scalars]
        return [*self.parameters, *unknowns]

    @property
    def expressions(self) -> list[Tree]:
        """All that it holds: the objective, both sides of each comparison, and each bound."""
        ranges = [ends for f in self.functions for ends in (f.bounds, *f.slope)]
        ranges += [scalar.bounds for scalar in self.scalars]
        bounds = [end for ends in ranges for end in ends if end is not None]
        return [self.objective, *(side for c in self.constraints for side in c.sides), *bounds]

    @property
    def differentiated(self) -> list[str]:
        """The functions whose derivative it takes."""
        whole = trees.walk(nodes.Sum(tuple(self.expressions)))
        return sorted({node.function for node in whole if isinstance(node, nodes.Derivative)})

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        """Its names, and those of its points and of its integrals' variables."""
        whole = nodes.Sum(tuple(self.expressions))
        found = *self.names, *trees.free_points(whole), *sorted(trees.variables(whole))
        return tuple(dict.fromkeys(found))

    @cached_property
    def scope(self) -> Scope:
        arities = {function.name: function.arity for function in self.functions}
        return Scope(self.parameters, frozenset(s.name for s in self.scalars), arities)

    @cached_property
    def inequalities(self) -> tuple[Inequality, ...]:
        return tuple(branch for c in self.constraints for branch in self.branches(c))

    def goal(self, bound: Tree) -> Constraint:
        """The constraint that the objective is at least as good as the bound."""
        name = trees.fresh_name("the claimed bound", {c.name for c in self.constraints})
        return Constraint(name, self.objective, ">=" if self.sign > 0 else "<=", bound)

    def with_scalar_objective(self) -> "Statement":
        """The same problem, with a free scalar as its objective, and its goal last if it is new."""
        if any(self.objective == nodes.Scalar(s.name) for s in self.scalars):
            return self
        points = {name for c in self.constraints for name in c.points}
        name = trees.fresh_name(
            "objective", {*self.names, *points, *trees.variables(self.objective)}
        )
        return replace(
            self,
            scalars=(*self.scalars, ScalarSpec(name)),
            constraints=(*self.constraints, self.goal(nodes.Scalar(name))),
            objective=nodes.Scalar(name),
        )

    def range_forms(self, ends: Range) -> tuple[Form | None, Form | None]:
        lo, hi = (None if end is None else self.scope.constant(end, "a bound") for end in ends)
        return lo, hi

    def directions(self, function: FunctionSpec) -> tuple[int, ...]:
        """Along each argument: 1 if it never falls, -1 if it never rises, 0 if it may do both."""

        def direction(monotone: str | None, slope: Range) -> int:
            lo, hi = (end and constants.sign(end) for end in self.range_forms(slope))
            return DIRECTIONS[monotone] or (1 if lo in (0, 1) else -1 if hi in (0, -1) else 0)

        return tuple(map(direction, function.monotone, function.slope))

    def conditions(self, constraint: Constraint) -> list[Condition]:
        return [(self.scope.argument(a), self.scope.argument(b)) for a, b in constraint.where]

    def slack(self, constraint: Constraint, signs_on_cube: bool = False) -> Slack:
        conditions = self.conditions(constraint)
        if not domain.has_interior(conditions):
            raise InputError("the conditions of `where` leave no room")
        if constraint.relation == "==" and trees.has_minimum(constraint.slack):
            raise InputError("an == cannot hold a minimum or maximum")
        directions = {function.name: self.directions(function) for function in self.functions}
        return SlackReader(self.scope, directions, conditions, signs_on_cube).read(constraint.slack)

    def branches(self, constraint: Constraint) -> list[Inequality]:
        """The constraint holds if and only if all of these do."""
        try:
            return list(self._branches(constraint))
        except InputError as error:
            raise InputError(f"in {quoted(constraint.name)}: {error}") from None

    def _branches(self, constraint: Constraint) -> Iterator[Inequality]:
        points = constraint.points
        _check_point_count(points)
        check_variables(constraint)
        taken = {*points, *trees.variables(constraint.slack)}
        if clash := taken.intersection(self.names):
            raise InputError(
                f"the name {quoted(min(clash))} is used for a point and for something else"
            )
        slack = self.slack(constraint)
        if slack.branch_count() > limits.BRANCHES:
            raise InputError(f"its minima have more than {limits.BRANCHES} choices")
        splits = (name for k in count(1) if (name := f"s{k}") not in taken)
        for choices in slack.all_choices(splits):
            order = points + [c.point for c in choices if not isinstance(c, int)]
            _check_point_count(order)
            form, between_limits = slack.resolved(iter(choices))
            conditions = self.conditions(constraint) + between_limits
            # A split between equal limits is no point of its own.
            forced = domain.forced_points(conditions, keep=points)
            form = form.substituted(forced) if forced else form
            kept = domain.essential(
                [(a.substituted(forced), b.substituted(forced)) for a, b in conditions]
            )
            used = form.points.union(side.point for pair in kept for side in pair)
            yield Inequality(constraint, choices, form, kept, tuple(p for p in order if p in used))

    def check_distinct_names(self) -> None:
        for kind, names in ("name", self.names), ("constraint", [c.name for c in self.constraints]):
            if len(set(names)) < len(names):
                twice = next(name for name, times in Counter(names).items() if times > 1)
                raise InputError(f"the {kind} {quoted(twice)} is used twice")

    def check(self) -> None:
        """Refuse anything that docs/format.md does not allow."""
        self.check_distinct_names()
        for function in self.functions:
            for ends in function.bounds, *function.slope:
                self.range_forms(ends)
        for scalar in self.scalars:
            self.range_forms(scalar.bounds)
        if points := trees.free_points(self.objective):
            point = symbol_text(points[0])
            raise InputError(f"the objective has the free point {point}: integrate it out")
        self.branches(self.goal(Fraction(0)))
        _ = self.inequalities


def _check_point_count(points: list[str]) -> None:
    if len(points) > limits.POINTS:
        raise InputError(f"it has more than {limits.POINTS} points")


def check_variables(constraint: Constraint) -> None:
    """No bound variable hides another point."""
    _check_variables(nodes.Sum(constraint.sides), set(constraint.points))


def _check_variables(tree: Tree, in_use: set[str]) -> None:
    if isinstance(tree, nodes.Binder):
        if tree.variable in in_use:
            raise InputError(
                f"the variable {quoted(tree.variable)} of an integral is already a point"
            )
        in_use = in_use | {tree.variable}
    for child in trees.children(tree):
        _check_variables(child, in_use)
