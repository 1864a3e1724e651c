"""All the rows of a family that has an endless index, as finitely many cones."""

from collections import deque
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from frlp_certify.indexed.endless.forms import Form
from frlp_certify.indexed.endless.reading import Reader
from frlp_certify.indexed.endless.scopes import Scope, SplitCone
from frlp_certify.indexed.endless.signs import shortfalls, too_many_cones
from frlp_certify.indexed.families import Family, at_text
from frlp_certify.indexed.numbers import Doubt, Flaw
from frlp_certify.indexed.values import Evaluator, Place, counted
from frlp_models.base import limits
from frlp_models.base.exact import quoted
from frlp_models.indexed.endless import cases_of
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax.nodes import Tree


class Region(NamedTuple):
    """A cone of rows that meet the conditions."""

    cone: Scope
    case: Tree  # of the slack
    # It has the sign of that case. It is None for a single row, or if it could not be read.
    form: Form | None = None
    fault: Flaw | Doubt | None = None


def rows_left_open(constraint: Constraint, point: Evaluator) -> Iterator[Place]:
    """All other rows hold at the point, unless `Doubt` is raised, which may follow a row.

    The first row is among them, so there are none only if the family has none.
    """
    for position, (cone, _, form, fault) in enumerate(regions(constraint, point, Reader(point))):
        if form is None or position == 0:
            yield cone.apex
        if fault:
            raise Doubt(f"beyond the row{at_text(cone.apex)}, {fault}")
        if form is None:
            continue
        for side in (form, -form) if constraint.relation == "==" else (form,):
            for shortfall in shortfalls(side, point.budget):
                yield (apex := cone.moved(shortfall.move).apex)
                raise Doubt(f"its closed form is not shown to be >= 0{at_text(apex)}")


def regions(constraint: Constraint, known: Evaluator, reader: Reader) -> Iterator[Region]:
    """For each case of the slack, they hold each row once."""
    cases = list(islice(cases_of(constraint.slack), limits.ENDLESS_CASES + 1))
    if len(cases) > limits.ENDLESS_CASES:
        raise Doubt(f"its minima and maxima have more than {limits.ENDLESS_CASES} cases")
    for case in cases:
        for first in _first_cones(constraint, known):
            yield from _regions_in(first, constraint, case, reader)


def _first_cones(constraint: Constraint, known: Evaluator) -> Iterator[Scope]:
    family, domains = Family(constraint, known), dict(constraint.domains)
    spans = dict(zip(family.indices, family.ranges, strict=True))
    starts = {name: span[:1] if domains[name].is_endless else span for name, span in spans.items()}
    if not counted(starts.values(), quoted(constraint.name), "values of its finite indices"):
        return
    endless = [name for name in starts if domains[name].is_endless]
    for values in product(*starts.values()):
        yield Scope.cone(dict(zip(starts, values, strict=True)), endless)


def _regions_in(
    first: Scope, constraint: Constraint, case: Tree, reader: Reader
) -> Iterator[Region]:
    pending, count = deque([first]), 0
    while pending:
        reader.evaluator.budget.check()
        cone = pending.popleft()
        try:
            if _meets_conditions(constraint, cone, reader):
                yield _region(cone, case, reader)
        except SplitCone as question:
            pieces = [cone.moved(move) for move in question.split.pieces()]
            pending += pieces
            if (count := count + len(pieces)) > limits.CONES:
                raise too_many_cones() from None


def _region(cone: Scope, case: Tree, reader: Reader) -> Region:
    try:
        return Region(cone, case, None if cone.is_one_row else reader.read(case, cone).above)
    except (Flaw, Doubt) as fault:
        return Region(cone, case, fault=fault)


def _meets_conditions(constraint: Constraint, cone: Scope, reader: Reader) -> bool:
    def is_at_most(a: Tree, b: Tree) -> bool:
        return cone.holds(reader.read(b, cone).plus(reader.read(a, cone).negated()).above)

    try:
        # Each is asked, even after one has failed, as each must be defined everywhere.
        answers = [is_at_most(a, b) for a, b in constraint.where]
        answers += [not is_at_most(b, a) for a, b in constraint.strictly]
        answers += [not (is_at_most(a, b) and is_at_most(b, a)) for a, b in constraint.unequal]
    except Flaw as flaw:
        raise Doubt(f"in a condition{at_text(cone.apex)}, {flaw}") from None
    return all(answers)
