"""An inequality with a minimum on its larger side, as one inequality for each option.

A solution tends to lie where two options cross, and a method that follows gradients stalls there.
"""

from dataclasses import replace
from fractions import Fraction

from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.linearity import terms_of

_MOST_CHOICES = 64  # in several minima together. A single one may have any number
_MOST_POINTS = 3  # with those that stand for the variables of infima


def branches(constraint: Constraint, evaluator: Evaluator, so_far: int = 1) -> list[Constraint]:
    """It holds just if all of these do. It is one of `so_far` branches itself."""
    if not trees.contains(constraint.slack, nodes.Extreme | nodes.Infimum | nodes.Supremum):
        return [constraint]
    terms = list(terms_of(constraint.slack, evaluator.unknowns))
    for index, (factor, term) in enumerate(terms):
        options = _options(term, _sign(factor, evaluator), constraint)
        if not options or (so_far > 1 and so_far * len(options) > _MOST_CHOICES):
            continue
        others = [nodes.Product(*other) for other in (*terms[:index], *terms[index + 1 :])]
        slacks = [nodes.Sum((*others, nodes.Product(factor, option))) for option in options]
        return [
            branch
            for slack in slacks
            for branch in branches(with_slack(constraint, slack), evaluator, so_far * len(slacks))
        ]
    return [constraint]


def with_slack(constraint: Constraint, slack: Tree) -> Constraint:
    """It is claimed at the same places. A new point ranges from 0 to 1."""
    return replace(constraint, left=slack, relation=">=", right=Fraction(0)).with_domains({})


def along_the_way(binder: nodes.Binder, point: str) -> Tree:
    """Its body, where the point says how far its variable has come from one limit to the other."""
    way = nodes.Product(nodes.Point(point), nodes.Difference(binder.hi, binder.lo))
    return trees.with_points(binder.body, {binder.variable: nodes.Sum((binder.lo, way))})


def _options(term: Tree, sign: float, constraint: Constraint) -> tuple[Tree, ...]:
    """Those of a term that lowers the slack as far as it can. Any other has none."""
    match term:
        case nodes.Minimum() if sign > 0:
            return term.options
        case nodes.Maximum() if sign < 0:
            return term.options
        case nodes.Infimum() | nodes.Supremum() if len(constraint.points) < _MOST_POINTS:
            if sign > 0 if isinstance(term, nodes.Infimum) else sign < 0:
                taken = {*constraint.points, *trees.variables(constraint.slack)}
                return (along_the_way(term, trees.fresh_name(term.variable, taken)),)
    return ()


def _sign(factor: Tree, evaluator: Evaluator) -> float:
    """0 if it has a point, and so may have either."""
    return 0 if trees.free_points(factor) else float(evaluator.values(factor)[0])
