"""A lemma as its author wrote it: unknowns, constraints and an objective, all as syntax trees.

It need not be linear, and nothing here multiplies an expression out.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.declarations import Declarations
from frlp_models.syntax.domains import UNIT, Domain, width_of
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Range = tuple[Tree | None, Tree | None]
Sense = Literal["maximize", "minimize"]
DIRECTIONS = {"increasing": 1, "nondecreasing": 1, "decreasing": -1, "nonincreasing": -1, None: 0}
STRICT = ("increasing", "decreasing")
ALONG_A_RANGE = ("nondecreasing", "nonincreasing", None)  # an LP has no strict inequality
Pairs = tuple[tuple[Tree, Tree], ...]


@dataclass(frozen=True)
class FunctionSpec:
    name: str
    arity: int
    bounds: Range
    monotone: tuple[str | None, ...]
    slope: tuple[Range, ...]
    convex: bool
    concave: bool
    domain: tuple[Domain, ...] = ()  # of each argument; [0, 1] for all, if it is left out

    def __post_init__(self) -> None:
        object.__setattr__(self, "domain", self.domain or (UNIT,) * self.arity)

    @property
    def is_on_unit_cube(self) -> bool:
        return set(self.domain) == {UNIT}

    @property
    def integer_axes(self) -> list[int]:
        return [axis for axis, domain in enumerate(self.domain) if domain.is_range]

    def slope_per_share(self, axis: int) -> Range:
        """The declared slopes, for a run that is measured as a share of the domain."""
        if self.domain[axis] == UNIT:
            return self.slope[axis]
        width = width_of(self.domain[axis])
        lo, hi = (None if end is None else nodes.Product(end, width) for end in self.slope[axis])
        return lo, hi


@dataclass(frozen=True)
class ScalarSpec:
    name: str
    bounds: Range = (None, None)


@dataclass(frozen=True)
class SequenceSpec:
    name: str
    domain: tuple[Domain, ...]  # the range of each index
    bounds: Range
    monotone: tuple[str | None, ...]


@dataclass(frozen=True)
class Constraint:
    name: str
    left: Tree
    relation: str
    right: Tree
    where: Pairs = ()  # each a ≤ b
    domains: tuple[tuple[str, Domain], ...] = ()  # of the points not on [0, 1], sorted by name
    strictly: Pairs = ()  # each a < b. Between real points, it takes a face out of the claim
    unequal: Pairs = ()  # each a ≠ b, between indices

    @property
    def slack(self) -> Tree:
        difference = nodes.Difference(self.left, self.right)
        return nodes.Negation(difference) if self.relation == "<=" else difference

    @property
    def sides(self) -> tuple[Tree, ...]:
        conditions = *self.where, *self.strictly, *self.unequal
        return self.left, self.right, *(side for pair in conditions for side in pair)

    @property
    def points(self) -> list[str]:
        return list(self._points)

    @cached_property
    def _points(self) -> tuple[str, ...]:
        return tuple(trees.free_points(nodes.Sum(self.sides)))

    @property
    def ranges(self) -> dict[str, Domain]:
        """Of its indices, in the order in which they name a row."""
        return {point: domain for point, domain in self.domains if domain.is_range}

    @property
    def real_points(self) -> list[str]:
        return [point for point in self.points if not self.domain_of(point).is_range]

    @property
    def walls(self) -> Pairs:
        """Each a ≤ b that bounds its real points: a condition, or an end of a domain."""
        walls = [pair for pair in self.where if not self.is_on_indices(pair)]
        for name in self.real_points:
            point, domain = nodes.Point(name), self.domain_of(name)
            walls += [(domain.lo, point), (point, domain.hi)]
        return tuple(walls)

    def is_on_indices(self, condition: tuple[Tree, Tree]) -> bool:
        """Whether the condition has no real point, so that it chooses among rows."""
        return set(trees.free_points(nodes.Sum(condition))) <= self.ranges.keys()

    def domain_of(self, point: str) -> Domain:
        return dict(self.domains).get(point, UNIT)

    def with_domains(self, domains: Mapping[str, Domain]) -> "Constraint":
        """With these for its points. A point that is not among them keeps its own."""
        chosen = ((p, domains.get(p, self.domain_of(p))) for p in sorted(self.points))
        return replace(self, domains=tuple((p, domain) for p, domain in chosen if domain != UNIT))

    def with_plain_conditions(self) -> "Constraint":
        """A family, with only those conditions on its real points that are the same in each row."""

        def is_plain(condition: tuple[Tree, Tree]) -> bool:
            both = nodes.Sum(condition)
            points = set(trees.free_points(both))
            is_indexed = points & self.ranges.keys() or trees.contains(both, nodes.Indexed)
            return bool(points) and not is_indexed

        return replace(self, where=tuple(filter(is_plain, self.where)), strictly=(), unequal=())

    def with_sides(self, change: Callable[[Tree], Tree]) -> "Constraint":
        def of_pairs(pairs: Pairs) -> Pairs:
            return tuple((change(a), change(b)) for a, b in pairs)

        changed = replace(
            self,
            where=of_pairs(self.where),
            strictly=of_pairs(self.strictly),
            unequal=of_pairs(self.unequal),
            left=change(self.left),
            right=change(self.right),
        )
        return changed.with_domains({}) if self.domains else changed  # a point may be gone


@dataclass(frozen=True)
class ConstraintInShares(Constraint):
    """Its points and its functions' arguments are shares of their domains, as in a `Form`."""


