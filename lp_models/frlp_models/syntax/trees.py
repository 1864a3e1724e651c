"""Walking a syntax tree, asking what it holds, and rewriting it."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, count
from types import UnionType
from typing import NoReturn, assert_never

from frlp_models.base.errors import InputError
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


def children(tree: Tree) -> tuple[Tree, ...]:
    match tree:  # the commonest first, as most passes spend their time here
        case nodes.Scalar() | nodes.Point():
            return ()
        case nodes.Product() | nodes.Difference():
            return tree.left, tree.right
        case nodes.Sum():
            return tree.terms
        case nodes.Call() | nodes.Derivative():
            return tree.arguments
        case Fraction() | nodes.Parameter() | nodes.Infinity() | nodes.Pi():
            return ()
        case nodes.Negation() | nodes.Log() | nodes.Sqrt() | nodes.Sin() | nodes.Cos():
            return (tree.operand,)
        case nodes.Quotient():
            return tree.dividend, tree.divisor
        case nodes.Power():
            return tree.base, tree.exponent
        case nodes.Exp():
            return (tree.exponent,)
        case nodes.Integral() | nodes.Infimum() | nodes.Supremum() | nodes.Total():
            return tree.lo, tree.hi, tree.body
        case nodes.Minimum() | nodes.Maximum():
            return tree.options
        case nodes.Entry():
            return tree.indices
        case nodes.Binomial():
            return tree.n, tree.k
        case nodes.Factorial():
            return (tree.operand,)
    assert_never(tree)


def rewritten(tree: Tree, rule: Callable[[Tree], Tree]) -> Tree:
    """The rule applied to every node, from the leaves up."""
    return rule(with_children(tree, tuple(rewritten(child, rule) for child in children(tree))))


def with_children(tree: Tree, parts: tuple[Tree, ...]) -> Tree:
    match tree:
        case nodes.Point() | nodes.Scalar() | nodes.Parameter():
            return tree
        case Fraction() | nodes.Infinity() | nodes.Pi():
            return tree
        case nodes.Call():
            return nodes.Call(tree.function, parts)
        case nodes.Derivative():
            return nodes.Derivative(tree.function, tree.axis, parts)
        case nodes.Integral() | nodes.Infimum() | nodes.Supremum() | nodes.Total():
            return type(tree)(tree.variable, *parts)
        case nodes.Sum() | nodes.Minimum() | nodes.Maximum():
            return type(tree)(parts)
        case nodes.Negation() | nodes.Exp() | nodes.Log() | nodes.Sqrt():
            return type(tree)(*parts)
        case nodes.Entry():
            return nodes.Entry(tree.sequence, parts)
        case nodes.Sin() | nodes.Cos() | nodes.Binomial() | nodes.Factorial():
            return type(tree)(*parts)
        case nodes.Difference() | nodes.Product() | nodes.Quotient() | nodes.Power():
            return type(tree)(*parts)
    assert_never(tree)


def refuse_indexed(_: nodes.Indexed) -> NoReturn:
    """For a pass that takes only lemmas that have been unrolled."""
    raise InputError("a sequence, a sum, a binomial or a factorial cannot stand here")


def walk(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        pending.extend(reversed(children(node)))


def contains(tree: Tree, kind: type | UnionType) -> bool:
    return any(isinstance(node, kind) for node in walk(tree))


def has_unknown(tree: Tree) -> bool:
    return contains(tree, nodes.Unknown)


def depends_on(tree: Tree, unknowns: Container[str]) -> bool:
    """Whether it holds an unknown with one of these names."""
    return any(name_of(node) in unknowns for node in walk(tree) if isinstance(node, nodes.Unknown))


def name_of(unknown: nodes.Unknown) -> str:
    if isinstance(unknown, nodes.Entry):
        return unknown.sequence
    return unknown.name if isinstance(unknown, nodes.Scalar) else unknown.function


def arguments_and_limits(tree: Tree) -> Iterator[Tree]:
    for node in walk(tree):
        if isinstance(node, nodes.Call | nodes.Derivative):
            yield from node.arguments
        elif isinstance(node, nodes.Binder):
            yield from (node.lo, node.hi)


def has_minimum(tree: Tree) -> bool:
    """Whether it holds a minimum or a maximum."""
    return contains(tree, nodes.Extreme)


def is_known_in_one_point(tree: Tree) -> bool:
    """Whether it could be a known formula: it has no unknown, no binder and at most one point."""
    return not contains(tree, nodes.Unknown | nodes.Binder) and len(free_points(tree)) <= 1


def needs_cases(tree: Tree) -> bool:
    """Whether it holds a minimum or a maximum that cannot be a known formula."""
    extremes = (node for node in walk(tree) if isinstance(node, nodes.Extreme))
    return not all(map(is_known_in_one_point, extremes))


def variables(tree: Tree) -> set[str]:
    """The names that its integrals, infima, suprema and sums bind."""
    return {node.variable for node in walk(tree) if isinstance(node, nodes.Binding)}


def free_points(tree: Tree) -> list[str]:
    """The points that nothing binds, in the order in which they are written."""
    if isinstance(tree, nodes.Point):
        return [tree.name]
    if not (parts := children(tree)):
        return []
    found = [free_points(part) for part in parts]
    if isinstance(tree, nodes.Binding):
        found[-1] = [point for point in found[-1] if point != tree.variable]
    return list(dict.fromkeys(point for points in found for point in points))


def with_points(tree: Tree, changes: Mapping[str, Tree]) -> Tree:
    """A bound variable captures a point of its own name. If one may, use `substituted`."""

    def change(node: Tree) -> Tree:
        return changes.get(node.name, node) if isinstance(node, nodes.Point) else node

    return rewritten(tree, change) if changes else tree


def substituted(tree: Tree, changes: Mapping[str, Tree], taken: Iterable[str] = ()) -> Tree:
    """As `with_points`, but its variables keep clear of what is put in, and of names taken."""
    values = nodes.Sum(tuple(changes.values()))
    in_use = {*taken, *changes, *free_points(tree), *free_points(values), *variables(values)}
    return with_points(with_variables_apart(tree, in_use), changes)


def with_variables_apart(tree: Tree, declared: Container[str]) -> Tree:
    """The same expression, with no bound variable named like something that is declared."""
    taken = variables(tree)

    def rename(node: Tree) -> Tree:
        if not isinstance(node, nodes.Binding) or node.variable not in declared:
            return node
        letter = "m" if isinstance(node, nodes.Total) else "z"
        name = fresh_name(letter, declared, taken, variables(node))
        body = with_points(node.body, {node.variable: nodes.Point(name)})
        return type(node)(name, node.lo, node.hi, body)

    return rewritten(tree, rename) if any(name in declared for name in taken) else tree


def fresh_name(wanted: str, *taken: Container[str]) -> str:
    names = chain([wanted], (f"{wanted}{number}" for number in count(1)))
    return next(name for name in names if not any(name in some for some in taken))
