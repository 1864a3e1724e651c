"""The inequalities that a search has rows for, and what it needs to know about each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.trees import depends_on
from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.branches import along_the_way, branches, with_slack
from frlp_solvers.sampled.circuit import Circuit
from frlp_solvers.sampled.evaluator import FLOORS, Evaluator
from frlp_solvers.sampled.linearity import is_affine
from frlp_solvers.sampled.scan import QUICK, Scan

_SAMPLES = 40
_STEADY = 0.01  # the least factor of the objective in a slack, as a part of the greatest
_LEAST_SHARE = 1e-3  # of a row's size, that the objective is taken to have
_NOISE = 1e-12  # of a row's size


class Role(Enum):
    INEQUALITY = auto()
    HALF_OF_AN_EQUALITY = auto()
    GUARD = auto()  # it keeps a term of a constraint defined


class _Part(NamedTuple):
    inequality: Constraint
    role: Role


@dataclass(frozen=True)
class Requirement:
    constraint: Constraint
    role: Role
    scan: Scan
    is_affine: bool
    size: float  # of a typical row. Tolerances are parts of it, so a row's scale does not matter
    is_mended: bool  # by giving up a little of the objective, everywhere
    may_break: bool  # by giving up a little of the objective, somewhere


def requirements_of(
    statement: LinearLemma, evaluator: Evaluator, x: Floats, is_local: bool = False
) -> list[Requirement]:
    """`x` is a solution of about the right size. A local search needs smooth inequalities."""
    unknowns = evaluator.unknowns
    parts = [
        part
        for constraint in statement.constraints
        for part in _parts(statement, constraint, evaluator, is_local)
        if depends_on(part.inequality.slack, unknowns)
    ]
    near, linearised = evaluator.at(x), evaluator.linearised(x, FLOORS[0])
    scans = [Scan(part.inequality, near, QUICK) for part in parts]
    samples = _sample_rows(parts, scans, linearised, x)
    # A local search may end far from x, where the other entries of a row are nothing like these.
    least_share = 0 if is_local else _LEAST_SHARE
    found = [
        _requirement(statement, *each, near, least_share)
        for each in zip(parts, scans, samples, strict=True)
    ]
    if any(requirement.may_break for requirement in found):
        return [replace(requirement, is_mended=False) for requirement in found]
    return found


def _sample_rows(
    parts: Sequence[_Part], scans: Sequence[Scan], linearised: Evaluator, x: Floats
) -> Iterator[sparse.csr_array]:
    """The gradient of each slack at some places."""
    slacks = [part.inequality.slack for part in parts]
    plain = [slack for slack, scan in zip(slacks, scans, strict=True) if not scan.region.points]
    of_plain, numbers = Circuit(plain, linearised).estimate(linearised, x), count()
    for slack, region in zip(slacks, (scan.region for scan in scans), strict=True):
        if region.points:
            # A factor of the objective is most likely to vanish at a corner.
            shares = np.random.default_rng(0).uniform(-0.5, 1.5, (len(region.points), _SAMPLES))
            rows = linearised.estimate(slack, region.places(region.nearest(shares))).gradient
        else:
            rows = of_plain.take(np.array([next(numbers)])).gradient
        assert rows is not None
        yield rows


def _requirement(
    statement: LinearLemma,
    part: _Part,
    scan: Scan,
    rows: sparse.csr_array,
    evaluator: Evaluator,
    least_share: float,
) -> Requirement:
    slack, objective = part.inequality.slack, statement.objective_name
    sizes = abs(rows).sum(axis=1)
    is_usable = np.isfinite(sizes)
    size = float(np.median(sizes[is_usable & (sizes > 0)])) if sizes[is_usable].any() else 1.0
    costs = (
        -statement.sign * rows[:, [evaluator.tables[objective].first_column]].toarray()[is_usable]
    )
    is_mended = costs.size > 0 and costs.min() > _STEADY * costs.max() > 0
    may_break = (costs < -_NOISE * size).any() or not is_affine(slack, {objective})
    if is_mended:
        size = max(float(costs.min()), least_share * size)
    is_straight = is_affine(slack, evaluator.unknowns)
    return Requirement(*part, scan, is_straight, size, bool(is_mended), bool(may_break))


def _parts(
    statement: LinearLemma, constraint: Constraint, evaluator: Evaluator, smooth: bool
) -> Iterator[_Part]:
    """An equality that multiplies out has none, as it has exact rows of its own."""
    if constraint.relation != "==":
        for branch in branches(constraint, evaluator) if smooth else [constraint]:
            yield _Part(branch, Role.INEQUALITY)
    elif statement.encloses(constraint):
        yield _Part(replace(constraint, relation=">="), Role.HALF_OF_AN_EQUALITY)
        yield _Part(replace(constraint, relation="<="), Role.HALF_OF_AN_EQUALITY)
    for guard in dict.fromkeys(_guards(constraint.slack, statement)):
        yield _Part(with_slack(constraint, guard), Role.GUARD)


def _guards(tree: Tree, statement: LinearLemma) -> Iterator[Tree]:
    """What must not be negative, for the tree to be defined."""
    if isinstance(tree, nodes.Binder):
        yield from _guards(nodes.Sum((tree.lo, tree.hi)), statement)
        for guard in _guards(tree.body, statement):
            yield along_the_way(replace(tree, body=guard), tree.variable)
    else:
        for child in trees.children(tree):
            yield from _guards(child, statement)
    match tree:
        case nodes.Power(_, Fraction(denominator=1)):
            pass
        case nodes.Sqrt(operand) | nodes.Log(operand) | nodes.Power(operand):
            yield operand
        case nodes.Infimum() | nodes.Supremum():
            yield nodes.Difference(tree.hi, tree.lo)
        case nodes.Call() | nodes.Derivative():
            (spec,) = (spec for spec in statement.functions if spec.name == tree.function)
            for argument, domain in zip(tree.arguments, spec.domain, strict=True):
                yield nodes.Difference(argument, domain.lo)
                yield nodes.Difference(domain.hi, argument)