@dataclass(frozen=True)
class Premise(Constraint):
    """A restriction adds it, and its other constraints mean what was stated only if it holds."""


@dataclass(frozen=True)
class Lemma:
    parameters: Mapping[str, Fraction]
    functions: tuple[FunctionSpec, ...]
    scalars: tuple[ScalarSpec, ...]
    constraints: tuple[Constraint, ...]
    sense: Sense
    objective: Tree
    # Whether the unknowns are a hard instance. It changes the wording, and nothing that is proved.
    worst_case: bool = field(default=False, compare=False)
    # If it only asks that its constraints be met, it maximizes 0, and no user is shown that.
    has_objective: bool = True
    sequences: tuple[SequenceSpec, ...] = ()
    # The families that it claims to stand for. Show them only through `families_of`, which checks.
    unrolled_from: "Lemma | None" = field(default=None, compare=False, repr=False)

    @cached_property
    def is_indexed(self) -> bool:
        """Whether it has anything of docs/formats/format-indices.md, and so must be expanded."""
        if any(domain.is_range for domain in self.domains):
            return True
        has_node = trees.contains(nodes.Sum(tuple(self.expressions)), nodes.Indexed)
        return has_node or any(constraint.unequal for constraint in self.constraints)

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
    def names(self) -> list[str]:
        unknowns = [f.name for f in self.functions] + [s.name for s in self.scalars]
        return [*self.parameters, *unknowns, *(sequence.name for sequence in self.sequences)]

    @cached_property
    def set_of_names(self) -> frozenset[str]:
        return frozenset(self.names)

    @cached_property
    def constraint_names(self) -> frozenset[str]:
        return frozenset(constraint.name for constraint in self.constraints)

    @cached_property
    def declarations(self) -> Declarations:
        arities = {function.name: function.arity for function in self.functions}
        scalars = frozenset(scalar.name for scalar in self.scalars)
        index_counts = {sequence.name: len(sequence.domain) for sequence in self.sequences}
        return Declarations(self.parameters, scalars, arities, index_counts=index_counts)

    @property
    def declared_bounds(self) -> list[Tree]:
        """Each end that is given for a value or a slope."""
        ranges = [ends for f in self.functions for ends in (f.bounds, *f.slope)]
        ranges += [scalar.bounds for scalar in self.scalars]
        ranges += [sequence.bounds for sequence in self.sequences]
        return [end for ends in ranges for end in ends if end is not None]

    @property
    def domains(self) -> list[Domain]:
        """Those of its unknowns, points and indices that are not [0, 1], once each."""
        found = [domain for function in self.functions for domain in function.domain]
        found += [domain for sequence in self.sequences for domain in sequence.domain]
        found += [domain for constraint in self.constraints for _, domain in constraint.domains]
        return [domain for domain in dict.fromkeys(found) if domain != UNIT]

    @property
    def domain_ends(self) -> list[Tree]:
        return [end for domain in self.domains for end in domain.finite_ends]

    @property
    def expressions(self) -> list[Tree]:
        """All that it holds: the objective, both sides of each comparison, each bound and end."""
        sides = (side for constraint in self.constraints for side in constraint.sides)
        return [self.objective, *sides, *self.declared_bounds, *self.domain_ends]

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

    def refuse_if_no_objective(self, task: str) -> None:
        """The task, such as "a ceiling", is about an optimum."""
        if not self.has_objective:
            raise InputError(
                f"{task} needs an objective, and the model has none: "
                "`certify` alone proves that its constraints are met"
            )

    def goal(self, bound: Tree) -> Constraint:
        """The constraint that the objective is at least as good as the bound."""
        name = trees.fresh_name("the claimed bound", self.constraint_names)
        return Constraint(name, self.objective, ">=" if self.sign > 0 else "<=", bound)

    def check(self) -> None:
        """Refuse a lemma that has no meaning, or that could be read in two ways."""
        _check_distinct("name", self.names)
        _check_distinct("constraint", [constraint.name for constraint in self.constraints])
        for bound in self.declared_bounds:
            self._check_constant(bound, "a bound")
        for end in self.domain_ends:
            self._check_constant(end, "an end of a domain")
            self._check_not_declared(trees.variables(end))
        for function in self.functions:
            check_integer_arguments(function)
        if points := trees.free_points(self.objective):
            point = symbol_text(points[0])
            raise InputError(
                f"the objective has the free point {point}: take its integral for a mean, "
                "or its infimum or supremum for the worst value"
            )
        for constraint in self.goal(Fraction(0)), *self.constraints:
            with naming(f"in {quoted(constraint.name)}"):
                self._check_constraint(constraint)

    def _check_constant(self, tree: Tree, role: str) -> None:
        if trees.free_points(tree) or trees.contains(tree, nodes.Unknown | nodes.Infinity):
            raise InputError(f"{role} must be a constant, and {expression_text(tree)} is not")
        _check_variables(tree, set())
        self.declarations.check(tree)

    def _check_not_declared(self, points: set[str]) -> None:
        """A point or a bound variable is printed just as a declared name is."""
        if clash := points & self.set_of_names:
            raise InputError(
                f"the name {quoted(min(clash))} is used for a point and for something else"
            )

    def _check_constraint(self, constraint: Constraint) -> None:
        whole, points = nodes.Sum(constraint.sides), set(constraint.points)
        if spare := dict(constraint.domains).keys() - points:
            raise InputError(f"{quoted(min(spare))} has a domain, and is not one of its points")
        if not all(map(constraint.is_on_indices, constraint.unequal)):
            raise InputError("only indices can be unequal, and not real points")
        _check_variables(whole, points)
        self._check_not_declared(points | trees.variables(whole))
        self.declarations.check(whole)


