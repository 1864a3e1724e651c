"""The linear lemma at one value of the multiplier α, or in its limit at an open end.

Such a value is a *station*. Each slack is A + α·B, once it is multiplied by any divisor that holds
α. At a station it is that with α put in, and at ±∞ it is ±B. So between two stations, a slack is a
positive combination of its own at the two. A ceiling rests on that.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import holds, quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Station = Fraction | float  # the only floats are ±∞

_ZERO, _ONE = Fraction(0), Fraction(1)


def declared_range(lemma: LinearLemma, scalar: str) -> tuple[Station, Station]:
    """An irrational end is rounded outward."""
    (spec,) = (spec for spec in lemma.scalars if spec.name == scalar)
    lo, hi = lemma.range_forms(spec.bounds)
    return (
        -math.inf if lo is None else constants.enclose(lo)[0],
        math.inf if hi is None else constants.enclose(hi)[1],
    )


def against_claim(lemma: LinearLemma, claim: Fraction) -> LinearLemma:
    """With an objective that passes 0 just where the lemma's passes the claim."""
    if not (quotient := quotient_of(lemma)):
        return replace(lemma, objective=nodes.Difference(lemma.objective, claim))
    excess = nodes.Difference(quotient.dividend, nodes.Product(claim, quotient.divisor))
    positive = Constraint(denominator_name(lemma), quotient.divisor, ">=", _ZERO)
    return replace(lemma, constraints=(*lemma.constraints, positive), objective=excess)


def denominator_name(lemma: LinearLemma) -> str:
    """Of the constraint that a quotient adds."""
    return trees.fresh_name("the denominator is positive", lemma.constraint_names)


def at_station(lemma: LinearLemma, scalar: str, station: Station) -> LinearLemma:
    """For a ceiling. Raises `InputError` if a slack is not A + α·B."""
    for constraint in lemma.goal(_ZERO), *lemma.constraints:
        for node in trees.walk(constraint.slack):
            if isinstance(node, nodes.Extreme) and holds(node, scalar):
                with naming(f"in {quoted(constraint.name)}"):
                    raise _not_linear(node, scalar)
    return at_value(lemma, scalar, station)


def at_value(lemma: LinearLemma, scalar: str, station: Station) -> LinearLemma:
    """The lemma there, with an objective that keeps only its sign.

    It says nothing of other values, so a minimum may hold α. One that a cutoff adds often does.
    """

    def changed(constraint: Constraint) -> Constraint:
        if not holds(constraint.slack, scalar):
            return constraint
        with naming(f"in {quoted(constraint.name)}"):
            cleared = without_divisor(constraint, lemma, scalar)
            left, right = (put_in(side, scalar, station) for side in (cleared.left, cleared.right))
        return replace(cleared, left=left, right=right)

    constraints = tuple(map(changed, lemma.constraints))
    return replace(lemma, constraints=constraints, objective=changed(lemma.goal(_ZERO)).left)


def put_in(tree: Tree, scalar: str, station: Station) -> Tree:
    """A + α·B at a finite station, and ±B at ±∞. Raises `InputError` for any other tree."""
    factor, value = _ZERO, Fraction(1 if station > 0 else -1)
    if isinstance(station, Fraction):
        factor, value = _ONE, station
    itself = nodes.Scalar(scalar)
    return _distributed(tree, scalar, factor, lambda node: node == itself, lambda _: value)


def without_divisor(constraint: Constraint, lemma: LinearLemma, scalar: str) -> Constraint:
    """Both sides times the size of the divisor that holds the scalar, if there is one."""
    quotients = (node for node in trees.walk(constraint.slack) if isinstance(node, nodes.Quotient))
    divisor = next((q.divisor for q in quotients if holds(q.divisor, scalar)), None)
    if divisor is None:
        return constraint
    is_positive = _sign_of_divisor(divisor, lemma, scalar) > 0

    def signed(tree: Tree) -> Tree:
        return tree if is_positive else nodes.Negation(tree)

    def is_divided(node: Tree) -> bool:
        return isinstance(node, nodes.Quotient) and node.divisor == divisor

    def cleared(side: Tree) -> Tree:
        size = signed(divisor)
        return _distributed(side, scalar, size, is_divided, lambda q: signed(trees.children(q)[0]))

    return replace(constraint, left=cleared(constraint.left), right=cleared(constraint.right))


def _sign_of_divisor(divisor: Tree, lemma: LinearLemma, scalar: str) -> int:
    text, name = expression_text(divisor), symbol_text(scalar)
    if trees.free_points(divisor):
        raise NotLinear(f"the divisor {text} has both {name} and a point: divide by each in turn")
    at_ends = (put_in(divisor, scalar, end) for end in declared_range(lemma, scalar))
    signs = {constants.sign(lemma.scope.constant(end, "a divisor")) for end in at_ends} - {0}
    if signs not in ({1}, {-1}):
        raise NotLinear(
            f"the divisor {text} must keep one sign: give {name} bounds, such as (0, None)"
        )
    return 1 if signs == {1} else -1


def _distributed(
    tree: Tree,
    scalar: str,
    factor: Tree,
    is_special: Callable[[Tree], bool],
    instead: Callable[[Tree], Tree],
) -> Tree:
    """Each special node is replaced, and the rest gets the factor, which is ≥ 0.

    The tree, and each option of a minimum in it, must be linear in those nodes.
    """

    def has_special(node: Tree) -> bool:
        return any(map(is_special, trees.walk(node)))

    def in_each_part(node: Tree) -> Tree:
        return trees.with_children(node, tuple(map(within, trees.children(node))))

    def within(node: Tree) -> Tree:
        if not has_special(node):
            return node if factor == 1 else nodes.Product(factor, node)
        match node:
            case _ if is_special(node):
                return instead(node)
            case nodes.Sum() | nodes.Negation() | nodes.Difference():
                return in_each_part(node)
            case nodes.Minimum() | nodes.Maximum():
                return in_each_part(node)
            case nodes.Product(a, b) | nodes.Quotient(a, b) if not has_special(b):
                return type(node)(within(a), b)
            case nodes.Product(a, b) if not has_special(a):
                return nodes.Product(a, within(b))
            case nodes.Integral(_, lo, hi, body) if not has_special(nodes.Sum((lo, hi))):
                return replace(node, body=within(body))
        raise _not_linear(node, scalar)

    return within(tree)


def _not_linear(node: Tree, scalar: str) -> InputError:
    name = symbol_text(scalar)
    return NotLinear(
        f"{expression_text(node)} is not linear in {name}, which multiplies unknowns: "
        f"the constraint must be linear in {name}, once it is multiplied by its divisor"
    )
