"""The inequalities that the LP has rows for, and what it needs to know about each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.trees import depends_on
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.linearity import is_affine
from frlp_solvers.sampled.scan import QUICK, Scan

_ZERO = Fraction(0)
_SAMPLES = 40
_STEADY = 0.01  # the least factor of the objective in a slack, as a part of the greatest
_LEAST_SHARE = 1e-3  # of a row's size, that the objective is taken to have
_FLOOR = 1e-2
_NOISE = 1e-12  # of a row's size


@dataclass(frozen=True)
class Requirement:
    """Its slack is concave in the unknowns."""

    constraint: Constraint
    scan: Scan
    is_affine: bool
    size: float  # of a typical row. Tolerances are parts of it, so a row's scale does not matter
    is_mended: bool  # by giving up a little of the objective, everywhere
    may_break: bool  # by giving up a little of the objective, somewhere


def requirements_of(statement: LinearLemma, evaluator: Evaluator, x: Floats) -> list[Requirement]:
    """`x` is a solution of about the right size."""
    unknowns = evaluator.unknowns
    found = [
        _requirement(statement, inequality, evaluator, x)
        for constraint in statement.constraints
        if depends_on(constraint.slack, unknowns)
        for inequality in _inequalities(statement, constraint, unknowns)
    ]
    if any(requirement.may_break for requirement in found):
        return [replace(requirement, is_mended=False) for requirement in found]
    return found


def _requirement(
    statement: LinearLemma, constraint: Constraint, evaluator: Evaluator, x: Floats
) -> Requirement:
    slack, objective = constraint.slack, statement.objective_name
    scan = Scan(constraint, evaluator.at(x), QUICK)
    # A factor of the objective is most likely to vanish at a corner.
    shares = np.random.default_rng(0).uniform(-0.5, 1.5, (len(scan.region.points), _SAMPLES))
    places = scan.region.places(scan.region.nearest(shares))
    rows = evaluator.linearised(x, _FLOOR).estimate(slack, places).gradient
    assert rows is not None
    sizes = abs(rows).sum(axis=1)
    is_usable = np.isfinite(sizes)
    size = float(np.median(sizes[is_usable & (sizes > 0)])) if sizes[is_usable].any() else 1.0
    costs = (
        -statement.sign * rows[:, [evaluator.tables[objective].first_column]].toarray()[is_usable]
    )
    is_mended = costs.size > 0 and costs.min() > _STEADY * costs.max() > 0
    may_break = (costs < -_NOISE * size).any() or not is_affine(slack, {objective})
    if is_mended:
        size = max(float(costs.min()), _LEAST_SHARE * size)
    is_straight = is_affine(slack, evaluator.unknowns)
    return Requirement(constraint, scan, is_straight, size, bool(is_mended), bool(may_break))


def _inequalities(
    statement: LinearLemma, constraint: Constraint, unknowns: frozenset[str]
) -> Iterator[Constraint]:
    """An equality that multiplies out has none, as it has exact rows of its own."""
    if constraint.relation != "==":
        yield constraint
    elif statement.encloses(constraint):
        yield from (replace(constraint, relation=relation) for relation in (">=", "<="))
    for operand in dict.fromkeys(_operands_with_a_sign(constraint.slack, unknowns)):
        yield replace(constraint, left=operand, relation=">=", right=_ZERO).with_domains({})


def _operands_with_a_sign(tree: Tree, unknowns: frozenset[str]) -> Iterator[Tree]:
    """Those of roots and logarithms of the unknowns, which must not be negative.

    A bound variable becomes a point, which says how far it has come from one limit to the other.
    """
    if isinstance(tree, nodes.Binder):
        way = nodes.Product(nodes.Point(tree.variable), nodes.Difference(tree.hi, tree.lo))
        for operand in _operands_with_a_sign(tree.body, unknowns):
            yield trees.with_points(operand, {tree.variable: nodes.Sum((tree.lo, way))})
        return
    for child in trees.children(tree):
        yield from _operands_with_a_sign(child, unknowns)
    match tree:
        case nodes.Power(_, Fraction(denominator=1)):
            pass
        case nodes.Sqrt(operand) | nodes.Log(operand) | nodes.Power(operand):
            if depends_on(operand, unknowns):
                yield operand