def check_integer_arguments(function: FunctionSpec) -> None:
    name, axes = symbol_text(function.name), function.integer_axes
    if len(axes) == function.arity:
        raise InputError(f"{name} has only integer arguments: declare it with model.sequence")
    for axis in axes:
        check_not_strict(function.name, function.monotone[axis])
        if function.slope[axis] != (None, None):
            raise InputError(
                f"{name} has no slope along an integer argument: give None for it, and require "
                "what you need of the difference of two neighbours"
            )


def check_not_strict(name: str, monotone: str | None) -> None:
    """Of a sequence, or of a function along an integer argument."""
    if monotone not in ALONG_A_RANGE:
        weak = "nondecreasing" if DIRECTIONS[monotone] > 0 else "nonincreasing"
        raise InputError(
            f"{symbol_text(name)} cannot be strictly {monotone} along an index, as an LP has no "
            f'strict inequality: write "{weak}", or require a step of the size that you need'
        )


def _check_distinct(kind: str, names: list[str]) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"the {kind} {quoted(name)} is used twice")


def _check_variables(tree: Tree, in_use: set[str]) -> None:
    """No bound variable hides another point."""
    if isinstance(tree, nodes.Binding):
        if tree.variable in in_use:
            owner = "a sum" if isinstance(tree, nodes.Total) else "an integral"
            raise InputError(f"the variable {quoted(tree.variable)} of {owner} is already a point")
        in_use = in_use | {tree.variable}
    for child in trees.children(tree):
        _check_variables(child, in_use)
