"""Finding a known formula in a statement, as the Coq export covers none."""

from fractions import Fraction

from frlp_models.algebra.minima import SlackReader
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def known_formula_in(statement: LinearLemma) -> str | None:
    """Where a valid statement has a known formula, in words, or None if it has none."""
    ranges = [ends for f in statement.functions for ends in (f.bounds, *f.slope)]
    ranges += [scalar.bounds for scalar in statement.scalars]
    if any(_is_formula(end, statement) for ends in ranges for end in ends if end is not None):
        return "a known formula in a bound"
    directions = {f.name: statement.directions(f) for f in statement.functions}
    goal = statement.goal(Fraction(0))
    for constraint in *statement.constraints, goal:
        if not _may_hold_formula(nodes.Sum(constraint.sides)):
            continue
        reader = SlackReader(statement.scope, directions, statement.conditions(constraint))
        in_where = any(_is_formula(side, statement) for pair in constraint.where for side in pair)
        if in_where or reader.needs_formulas(constraint.slack):
            place = "the objective" if constraint is goal else quoted(constraint.name)
            return f"a known formula in {place}"
    return None


def _is_formula(tree: Tree, statement: LinearLemma) -> bool:
    try:
        statement.scope.without_formulas().form(tree)
    except InputError:
        return True
    return False


def _may_hold_formula(tree: Tree) -> bool:
    """This spares most constraints a second multiplying out."""
    kinds = nodes.Quotient | nodes.Irrational | nodes.Extreme
    return trees.contains(tree, kinds)
