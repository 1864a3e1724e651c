"""One linear lemma that stands for a lemma with a multiplier or a quotient, near a solution."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_certify.verification import Bound, check_primal
from frlp_models.algebra import constants
from frlp_models.approximations.scalar import FixedScalar
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.names import symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import has_levels, lone_scalar, multiplier_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import nodes
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.scalar.functions import FreeScalarSearch, LevelSearch, at_level
from frlp_solvers.scalar.levels import Levels
from frlp_solvers.scalar.margins import short
from frlp_solvers.short.witness import short_claim, short_witness

_BESIDE = Fraction(1, 10**6)  # of the scalar's size


class Linearised(NamedTuple):
    lemma: LinearLemma
    other_halves: Mapping[str, str] = {}  # as in `WithMargin`
    notes: tuple[str, ...] = ()


def at_optimum(subject: Subject, grid: Grid, budget: Budget) -> Linearised:
    """On this grid it has the lemma's optimum, and its dual weights say what that depends on."""
    lemma = subject.statement
    if has_levels(lemma):
        return Linearised(*LevelSearch(subject, {}).tangent_at_optimum(grid, budget))
    if not (name := multiplier_of(lemma)):
        return Linearised(lemma)
    search = FreeScalarSearch(subject, name, {}, None)
    optimum = search.sampled_optimum(grid, budget)
    value = short(float(optimum.values(name)) * float(search.units.of_unknown(name)))
    if lone_scalar(lemma.objective) == name:
        return _through_the_multiplier(subject, name, value, grid, budget)
    fixed = at_optimum(subject.restricted(FixedScalar(name, value)), grid, budget)
    note = f"The weights hold {symbol_text(name)} fixed at its best value, {float(value):.6g}."
    return fixed._replace(notes=(note,))


def _through_the_multiplier(
    subject: Subject, name: str, value: Fraction, grid: Grid, budget: Budget
) -> Linearised:
    """For an objective such as 1/α, which the constraints hold back only by way of α."""
    lemma = subject.statement

    def objective_at(alpha: Fraction) -> Fraction:
        fixed = FixedScalar(name, alpha).restriction(lemma).lemma
        return constants.enclose(lemma.scope.constant(fixed.objective, "the objective"))[0]

    step = _BESIDE * (abs(value) or 1)
    slope = (objective_at(value + step) - objective_at(value)) / step
    scalar = nodes.Scalar(name)
    for_alpha = replace(
        lemma, objective=scalar, sense="maximize" if lemma.sign * slope > 0 else "minimize"
    )
    tangent = at_optimum(Subject(subject.name, for_alpha), grid, budget)
    rise = nodes.Product(short(float(slope)), nodes.Difference(scalar, value))
    line = nodes.Sum((short(float(objective_at(value))), rise))
    return tangent._replace(lemma=replace(tangent.lemma, objective=line, sense=lemma.sense))


def any_short_witness(
    subject: Subject, given: Given, ratio: Fraction, usual: Bound, grid: Grid | None, budget: Budget
) -> Bound:
    """As `short_witness`. A free multiplier keeps its value in the usual proof."""
    lemma = subject.statement
    if not has_levels(lemma) and (name := multiplier_of(lemma)):
        fixed = subject.restricted(FixedScalar(name, usual.certificate.scalars[name]))
        return any_short_witness(fixed, given, ratio, usual, grid, budget)
    if not has_levels(lemma):
        return short_witness(subject, given, ratio, grid, budget)
    levels, value = Levels.of(lemma), short_claim(ratio, lemma.sign)
    tangent = Subject(subject.name, levels.tangent(value, levels.new_root()).lemma)
    found = short_witness(tangent, given, value, grid, budget).certificate
    if at_value := levels.fixed_in(subject, value):
        side = check_primal(at_level(at_value, levels.name, value, found), budget)
        if isinstance(side, Bound):
            return side
    raise Undecided("the one that was found makes a divisor zero; ask for a little less")
