"""The places that a general lemma singles out, at which its best functions may bend or jump."""

from collections.abc import Iterator
from fractions import Fraction

from frlp_models.approximations.irrational.places import places_in
from frlp_models.functions.grid import Grid
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.functions.equality_rows import knots_to_follow
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.problem import only_equalities

_FEW_KNOTS = 12  # so few of a given function are its corners. More only follow a curve
_LARGEST_DENOMINATOR = 10**6


def natural_knots(statement: LinearLemma, given: Given) -> Grid:
    """With their mirror images."""
    knots = knots_to_follow(only_equalities(statement), given)
    knots.update(*(f.knots for f in given.values() if len(f.knots) <= _FEW_KNOTS))
    evaluator = Evaluator(statement.parameters, {})
    constants = {place for c in statement.constraints for place in _constants(c)}
    places = [float(evaluator.values(place)[0]) for place in constants]
    for spec in (spec for spec in statement.functions if spec.name not in given):
        for lo, hi in (axis.float_ends for axis in statement.axes(spec)):
            inside = ((place - lo) / (hi - lo) for place in places if lo < place < hi)
            knots.update(Fraction(x).limit_denominator(_LARGEST_DENOMINATOR) for x in inside)
    return Grid.through(knots).symmetric


def _constants(constraint: Constraint) -> Iterator[Tree]:
    """Those of `where`, of limits and of arguments."""
    places = places_in(constraint)
    return (place for place in places if not trees.contains(place, nodes.Point | nodes.Unknown))
