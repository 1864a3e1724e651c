"""From a lemma with indices to the plain lemma that it stands for.

format-indices.md fixes every name and node of the outcome, since a proof refers to them.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.time_limit import budget_in_force, in_force
from frlp_models.indexed.checks import check_indices
from frlp_models.indexed.endless import is_endless_sum
from frlp_models.indexed.members import Family, member_name, members_of, spans_of
from frlp_models.indexed.pinning import Windows
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import (
    DIRECTIONS,
    Constraint,
    FunctionSpec,
    Lemma,
    Pairs,
    Range,
    ScalarSpec,
)
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text

_RATIONAL = nodes.Sum | nodes.Negation | nodes.Difference | nodes.Product | nodes.Quotient


def unrolled(families: Lemma) -> Lemma:
    """A lemma with no indices is its own outcome."""
    if not families.is_indexed:
        return families
    _check_is_finite(families)
    check_indices(families)
    unroller = Unroller(families)
    lemma = unroller.lemma()
    if bool(quotient_of(lemma)) != bool(quotient_of(families)):
        raise InputError(
            "a sum of one term or none changes whether the objective is a quotient of unknowns: "
            "write the objective without that sum"
        )
    lemma.check()
    # A row may have lost a point. Were its domain empty, the family would ask less than the row.
    scope = LinearLemma.declaring(lemma).scope
    for domain in families.domains:
        if not domain.is_range and not domain.is_endless:
            scope.frame(unroller.domain(domain))
    return lemma


def unrolled_expression(tree: Tree, lemma: Lemma) -> Tree:
    """For one that stands outside any constraint, as a bound does. Its points are real."""
    if not trees.contains(tree, nodes.Indexed):
        return tree
    lemma.declarations.check(tree)
    return Unroller(lemma).constant(tree)


def families_of(written: Lemma) -> Lemma | None:
    """The lemma that it was unrolled from, unless it has been changed since.

    That is unrolled afresh, so that nobody is shown a lemma other than the one that was proved.
    """
    if (families := written.unrolled_from) is None:
        return None
    with in_force(Budget()):  # what has been proved is still shown once time is up
        return families if unrolled(families) == written else None


def _check_is_finite(families: Lemma) -> None:
    ranges = [TEXT.domain(d) for d in families.domains if d.is_range and d.is_endless]
    sums = [
        expression_text(node)
        for node in trees.walk(nodes.Sum(tuple(families.expressions)))
        if is_endless_sum(node)
    ]
    if endless := [*ranges, *sums]:
        raise InputError(
            f"{endless[0]} runs to inf, so it cannot be unrolled: only a linear model of sequences "
            "and scalars may have such a range or sum"
        )


class Unroller:
    def __init__(self, families: Lemma) -> None:
        self._families = families
        self._constants = Place(families.parameters, {})
        self._integer_axes = {f.name: f.integer_axes for f in families.functions}
        self._parts = self._terms = 0

    def lemma(self) -> Lemma:
        families = self._families
        unknowns: list[Family] = [*families.functions, *families.sequences]
        sizes = (math.prod(map(len, spans_of(unknown, families))) for unknown in unknowns)
        self._count_parts(len(families.scalars) + sum(sizes))
        functions = [member for f in families.functions for member in self._functions(f)]
        scalars = [replace(s, bounds=self._ends(s.bounds)) for s in families.scalars]
        for sequence in families.sequences:
            bounds = self._ends(sequence.bounds)
            scalars += [
                ScalarSpec(name, bounds) for name in members_of(sequence, families).values()
            ]
        constraints = [row for family in families.constraints for row in self._rows(family)]
        constraints += [row for unknown in unknowns for row in self._directions(unknown)]
        with naming("in the objective"):
            objective = self.constant(families.objective)
        return replace(
            families,
            functions=tuple(functions),
            scalars=tuple(scalars),
            sequences=(),
            constraints=tuple(constraints),
            objective=objective,
            unrolled_from=families,
        )

    def _rows(self, family: Constraint) -> list[Constraint]:
        rows = [self.row(family, place) for place in self.places(family)]
        kept = [row for row in map(self._pinned, rows) if row]
        if rows and not kept:
            raise InputError(f"in {quoted(family.name)}: no point meets the conditions of `where`")
        return kept

    def _pinned(self, row: Constraint) -> Constraint | None:
        """With each point that has only one value replaced by it. None if one has no value."""
        windows = Windows(row)
        if windows.are_empty():
            return None
        values = windows.pinned_values()
        where, strictly = windows.with_points(row.where), windows.with_points(row.strictly)
        row = replace(row, where=where, strictly=strictly).with_domains({})
        if not values:
            return row
        with naming(f"in {quoted(row.name)}"):
            row = row.with_sides(partial(self._with_values, values=values))
        return self._pinned(row)

    def _with_values(self, tree: Tree, values: Mapping[str, Fraction]) -> Tree:
        if isinstance(tree, nodes.Point):
            return values.get(tree.name, tree)
        parts = tuple(self._with_values(child, values) for child in trees.children(tree))
        return _folded(trees.with_children(tree, parts), self._constants)

    def places(self, family: Constraint) -> list[Place]:
        """One for each row."""
        from frlp_models.indexed.rows import rows_of

        rows = rows_of(family, self._families.parameters)
        self._count_parts(rows.count)
        return list(map(rows.at, range(rows.count)))

    def row(self, family: Constraint, place: Place) -> Constraint:
        """As it is before any of its points is pinned."""

        def on_real_points(conditions: Pairs) -> Pairs:
            return tuple(pair for pair in conditions if not family.is_on_indices(pair))

        budget_in_force().check()
        row = Constraint(
            member_name(family.name, place.indices.values()),
            family.left,
            family.relation,
            family.right,
            where=on_real_points(family.where),
            strictly=on_real_points(family.strictly),
        )
        with naming(f"in {quoted(row.name)}"):
            row = row.with_sides(partial(self.tree, place=place))
        return row.with_domains({p: self.domain(d) for p, d in family.domains if not d.is_range})

    def constant(self, tree: Tree) -> Tree:
        """One that stands where there is no index."""
        return self.tree(tree, self._constants)

    def tree(self, tree: Tree, place: Place) -> Tree:
        match tree:
            case nodes.Parameter() | nodes.Binomial() | nodes.Factorial():
                return place.value(tree)
            case nodes.Point(name) if name in place.indices:
                return place.value(tree)
            case nodes.Entry(name, indices):
                at = (place.whole(index, "an index") for index in indices)
                return nodes.Scalar(member_name(name, at))
            case nodes.Call(name) | nodes.Derivative(name) if self._integer_axes[name]:
                return self._call(tree, place)
            case nodes.Total():
                return self._total(tree, place)
        parts = tuple(self.tree(child, place) for child in trees.children(tree))
        return _folded(trees.with_children(tree, parts), place)

    def _call(self, call: nodes.Call | nodes.Derivative, place: Place) -> Tree:
        axes = self._integer_axes[call.function]
        at = (place.whole(call.arguments[axis], "an index") for axis in axes)
        name = member_name(call.function, at)
        real_axes = [axis for axis in range(len(call.arguments)) if axis not in axes]
        arguments = tuple(self.tree(call.arguments[axis], place) for axis in real_axes)
        if isinstance(call, nodes.Call):
            return nodes.Call(name, arguments)
        return nodes.Derivative(name, real_axes.index(call.axis), arguments)

    def _total(self, total: nodes.Total, place: Place) -> Tree:
        span = place.terms(total)
        self._count_terms(len(span))
        inside = (place.with_index(total.variable, m) for m in budget_in_force().in_time(span))
        terms = tuple(self.tree(total.body, each) for each in inside)
        if len(terms) > 1:
            return _folded(nodes.Sum(terms), place)
        return terms[0] if terms else Fraction(0)

    def _functions(self, family: FunctionSpec) -> list[FunctionSpec]:
        real = [axis for axis in range(family.arity) if axis not in family.integer_axes]
        member = replace(
            family,
            arity=len(real),
            bounds=self._ends(family.bounds),
            monotone=tuple(family.monotone[axis] for axis in real),
            slope=tuple(self._ends(family.slope[axis]) for axis in real),
            domain=tuple(self.domain(family.domain[axis]) for axis in real),
        )
        return [replace(member, name=name) for name in members_of(family, self._families).values()]

    def _directions(self, family: Family) -> Iterator[Constraint]:
        """A constraint for each two neighbours along a range in which it is monotone."""
        real = [self.domain(domain) for domain in family.domain if not domain.is_range]
        names = [trees.fresh_name(letter, self._families.set_of_names) for letter in "xy"]
        domains = dict(zip(names, real, strict=False))

        def value(name: str) -> Tree:
            return (
                nodes.Call(name, tuple(map(nodes.Point, domains))) if real else nodes.Scalar(name)
            )

        members = members_of(family, self._families)
        along = [m for m, d in zip(family.monotone, family.domain, strict=True) if d.is_range]
        for axis in (axis for axis, monotone in enumerate(along) if monotone):
            relation = "<=" if DIRECTIONS[along[axis]] > 0 else ">="
            for at, member in members.items():
                if following := members.get((*at[:axis], at[axis] + 1, *at[axis + 1 :])):
                    self._count_parts(1)
                    name = f"{member} {relation} {following}"
                    row = Constraint(name, value(member), relation, value(following))
                    yield row.with_domains(domains)

    def _ends(self, ends: Range) -> Range:
        lo, hi = (None if end is None else self.constant(end) for end in ends)
        return lo, hi

    def domain(self, domain: Domain) -> Domain:
        return Domain(self.constant(domain.lo), self.constant(domain.hi))

    def _count_parts(self, more: int) -> None:
        self._parts += more
        _check_count(self._parts, limits.UNROLLED_PARTS, "unknowns and constraints")

    def _count_terms(self, more: int) -> None:
        self._terms += more
        _check_count(self._terms, limits.UNROLLED_TERMS, "terms in its sums")


def _check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"unrolled, the model has more than {limit:,} {what}: only a linear model of "
            "sequences and scalars may be larger"
        )


def _folded(node: Tree, place: Place) -> Tree:
    """Rational arithmetic on numbers becomes its value."""
    if not all(isinstance(child, Fraction) for child in trees.children(node)):
        return node
    match node:
        case nodes.Power(_, Fraction() as exponent) if exponent.denominator == 1:
            return place.value(node)
    return place.value(node) if isinstance(node, _RATIONAL | nodes.Extreme) else node
