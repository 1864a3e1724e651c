"""A linear lemma: one whose constraints multiply out into inequalities between `Form`s.

The LP, the ceiling and the prover all work on this kind. Reductions make it from a `Lemma`.
With a half-line, an irrational place, a multiplier or a quotient, it has no `Form`s of its own. Its
restriction and its relaxation do: see `approximation.py`.

A *general* lemma has constraints that no such step helps with. They are `enclosed`: a checker takes
their trees as they stand (format-general.md), and asking for their `Form`s raises `NotLinear`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import count

from frlp_models.algebra import constants, domain
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.irrational_places import is_irrational_place
from frlp_models.algebra.minima import Choice, Slack, SlackReader
from frlp_models.algebra.obstacles import obstacle_in
from frlp_models.algebra.reach import check_reach
from frlp_models.base import limits
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.functions.axes import UNIT_AXIS, Axis, End
from frlp_models.statement.lemma import (
    DIRECTIONS,
    Constraint,
    ConstraintInShares,
    FunctionSpec,
    Lemma,
    Range,
    ScalarSpec,
)
from frlp_models.statement.rewrites import Rewrite
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Branch = tuple[str, tuple[Choice, ...]]  # a constraint's name, and the choices in its minima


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
    def branch(self) -> Branch:
        """It tells the inequality from the lemma's others. A part of one has the same."""
        return self.name, self.choices

    @property
    def is_equality(self) -> bool:
        return self.constraint.relation == "=="


