"""The slack that a certificate's own functions leave in each inequality, for a picture."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from frlp_certify.core.certificate import Certificate
from frlp_models.algebra import constants
from frlp_models.algebra.forms import Form, Term
from frlp_models.base.budget import Budget
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.binding.floats import in_floats
from frlp_solvers.functions.slack_maps import SlackMaps, View, slack_maps
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.pictures import enclosed_slack_maps
from frlp_solvers.sampled.tables import exact_tables

_NOISE = 1e-8  # of an inequality's largest term


@dataclass(frozen=True)
class SampledSlack:
    constraint: Constraint
    maps: SlackMaps
    noise: float  # a slack below minus this is a failure


def views_of(points: View) -> list[View]:
    """The pictures that show a function of these points."""
    if len(points) <= 2:
        return [points]
    return list(combinations(points, 2) if len(points) <= 4 else pairwise(points))


def sampled_slacks(certificate: Certificate, budget: Budget) -> list[SampledSlack]:
    """For each written constraint but the equalities. Empty if the certificate has only weights."""
    if certificate.primal_bound is None:
        return []
    statement, found = certificate.restriction.lemma, []
    linear = {constraint.name: constraint for constraint in statement.constraints}
    written = derivation_of(certificate.statement).written.constraints
    with in_floats():
        for constraint in (c for c in written if c.relation != "==" and c.name in linear):
            if statement.encloses(constraint):
                found.append(_enclosed_slack(certificate, linear[constraint.name], budget))
                continue
            branches = statement.branches(linear[constraint.name])
            constraint = constraint.with_domains(dict(linear[constraint.name].domains))
            views = views_of(tuple(constraint.points))
            maps = slack_maps(branches, views, certificate.scalars, certificate.functions, budget)
            noise = _NOISE * float(_largest_term(certificate, branches))
            found.append(SampledSlack(constraint, maps, noise))
    return found


def _enclosed_slack(
    certificate: Certificate, constraint: Constraint, budget: Budget
) -> SampledSlack:
    statement = certificate.statement
    tables = exact_tables(statement, certificate.scalars, certificate.functions)
    evaluator = Evaluator(statement.parameters, tables, budget)
    maps = enclosed_slack_maps(constraint, views_of(tuple(constraint.points)), evaluator)
    largest = max(np.abs(v[np.isfinite(v)]).max(initial=0) for v in maps.views.values())
    return SampledSlack(constraint, maps, _NOISE * (float(largest) or 1))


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
