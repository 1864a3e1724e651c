"""What holds the objective back: where each inequality is tight, and where the weights lie.

All of this is in floating point. It explains a proof, and is no part of one.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.result import Check
from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.lemmas import appendix
from frlp_models.lemmas.catalogue import borrows_name
from frlp_models.statement.statement import Constraint, Inequality, Statement
from frlp_models.syntax import nodes
from frlp_solvers.functions.best_claim import holds_back
from frlp_solvers.functions.slack_maps import SlackMaps, View, slack_maps
from frlp_solvers.functions.tight import float_range

# As parts of an inequality's largest term.
_LOSS = 0.25  # over n²: how far a chord strays from a curve whose second derivative is 2
_FINEST, _COARSEST = 1e-6, 1e-3
_NOISE = 1e-8


@dataclass(frozen=True)
class Tightness:
    constraint: Constraint
    maps: SlackMaps
    least: float
    tolerance: float  # a slack up to this is tight
    noise: float  # a slack below minus this is a failure

    @property
    def binds(self) -> bool:
        return self.least <= self.tolerance

    def span(self, point: str) -> tuple[float, float]:
        """The least and the greatest value of a point at which the inequality is tight."""
        places = [
            self.maps.centres[np.nonzero(values <= self.tolerance)[view.index(point)]]
            for view, values in self.maps.views.items()
            if point in view
        ]
        found = np.concatenate(places)
        return (found.min(), found.max()) if len(found) else (np.nan, np.nan)


@dataclass(frozen=True)
class Mass:
    """A constraint's dual weights, by the values of its points. The objective's weight is 1."""

    constraint: Constraint
    weights: dict[tuple[float, ...], float]

    @property
    def total(self) -> float:
        return sum(self.weights.values())

    def seen_from(self, view: View) -> dict[tuple[float, ...], float]:
        axes = list(map(self.constraint.points.index, view))
        sums: dict[tuple[float, ...], float] = defaultdict(float)
        for place, weight in self.weights.items():
            sums[tuple(place[axis] for axis in axes)] += weight
        return sums


def views_of(constraint: Constraint) -> list[View]:
    points = constraint.points
    if len(points) <= 2:
        return [tuple(points)]
    return list(combinations(points, 2) if len(points) <= 4 else pairwise(points))


def tightness(
    certificate: Certificate, budget: Budget, checks: Sequence[Check] = ()
) -> list[Tightness]:
    """For each constraint but the equalities. Empty if the certificate has only weights."""
    if certificate.primal_bound is None:
        return []
    statement, scalars, functions = (
        certificate.statement,
        certificate.scalars,
        certificate.functions,
    )
    cells = max((len(f.knots) - 1 for f in functions.values()), default=np.inf)
    precision = min(max(_LOSS / cells**2, _FINEST), _COARSEST)
    sampled = []
    with _in_floats():
        for constraint in (c for c in statement.constraints if c.relation != "=="):
            branches = statement.branches(constraint)
            maps = slack_maps(branches, views_of(constraint), scalars, functions, budget)
            # The checker may have met a dip that falls between the samples.
            met = (c.slack for c in checks if c.name == constraint.name and c.slack is not None)
            least = min([maps.least, *map(float, met)])
            sampled.append((branches, maps, least, _objective_rate(statement, branches)))
        # A claim that is weaker than it could be lifts every slack that the objective is in.
        limits = [least / rate for _, _, least, rate in sampled if rate]
        surplus = max(min([*limits, _room_in_bounds(certificate)]), 0)
        result = []
        for branches, maps, least, rate in sampled:
            constraint, size = branches[0].constraint, _largest_term(certificate, branches)
            spare = max(rate and rate * surplus, _margin(certificate, constraint))
            result.append(
                Tightness(constraint, maps, least, spare + size * precision, size * _NOISE)
            )
    return result


def masses(certificate: Certificate, budget: Budget) -> list[Mass]:
    """For each constraint that the ceiling gives weight to. A cell stands at its middle."""
    if (ceiling := certificate.ceiling) is None:
        return []
    unit = sum(row.weight for g in ceiling.groups if g.constraint is None for row in g.rows) or 1
    knots = list(map(float, ceiling.knots))
    found = {c.name: Mass(c, defaultdict(float)) for c in certificate.statement.constraints}
    with _in_floats():
        for group in ceiling.groups:
            if not isinstance(group.constraint, Constraint):
                continue
            arguments = [Argument(p).substituted(group.changes) for p in group.constraint.points]
            for row in (row for row in group.rows if row.weight):
                budget.check()
                middles = ((knots[s.ends[0]] + knots[s.ends[1]]) / 2 for s in group.sites_of(row))
                at = dict(zip(group.points, middles, strict=True))
                # A point that this branch lacks may be anywhere.
                place = tuple(a.offset + a.sign * at.get(a.point, 0.5) for a in arguments)
                found[group.constraint.name].weights[place] += float(row.weight / unit)
    return [mass for mass in found.values() if mass.weights]


@contextmanager
def _in_floats() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="ignore"):
            yield
    except (OverflowError, FloatingPointError):
        raise InputError("its numbers are too large for floating point") from None


def _objective_rate(statement: Statement, branches: list[Inequality]) -> float:
    """How fast the slack falls as the objective, if that is a scalar, gets better."""
    if not isinstance(statement.objective, nodes.Scalar):
        return 0
    unknown = Unknown(statement.objective.name)
    factors = (b.form.factor_of(unknown) for b in branches if holds_back(statement, b))
    return max((abs(constants.approximate(factor)) for factor in factors), default=0)


def _room_in_bounds(certificate: Certificate) -> float:
    """How much better the objective could be before it met a bound of its own."""
    statement = certificate.statement
    for scalar in statement.scalars:
        if statement.objective == nodes.Scalar(scalar.name):
            end = float_range(statement, scalar.bounds)[statement.sign > 0]
            return statement.sign * (end - float(certificate.scalars[scalar.name]))
    return 0


def _margin(certificate: Certificate, constraint: Constraint) -> float:
    """What the appendix's route holds back. Its claim to be that route may be unverified."""
    model, statement = certificate.model, certificate.statement
    is_lemma = model in appendix.PAPER_N and not borrows_name(model, statement)
    if not (certificate.appendix_lp and constraint.points and is_lemma):
        return 0
    return float(appendix.margin(constraint.name, max(certificate.appendix_lp.n, 1)))


def _largest_term(certificate: Certificate, branches: list[Inequality]) -> float:
    """Of those with an unknown: the others are not what the solver got slightly wrong."""
    sizes = {name: abs(float(value)) for name, value in certificate.scalars.items()}
    for name, function in certificate.functions.items():
        sizes[name] = np.abs(np.array(function.values, float)).max()
    terms = (
        abs(constants.approximate(Form([(Term(irrational=term.irrational), coefficient)])))
        * sizes[term.unknown.name]
        for branch in branches
        for term, coefficient in branch.form
        if term.unknown
    )
    return max(terms, default=0) or 1
