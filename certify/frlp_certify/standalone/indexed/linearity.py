"""Linear statements

In a linear expression, each unknown has a known factor, and so has each min and max that holds one
(format-indices.md, Linear statements).
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..basics.outcomes import need
from ..output.names import quoted
from .evaluation import Evaluator, Setting, constant_of
from .families import IndexedStatement
from .reals import Real, check_nonnegative, inverse_of, kept
from .syntax import Tree, is_endless_sum, subtrees_of


class IndexedLP(NamedTuple):
    statement: IndexedStatement
    bounds: Mapping[str, tuple[Real | None, Real | None]]  # of each unknown. None is an open end.


def as_indexed_lp(statement: IndexedStatement) -> IndexedLP:
    for declared in statement.unknowns.values():
        need(declared.kind != "function", "an indexed LP can have no function")
    for family in statement.families.values():
        title = f"the constraint {quoted(family.name)}"
        need(family.ranges().keys() == family.domains.keys(), f"{title} has a point with no range")
        check_linear(family.left, title)
        check_linear(family.right, title)
        for side in (side for each in family.provisos for side in (each.a, each.b)):
            has_endless_sum = any(map(is_endless_sum, subtrees_of(side)))
            need(not has_endless_sum, f"a condition of {title} has a sum to infinity")
    if (objective := statement.objective) is not None:
        for part in objective.operands if statement.divisor() else [objective]:
            check_linear(part, "the objective")
    bounds = {}
    for name, declared in statement.unknowns.items():
        lo, hi = (None if end is None else constant_of(end) for end in declared.bounds)
        bounds[name] = lo, hi
    return IndexedLP(statement, bounds)


def check_linear(expression: Tree, title: str) -> None:
    """It is linear, and has no integral. Infinity is only the upper limit of a sum."""
    trees = subtrees_of(expression)
    limits = {tree.operands[1] for tree in trees if is_endless_sum(tree)}
    for tree in trees:
        need(tree.word != "infinity" or tree in limits, "`infinity` stands where it may not")
        need(tree.word not in ("integral", "inf", "sup"), f"an indexed LP can have no {tree.word}")
        match tree.word, [operand.has_unknown for operand in tree.operands]:
            case "+" | "-" | "min" | "max", _:
                pass
            case ("*", [False, _] | [_, False]) | ("/", [_, False]) | ("total", [False, False, _]):
                pass
            case _, have_unknowns:
                need(not any(have_unknowns), f"{title} is not linear")


class LinearPart(NamedTuple):
    """A factor times a tree: a known one, an unknown, a min, a max, or a sum to infinity."""

    factor: Real
    tree: Tree
    at: Setting

    def check_concave(self) -> None:
        """The factor of a min is >= 0, and that of a max is <= 0."""
        signed = self.factor if self.tree.word == "min" else -self.factor
        check_nonnegative(signed, f"a {self.tree.word} has a factor of the wrong sign")


def linear_parts(
    factor: Real, tree: Tree, at: Setting, evaluator: Evaluator
) -> Iterator[LinearPart]:
    """They add up to the factor times a linear tree, and come from left to right."""
    if (
        not tree.has_unknown
        or tree.word in ("scalar", "entry", "min", "max")
        or is_endless_sum(tree)
    ):
        yield LinearPart(factor, tree, at)
        return
    match tree.word, tree.operands:
        case "+", summands:
            for summand in summands:
                yield from linear_parts(factor, summand, at, evaluator)
        case "-", [a]:
            yield from linear_parts(-factor, a, at, evaluator)
        case "-", [a, b]:
            yield from linear_parts(factor, a, at, evaluator)
            yield from linear_parts(-factor, b, at, evaluator)
        case "*", [a, b]:
            known, rest = (b, a) if a.has_unknown else (a, b)
            yield from linear_parts(kept(factor * evaluator.value(known, at)), rest, at, evaluator)
        case "/", [a, b]:
            inverse = inverse_of(evaluator.value(b, at))
            yield from linear_parts(kept(factor * inverse), a, at, evaluator)
        case "total", [_, _, body]:
            for inner in evaluator.terms(tree, evaluator.limits(tree, at), at):
                yield from linear_parts(factor, body, inner, evaluator)
        case _:
            raise ArithmeticError("an expression that must be linear is not")
