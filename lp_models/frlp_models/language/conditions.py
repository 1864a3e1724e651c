"""Reading the `where` of a constraint, and refusing one that cannot mean what it seems to."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition, are_plain, points_of
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.language.expression import Relation
from frlp_models.language.non_terms import shown
from frlp_models.language.relations import advice_on_non_comparison
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT
from frlp_models.syntax.nodes import Tree


def given_conditions(where: Sequence[object]) -> list[Relation]:
    return list(map(_condition, where))


def with_conditions(
    constraint: Constraint, conditions: Sequence[Relation], indices: set[str]
) -> Constraint:
    """Each is kept as its lesser side and its greater side. An == is two of them."""
    where, strictly, unequal = (list[tuple[Tree, Tree]]() for _ in range(3))
    for condition in conditions:
        a, relation, b = condition._left, condition._relation, condition._right
        points = set(trees.free_points(nodes.Sum((a, b))))
        if relation not in ("<=", ">=") and not (points and points <= indices):
            raise InputError(
                f"`where` takes comparisons with <= or >=, not {quoted(condition)}: "
                f"<, >, == and != are only for indices, so {_for_real_points(condition)}"
            )
        pair = (b, a) if relation in (">=", ">") else (a, b)
        if relation == "!=":
            unequal.append(pair)
        elif relation in ("<", ">"):
            strictly.append(pair)
        else:
            where += [pair, (b, a)] if relation == "==" else [pair]
    return replace(constraint, where=tuple(where), strictly=tuple(strictly), unequal=tuple(unequal))


def check_indices_apply(constraint: Constraint) -> None:
    """An index that only `where` has must be tied to a point of the inequality, as in i == 2*j.

    If it is not, its author most likely meant the variable of a sum, which `where` cannot reach.
    """
    present = set(trees.free_points(constraint.slack))
    pairs = *constraint.where, *constraint.strictly, *constraint.unequal
    groups = [set(trees.free_points(nodes.Sum(pair))) for pair in pairs]
    tied = set(present)
    for _ in groups:
        tied = tied.union(*(group for group in groups if group & tied))
    for index in sorted(constraint.ranges.keys() - present):
        if index not in tied or index in trees.variables(constraint.slack):
            raise InputError(
                f"in {quoted(constraint.name)}: {symbol_text(index)} is not an index of the "
                "inequality, so `where` cannot confine it: to shorten a sum, change its limits, "
                "and otherwise leave the condition out"
            )


def check_conditions_apply(constraint: Constraint, conditions: Sequence[Condition]) -> None:
    """A point that only `where` has must help to confine those of the inequality.

    If it does not, its author most likely meant the variable of an integral, which `where` cannot
    reach. `conditions` are those of the constraint, in their order.
    """
    _check_domains_given(constraint)
    present = set(trees.free_points(constraint.slack))
    # A point lies in its domain anyway. A parameter at an end of it may yet be set otherwise.
    binding = [
        condition
        for condition, (lesser, greater) in zip(conditions, constraint.where, strict=True)
        if not _is_an_end(constraint, lesser, greater)
    ]
    for point in constraint.points:
        if point in present:
            continue
        is_also_a_variable = point in trees.variables(constraint.slack)
        if is_also_a_variable or not _confines(_linked_to(point, binding), present):
            raise InputError(
                f"in {quoted(constraint.name)}: {symbol_text(point)} is not a point of the "
                "inequality, so `where` cannot confine it: to shorten an integral, change its "
                "limits, and otherwise leave the condition out"
            )


def _is_an_end(constraint: Constraint, lesser: Tree, greater: Tree) -> bool:
    """Whether it only says that a point is in its domain."""
    if isinstance(lesser, nodes.Point) and greater == constraint.domain_of(lesser.name).hi:
        return True
    return isinstance(greater, nodes.Point) and lesser == constraint.domain_of(greater.name).lo


def _check_domains_given(constraint: Constraint) -> None:
    """p <= 10 says nothing of a point in [0, 1], so its author most likely meant a wider domain."""
    for point, number in (pair[::way] for pair in constraint.where for way in (1, -1)):
        is_far = isinstance(number, Fraction) and not 0 <= number <= 1
        if is_far and isinstance(point, nodes.Point) and constraint.domain_of(point.name) == UNIT:
            raise InputError(
                f"in {quoted(constraint.name)}: `where` compares {symbol_text(point.name)} with "
                f"{number}, which is outside [0, 1]: give the point a `domain`"
            )


def _condition(relation: object) -> Relation:
    if not isinstance(relation, Relation):
        advice = "leave it out" if relation is None else advice_on_non_comparison(relation)
        raise InputError(
            f"`where` takes comparisons with <= or >=, not {shown(relation)}: {advice}"
        )
    if trees.has_unknown(nodes.Sum((relation._left, relation._right))):
        raise InputError(
            f"`{relation}` stands as a `where`, which can have no unknown: if it must hold too, "
            "give both in one list, as in model.require(name, [first, second]); "
            "and no case may depend on an unknown"
        )
    return relation


def _for_real_points(condition: Relation) -> str:
    if condition._relation == "==":
        return "write it as two, with <= and with >="
    if condition._relation == "!=":
        return "leave it out, if the constraint also holds where the two are equal"
    return f"write {condition._weakened()}, if the constraint also holds where the two are equal"


def _linked_to(point: str, conditions: Sequence[Condition]) -> list[Condition]:
    """Those that have the point, or share a point with one that does, and so on."""
    points, linked = {point}, list[Condition]()
    for _ in conditions:
        linked = [condition for condition in conditions if points & points_of([condition])]
        points |= points_of(linked)
    return linked


def _confines(conditions: Sequence[Condition], present: set[str]) -> bool:
    """Whether a chain of them puts a present point below a constant or another present one."""
    if not are_plain(conditions):
        return bool(present & points_of(conditions))
    steps = [*conditions, *((b.mirrored(), a.mirrored()) for a, b in conditions)]
    for start in {a for a, _ in steps if a.point in present}:
        above: set[Argument] = {start}
        for _ in steps:
            above |= {b for a, b in steps if a in above}
        if any(b.is_constant or b.point in present for b in above - {start}):
            return True
    return False