@dataclass(frozen=True)
class LinearLemma(Lemma):
    # What it claims to be made of, and how. Show it only through `derivation_of`, which checks it.
    written: Lemma | None = field(default=None, compare=False)
    rewrites: tuple[Rewrite, ...] = field(default=(), compare=False)
    cutoff: Fraction | None = field(default=None, compare=False)  # if half-lines were ended there
    enclosed: frozenset[str | None] = frozenset()  # names of constraints, with None for the goal

    @staticmethod
    def declaring(lemma: Lemma) -> "LinearLemma":
        """The lemma's parameters and unknowns, with nothing asked of them yet."""
        return LinearLemma(
            lemma.parameters,
            lemma.functions,
            lemma.scalars,
            constraints=(),
            sense=lemma.sense,
            objective=Fraction(0),
            worst_case=lemma.worst_case,
            has_objective=lemma.has_objective,
            unrolled_from=lemma.unrolled_from,
        )

    def as_lemma(self) -> Lemma:
        """The same trees, free to be changed into something that is not linear."""
        return Lemma(**{part.name: getattr(self, part.name) for part in fields(Lemma)})

    @property
    def is_general(self) -> bool:
        return bool(self.enclosed)

    def encloses(self, constraint: Constraint) -> bool:
        """A constraint that it does not state is taken for its goal."""
        is_stated = constraint.name in self.constraint_names
        return (constraint.name if is_stated else None) in self.enclosed

    @cached_property
    def linear_part(self) -> "LinearLemma":
        """Without what is enclosed, and so with 0 in place of an enclosed objective."""
        if not self.is_general:
            return self
        constraints = tuple(c for c in self.constraints if not self.encloses(c))
        objective = Fraction(0) if None in self.enclosed else self.objective
        return replace(self, constraints=constraints, objective=objective, enclosed=frozenset())

    def refuse_if_general(self, task: str) -> None:
        if reason := self.why_not_linear(task):
            raise NotLinear(reason)

    def why_not_linear(self, task: str) -> str | None:
        """The task, such as "a ceiling", takes the `Form`s of the whole lemma."""
        if not self.is_general:
            return None
        constraints = *self.constraints, self.goal(Fraction(0))
        first = next(filter(self.encloses, constraints), constraints[-1])
        return f"{task} needs a linear lemma, and {self.obstacle(first)}"

    def obstacle(self, constraint: Constraint) -> str:
        """Why an enclosed constraint has no `Form`s, in words that name the term."""
        term = obstacle_in(constraint.left, constraint.right, self.scope_of(constraint))
        is_stated = constraint.name in self.constraint_names
        place = quoted(constraint.name) if is_stated else "the objective"
        return f"{expression_text(term)} in {place} does not multiply out"

    @property
    def objective_name(self) -> str:
        """The scalar that is the objective of a statement from `with_scalar_objective`."""
        assert isinstance(self.objective, nodes.Scalar)
        return self.objective.name

    @cached_property
    def scope(self) -> Scope:
        """For expressions with no free point. Those of a constraint need `scope_of`."""
        domains = {f.name: f.domain for f in self.functions if not f.is_on_unit_cube}
        return Scope(**vars(self.declarations), function_domains=domains)

    def scope_of(self, constraint: Constraint) -> Scope:
        if isinstance(constraint, ConstraintInShares):
            return replace(self.scope, function_domains={})
        return self.scope.with_points(dict(constraint.domains))

    @cached_property
    def inequalities(self) -> tuple[Inequality, ...]:
        return tuple(branch for c in self.constraints for branch in self.branches(c))

    @cached_property
    def needs_grid(self) -> bool:
        """With no function and no point, it is one finite LP."""
        if self.functions or any(c.points for c in self.constraints if self.encloses(c)):
            return True
        return any(inequality.points for inequality in self.linear_part.inequalities)

    def with_scalar_objective(self) -> "LinearLemma":
        """The same problem, with a free scalar as its objective, and its goal last if it is new."""
        if isinstance(self.objective, nodes.Scalar):
            return self
        points = {name for c in self.constraints for name in c.points}
        name = trees.fresh_name(
            "objective", {*self.names, *points, *trees.variables(self.objective)}
        )
        goal = self.goal(nodes.Scalar(name))
        return replace(
            self,
            scalars=(*self.scalars, ScalarSpec(name)),
            constraints=(*self.constraints, goal),
            objective=nodes.Scalar(name),
            enclosed=frozenset(goal.name if n is None else n for n in self.enclosed),
        )

    def range_forms(self, ends: Range) -> tuple[Form | None, Form | None]:
        lo, hi = (None if end is None else self.scope.constant(end, "a bound") for end in ends)
        return lo, hi

    def axis(self, declared: Domain) -> Axis:
        """The domain in numbers."""
        if declared == UNIT:
            return UNIT_AXIS
        if declared.is_endless:  # a function's own knots say where they end
            lo = _end(self.scope.constant(declared.lo, "an end of a domain"), declared.lo)
            return Axis(lo, End(lo.value + 1), is_endless=True)
        start, width = self.scope.frame(declared)
        return Axis(_end(start, declared.lo), _end(start + width, declared.hi))

    def axes(self, function: FunctionSpec) -> tuple[Axis, ...]:
        return tuple(map(self.axis, function.domain))

    def directions(self, function: FunctionSpec) -> tuple[int, ...]:
        """Along each argument: 1 if it never falls, -1 if it never rises, 0 if it may do both."""

        def direction(monotone: str | None, slope: Range) -> int:
            lo, hi = (end and constants.sign(end) for end in self.range_forms(slope))
            return DIRECTIONS[monotone] or (1 if lo in (0, 1) else -1 if hi in (0, -1) else 0)

        return tuple(map(direction, function.monotone, function.slope))

    @cached_property
    def _directions_by_name(self) -> dict[str, tuple[int, ...]]:
        return {function.name: self.directions(function) for function in self.functions}

    def conditions(self, constraint: Constraint) -> list[Condition]:
        return [self.scope_of(constraint).condition(a, b) for a, b in constraint.where]

    def with_rational_conditions(self, constraint: Constraint) -> Constraint:
        """Without those at an irrational place, which have no `Condition` until it is enclosed."""
        scope = self.scope_of(constraint)

        def is_rational(pair: tuple[Tree, Tree]) -> bool:
            points = trees.free_points(nodes.Sum(pair))
            return not points or not any(
                is_irrational_place(side, scope.domain_of(points[0]), scope) for side in pair
            )

        return replace(constraint, where=tuple(filter(is_rational, constraint.where)))

    def slack(self, constraint: Constraint, signs_on_cube: bool = False) -> Slack:
        self._refuse_if_enclosed(constraint)
        conditions = self.conditions(constraint)
        if not domain.has_interior(conditions):
            raise InputError("the conditions of `where` leave no interior")
        if constraint.relation == "==" and trees.has_minimum(constraint.slack):
            raise NotLinear("an == cannot hold a minimum or maximum")
        scope = self.scope_of(constraint)
        check_reach(constraint.slack, scope, conditions)
        reader = SlackReader(scope, self._directions_by_name, conditions, signs_on_cube)
        return reader.read(constraint.slack)

    def branches(self, constraint: Constraint) -> list[Inequality]:
        """The constraint holds if and only if all of these do."""
        self._refuse_if_enclosed(constraint)
        with naming(f"in {quoted(constraint.name)}"):
            return list(self._branches(constraint))

    def _refuse_if_enclosed(self, constraint: Constraint) -> None:
        if self.encloses(constraint):
            raise NotLinear(self.obstacle(constraint))
        if constraint.strictly:
            raise InputError(f"{quoted(constraint.name)} has `strictly`, and is not enclosed")

    def _branches(self, constraint: Constraint) -> Iterator[Inequality]:
        points = constraint.points
        _check_point_count(points)
        taken = {*points, *trees.variables(constraint.slack)}
        slack = self.slack(constraint)
        if slack.branch_count() > limits.BRANCHES:
            raise NotLinear(f"its minima have more than {limits.BRANCHES} choices")
        splits = (name for k in count(1) if (name := f"s{k}") not in taken)
        for choices in slack.all_choices(splits):
            order = points + [c.point for c in choices if not isinstance(c, int)]
            _check_point_count(order)
            form, between_limits = slack.resolved(iter(choices))
            conditions = self.conditions(constraint) + between_limits
            # A split between equal limits is no point of its own.
            forced = domain.forced_points(conditions, keep=points)
            form = form.substituted(forced) if forced else form
            kept = domain.essential(domain.conditions_with(conditions, forced))
            used = form.points | domain.points_of(kept)
            yield Inequality(constraint, choices, form, kept, tuple(p for p in order if p in used))

    def check(self) -> None:
        """Refuse anything that docs/formats/format.md does not allow."""
        super().check()
        if any(declared.is_endless for declared in self.domains):
            self.refuse_if_general("a half-line")
        for declared in self.domains:
            self.scope.frame(declared)
        for bound in dict.fromkeys(self.declared_bounds):
            self.scope.constant(bound, "a bound")
        if self.is_general:
            self._check_enclosed()
        self.linear_part.branches(self.linear_part.goal(Fraction(0)))
        _ = self.linear_part.inequalities

    def _check_enclosed(self) -> None:
        if strangers := {n for n in self.enclosed if n is not None} - self.constraint_names:
            raise InputError(f"{quoted(min(strangers))} is enclosed, and is not a constraint")
        if trees.contains(nodes.Sum(tuple(self.expressions)), nodes.Infinity):
            self.refuse_if_general("a limit of inf")
        for constraint in filter(self.encloses, self.constraints):
            with naming(f"in {quoted(constraint.name)}"):
                _check_point_count(constraint.points)
                if not self._has_region(constraint):
                    raise InputError("the conditions of `where` leave no interior")

    def _has_region(self, constraint: Constraint) -> bool:
        scope = self.scope_of(constraint)
        strict = [scope.condition(a, b) for a, b in constraint.strictly]
        can_differ = all(scope.form(a) != scope.form(b) for a, b in constraint.strictly)
        return can_differ and domain.has_interior([*self.conditions(constraint), *strict])


def _end(value: Form, written: Tree) -> End:
    lo, hi = constants.enclose(value)
    return End(lo, "" if lo == hi else expression_text(written))


def _check_point_count(points: list[str]) -> None:
    if len(points) > limits.POINTS:
        raise NotLinear(f"it has more than {limits.POINTS} points")
