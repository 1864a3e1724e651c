"""A *guard* is a term 0·f, which says that f must be defined.

The derivative of log(y − 2) is 1/(y − 2) + 0·log(y − 2), since 1/(y − 2) alone has a value where
the formula has none. A guard is left out of a statement wherever ranges show that it is idle.
"""

from dataclasses import replace
from fractions import Fraction

from frlp_models.general.values import Values
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ZERO = Fraction(0)
_TOTAL = (  # each is defined wherever its parts are
    Fraction | nodes.Named | nodes.Sum | nodes.Negation | nodes.Difference | nodes.Product
) | (nodes.Exp | nodes.Trigonometric | nodes.Extreme)


def guarded(result: Tree, formula: Tree) -> Tree:
    """The result, with a guard for each part of the formula that it lacks, and that needs one."""
    kept = set(trees.walk(result))
    guards = [nodes.Product(_ZERO, part) for part in dict.fromkeys(_lost(formula, kept))]
    terms = result.terms if isinstance(result, nodes.Sum) else (result,)
    return nodes.Sum((*terms, *guards)) if guards else result


def _lost(tree: Tree, kept: set[Tree]) -> list[Tree]:
    if tree in kept:
        return []
    if _is_total(tree):
        return [part for child in trees.children(tree) for part in _lost(child, kept)]
    is_harmless = all(_is_total(x) or isinstance(x, nodes.Integral) for x in trees.walk(tree))
    return [] if is_harmless else [tree]


def _is_total(node: Tree) -> bool:
    match node:
        case nodes.Quotient(_, Fraction() as divisor):
            return divisor != 0
        case nodes.Power(_, Fraction() as exponent):
            return exponent >= 0 and exponent.denominator == 1
    return isinstance(node, _TOTAL)


def without_idle_guards(lemma: Lemma) -> Lemma:
    """The same claim, for a lemma with no index."""

    def tidied(constraint: Constraint) -> Constraint:
        if not any(map(_is_guard, trees.walk(constraint.slack))):
            return constraint
        lemma.declarations.check(constraint.slack)
        values = Values.anywhere(LinearLemma.declaring(lemma), constraint)
        return constraint.with_sides(lambda side: _tidied(side, values))

    objective = tidied(lemma.goal(_ZERO)).left
    return replace(lemma, constraints=tuple(map(tidied, lemma.constraints)), objective=objective)


def _is_guard(term: Tree) -> bool:
    match term:
        case nodes.Product(Fraction() as multiple, part):
            return multiple == 0 and not _is_total(part)
    return False


def _tidied(tree: Tree, values: Values) -> Tree:
    inside = values.throughout(tree) if isinstance(tree, nodes.Binder) else values
    parts = tuple(_tidied(child, inside) for child in trees.children(tree))
    if isinstance(tree, nodes.Sum) and any(map(_is_guard, parts)):
        first, *later = parts
        left = [x for x in later if not (_is_guard(x) and is_shown_defined(x, values))]
        return nodes.Sum((first, *left)) if left else first
    match changed := trees.with_children(tree, parts):
        case nodes.Negation(nodes.Negation(operand)):
            return operand
    return changed


def is_shown_defined(tree: Tree, values: Values) -> bool:
    """True only if the ranges of its parts show that, at every place of these values."""
    inside = values.throughout(tree) if isinstance(tree, nodes.Binder) else values
    if not all(is_shown_defined(child, inside) for child in trees.children(tree)):
        return False
    match tree:
        case nodes.Point(name):
            return name in values.at
        case nodes.Quotient(_, divisor):
            return not values.range(divisor).holds_zero
        case nodes.Log(operand):
            return values.range(operand).lo > 0
        case nodes.Sqrt(operand):
            return values.range(operand).lo >= 0
        case nodes.Power(base, exponent) if not _is_total(tree):
            least = values.range(base).lo
            return least > 0 or (least == 0 and values.range(exponent).lo > 0)
        case nodes.Integral():
            return not trees.contains(tree, nodes.Infinity)
        case nodes.Call(name, arguments):
            domains = (values.scope.domain_along(name, axis) for axis in range(len(arguments)))
            return all(map(values.is_inside, arguments, domains))
    return _is_total(tree)
