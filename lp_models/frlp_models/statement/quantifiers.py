"""The words after an inequality: "for all p, q with p ≤ q", or "for all integers 1 ≤ j < i ≤ k"."""

from itertools import groupby, pairwise, permutations
from typing import NamedTuple

from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import Notation

_LONGEST_CHAIN = 4  # of indices


class _Condition(NamedTuple):
    left: Tree
    relation: str
    right: Tree


def quantifier(constraint: Constraint, notation: Notation, with_domains: bool) -> str:
    """It is empty for a constraint with no point and no condition."""
    conditions, text = _conditions(constraint), ""
    if chain := _chain(constraint, conditions):
        conditions = [condition for condition in conditions if condition not in chain]
        text = notation.gap + notation.words("for all integers ")
        text += _chain_text(constraint, chain, notation)
    elif constraint.points:
        text = notation.gap + notation.words("for all ")
        text += _points_text(constraint, notation, with_domains)
    if conditions:
        show = notation.expression
        listed = (notation.related(show(a), relation, show(b)) for a, relation, b in conditions)
        text += notation.words(" with ") + notation.comma.join(listed)
    return text


def _conditions(constraint: Constraint) -> list[_Condition]:
    """Between indices, a ≤ b and b ≤ a are shown as one equation."""
    found: list[_Condition] = []
    for a, b in constraint.where:
        if (b, a) in constraint.where and constraint.ranges and constraint.is_on_indices((a, b)):
            if _Condition(b, "==", a) not in found:
                found.append(_Condition(a, "==", b))
        elif (a, b) not in constraint.strictly:
            found.append(_Condition(a, "<=", b))
    found += [_Condition(a, "<", b) for a, b in constraint.strictly]
    return found + [_Condition(a, "!=", b) for a, b in constraint.unequal]


def _chain(constraint: Constraint, conditions: list[_Condition]) -> list[_Condition]:
    """Conditions that put all its indices in a line, if these share one finite range."""
    ranges = set(constraint.ranges.values())
    if constraint.real_points or len(ranges) != 1 or len(constraint.ranges) > _LONGEST_CHAIN:
        return []
    if ranges.pop().is_endless:
        return []
    links = {(c.left, c.right): c for c in conditions if c.relation in ("<", "<=")}
    for order in permutations(map(nodes.Point, constraint.ranges)):
        if all(pair in links for pair in pairwise(order)):
            return [links[pair] for pair in pairwise(order)]
    return []


def _chain_text(constraint: Constraint, chain: list[_Condition], notation: Notation) -> str:
    show, (shared,) = notation.expression, set(constraint.ranges.values())
    text = show(chain[0].left)
    for link in chain:
        text = notation.related(text, link.relation, show(link.right))
    return notation.between(show(shared.lo), text, show(shared.hi))


def _points_text(constraint: Constraint, notation: Notation, with_domains: bool) -> str:
    if not with_domains:
        return notation.comma.join(map(notation.name, constraint.points))
    parts = []
    for domain, points in groupby(constraint.points, constraint.domain_of):
        names = list(map(notation.name, points))
        groups = [notation.comma.join(names)] if domain.is_range else names
        parts += [group + notation.element_of + notation.domain(domain) for group in groups]
    return notation.comma.join(parts)
