import json
from fractions import Fraction
from typing import NamedTuple

from frlp_certify import standalone
from frlp_certify.ceiling.check import check_ceiling, proved_bound
from frlp_certify.ceiling.weights import weights_from_json, weights_to_json
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET
from frlp_certify.standalone.ceilings.weighted_sums import weighted_sum
from frlp_certify.standalone.ceilings.weights import read_ceiling
from frlp_certify.standalone.statement.reading import read_statement, ready_to_expand
from frlp_models.base.budget import Budget
from frlp_models.lemmas.catalogue import built_in
from frlp_models.statement.as_json import statement_to_json
from frlp_models.statement.subject import Subject
from frlp_solvers.ceiling.search import CeilingSearch
from frlp_solvers.sides import Sides


def lemma(name):
    return built_in(name).model()._statement()


def group(constraint, rows, points=(), choices=(), changes=None, degrees=None):
    return {
        "constraint": constraint,
        "choices": list(choices),
        "set": changes or {},
        "points": list(points),
        "rows": [[*sites, str(weight)] for *sites, weight in rows],
        **({"degrees": list(degrees)} if degrees else {}),
    }


def ceiling(knots, *groups):
    """With weight 1 on the goal."""
    return {"knots": [str(k) for k in knots], "groups": [*groups, group(None, [[1]])]}


class Found(NamedTuple):
    bound: Fraction
    content: dict


def find_ceiling(statement, grid, budget):
    subject = Subject("test", statement)
    if grid:
        search = CeilingSearch(subject, budget)
        found = search.proof(grid, search.proposal(grid, budget), budget)
    else:
        found = Sides(subject, "tight", {}, None).by_weights(None, budget)
    return Found(found.value, weights_to_json(found.certificate.ceiling))


def bound_of(statement, content):
    return proved_bound(statement, weights_from_json(statement, content, Budget()), Budget())


def check(statement, content, claim):
    weights = weights_from_json(statement, content, Budget())
    (result,) = check_ceiling(statement, weights, Fraction(claim), Budget())
    return result


def certificate_of(statement, content, claim):
    sides = ("upper", "lower")[:: statement.sign]
    return {
        "format": "frlp-certificate",
        "version": 3,
        "kind": "lemma",
        "model": "test",
        "statement": statement_to_json(statement),
        "claim": dict(zip(sides, (str(claim), None), strict=True)),
        "ceiling": content,
    }


def standalone_accepts(statement, content, claim, folder):
    path = folder / "ceiling.json"
    path.write_text(json.dumps(certificate_of(statement, content, claim)))
    return standalone.main([str(path)]) == 0


def standalone_bound(statement, content):
    """What `bound_of` gives, from the other checker."""
    BUDGET.restart(DEFAULT_BUDGET)
    theirs = ready_to_expand(read_statement(statement_to_json(statement)))
    bound = weighted_sum(read_ceiling(content, theirs)).bound(theirs)
    return bound and statement.sign * bound
