"""Whether each min and max of unknowns is on the side on which an LP can hold it."""

from fractions import Fraction
from typing import TYPE_CHECKING

from frlp_models.algebra import constants
from frlp_models.algebra.expansion import Scope
from frlp_models.base.errors import InputError
from frlp_models.indexed.linearity import looks_like_an_lp
from frlp_models.indexed.unrolling import Unroller
from frlp_models.indexed.values import NotRational
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

if TYPE_CHECKING:
    from frlp_models.indexed.rows import Integers, Places


def is_indexed_lp(lemma: Lemma) -> bool:
    return looks_like_an_lp(lemma) and not _has_wrong_side(lemma)


def _has_wrong_side(lemma: Lemma) -> bool:
    """Of a linear lemma. In doubt it is false, and the fault is named when the rows are built."""
    sides = _Sides(lemma)
    try:
        return sides.in_objective() or any(map(sides.in_constraint, lemma.constraints))
    except InputError:
        return False


def _has_extreme(tree: Tree) -> bool:
    return any(isinstance(x, nodes.Extreme) and trees.has_unknown(x) for x in trees.walk(tree))


class _Sides:
    """Each method says whether it found a minimum that is kept small, or a maximum kept large."""

    def __init__(self, lemma: Lemma) -> None:
        self._lemma = lemma

    def in_constraint(self, constraint: Constraint) -> bool:
        if not _has_extreme(constraint.slack):
            return False
        from frlp_models.indexed.rows import rows_of

        rows = rows_of(constraint, self._lemma.parameters)
        slacks = [constraint.slack]
        if constraint.relation == "==":
            slacks.append(nodes.Negation(constraint.slack))
        return any(self._in_gain(slack, rows) for slack in slacks)

    def in_objective(self) -> bool:
        """The right side in a divisor depends on the sign of the optimum, so it is passed over."""
        lemma, quotient = self._lemma, quotient_of(self._lemma)
        aim = quotient.dividend if quotient else lemma.objective
        if not _has_extreme(aim):
            return False
        from frlp_models.indexed.rows import Places

        gain = aim if lemma.sign > 0 else nodes.Negation(aim)
        return self._in_gain(gain, Places.single(lemma.parameters))

    def _in_gain(self, tree: Tree, places: "Places") -> bool:
        """The tree is kept large."""
        return self._in(tree, places, places.signs(Fraction(1)))

    def _in(self, tree: Tree, places: "Places", signs: "Integers") -> bool:
        """The signs are those of the tree's factor at each place."""
        if not (places.count and _has_extreme(tree)):
            return False
        match tree:
            case nodes.Negation(a):
                return self._in(a, places, -signs)
            case nodes.Difference(a, b):
                return self._in(a, places, signs) or self._in(b, places, -signs)
            case nodes.Product(a, b) | nodes.Quotient(a, b):
                known, rest = (b, a) if trees.has_unknown(a) else (a, b)
                return self._in(rest, places, signs * self._signs(known, places))
            case nodes.Total():
                inner, owners = places.terms(tree)
                return self._in(tree.body, inner, signs[owners])
            case nodes.Minimum() if (signs < 0).any():
                return True
            case nodes.Maximum() if (signs > 0).any():
                return True
        return any(self._in(child, places, signs) for child in trees.children(tree))

    def _signs(self, known: Tree, places: "Places") -> "Integers":
        import numpy as np

        try:
            return places.signs(known)
        except NotRational:
            distinct, likeness = places.distinct(known)
        unroller, scope = Unroller(self._lemma), Scope(**vars(self._lemma.declarations))
        factors = (unroller.tree(known, distinct.at(k)) for k in range(distinct.count))
        signs = [constants.sign(scope.constant(factor, "a factor")) or 0 for factor in factors]
        return np.array(signs, np.int64)[likeness]
