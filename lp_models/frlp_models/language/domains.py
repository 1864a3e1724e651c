"""Reading `domain=`, and refusing a point for which it may have been forgotten."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.json_fields import one_of
from frlp_models.base.names import symbol_text
from frlp_models.language.expression import end_of, tree_of
from frlp_models.language.sequences import Integers, integers
from frlp_models.statement.lemma import Constraint, FunctionSpec
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT


def given_domain(ends: object) -> Domain:
    if isinstance(ends, Integers):
        return ends._domain
    if not _is_pair(ends):
        raise InputError(f"{quoted(ends)} is not a domain: write (a, b), or (a, inf)")
    assert isinstance(ends, tuple | list)
    lo, hi = ends
    if isinstance(lo, float) and math.isinf(lo):
        raise InputError("a domain must start at a finite number: write (a, b), or (a, inf)")
    return Domain(tree_of(lo), end_of(hi))


def given_domains(domain: object, arity: int | None) -> tuple[Domain, ...]:
    """One for each argument of a function. A single pair serves for all of them."""
    if arity is not None:
        one_of(arity, "arity", *range(1, limits.ARITY + 1))
    if not isinstance(domain, tuple | list) or not any(map(_is_domain, domain)):
        return (UNIT if domain is None else given_domain(domain),) * (arity or 1)
    if len(domain) > limits.ARITY:
        raise InputError(f"a function has at most {limits.ARITY} arguments, not {len(domain)}")
    if arity not in (None, len(domain)):
        raise InputError(f"domain takes one pair, or one for each of the {arity} argument(s)")
    return tuple(map(given_domain, domain))


def given_integers(ends: object) -> Integers:
    """The domain of an index."""
    if isinstance(ends, Integers):
        return ends
    if not _is_pair(ends):
        raise InputError(
            f"{quoted(ends)} is not a domain of integers: write (lo, hi), with both included, "
            "or (lo, inf)"
        )
    assert isinstance(ends, tuple | list)
    return integers(*ends)


def given_ranges(domain: object) -> tuple[Domain, ...]:
    """One for each index of a sequence."""
    is_list = isinstance(domain, tuple | list) and any(map(_is_domain, domain))
    listed = domain if is_list and isinstance(domain, tuple | list) else [domain]
    if len(listed) > limits.ARITY:
        raise InputError(f"a sequence has at most {limits.ARITY} indices, not {len(listed)}")
    return tuple(given_integers(ends)._domain for ends in listed)


def check_none_forgotten(
    constraint: Constraint,
    points: Mapping[str, Domain | None],
    functions: Mapping[str, FunctionSpec],
) -> None:
    """A point with no `domain=` may meet only those arguments that range over [0, 1]."""
    for point, function, axis in _meetings(constraint.slack):
        if function not in functions or axis >= functions[function].arity:
            continue  # to be refused later
        domain = functions[function].domain[axis]
        if domain.is_range:
            continue  # a real point is refused there in any case
        if point in constraint.points and points[point] is None and domain != UNIT:
            lo, hi = (TEXT.expression(end) for end in (domain.lo, domain.hi))
            raise InputError(
                f"in {quoted(constraint.name)}: the point {symbol_text(point)} has no domain=, and "
                f"meets {symbol_text(function)} on {TEXT.domain(domain)}: declare it with "
                f"domain=({lo}, {hi}), or with domain=(0, 1) if that is meant"
            )


def _is_domain(value: object) -> bool:
    return isinstance(value, Integers) or _is_pair(value)


def _is_pair(value: object) -> bool:
    if not isinstance(value, tuple | list) or len(value) != 2:
        return False
    return not any(end is None or isinstance(end, tuple | list | Integers) for end in value)


def _direct_points(tree: Tree) -> list[str]:
    """In g(h(p)), the point p meets h alone."""

    def without_call(node: Tree) -> Tree:
        return Fraction(0) if isinstance(node, nodes.Call | nodes.Derivative) else node

    return trees.free_points(trees.rewritten(tree, without_call))


def _meetings(tree: Tree) -> Iterator[tuple[str, str, int]]:
    """Each point, with a function and an axis that it reaches: as an argument, or as a limit."""
    if isinstance(tree, nodes.Call | nodes.Derivative):
        for axis, argument in enumerate(tree.arguments):
            yield from ((point, tree.function, axis) for point in _direct_points(argument))
            yield from _meetings(argument)
    elif isinstance(tree, nodes.Binder):
        in_limits = _direct_points(nodes.Sum((tree.lo, tree.hi)))
        yield from _meetings(nodes.Sum((tree.lo, tree.hi)))
        for point, function, axis in _meetings(tree.body):
            reaching = in_limits if point == tree.variable else [point]
            yield from ((other, function, axis) for other in reaching)
    else:
        for child in trees.children(tree):
            yield from _meetings(child)
