"""The optimum of an LP with indices in floating point. It proves nothing."""

from fractions import Fraction

from frlp_certify.indexed.certificate import Vector
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.statement.lemma import Lemma
from frlp_solvers.finite.floating import find_vertex
from frlp_solvers.finite.repair import Wanted
from frlp_solvers.indexed.arrays import GAIN, ArrayLP
from frlp_solvers.indexed.evidence import on_unknowns
from frlp_solvers.indexed.expansion import expanded
from frlp_solvers.indexed.quotients import solved_quotient
from frlp_solvers.indexed.rounding import NoSuchSide, roughly
from frlp_solvers.indexed.solving import Found


def floating_optimum(lemma: Lemma, budget: Budget) -> tuple[float, Vector]:
    """The objective, and the unknowns. Raises `Undecided` if the solver finds no optimum."""
    expansion = expanded(lemma, budget)
    lp, divisor = roughly(expansion.lp), expansion.divisor
    try:
        if divisor is None:
            found = _in_floats(lp, ("point",), budget)
        else:
            found = solved_quotient(lp, {divisor: 1}, ("point",), budget, _in_floats)
    except NoSuchSide as obstacle:
        raise Undecided(str(obstacle)) from None
    if found.point is None:
        cause = f"seems to be {found.verdict}" if found.verdict else "was not solved"
        raise Undecided(f"the LP {cause} in floating point: `frlp certify` settles it exactly")
    gain = lp.value_of(GAIN, found.point)
    if divisor is not None:
        gain /= lp.value_of(divisor, found.point)
    return float(lemma.sign * gain), on_unknowns(expansion, found.point)


def _in_floats(lp: ArrayLP, wanted: Wanted, budget: Budget) -> Found:
    status, _, optimum = find_vertex(lp.finite("", "maximize"), budget)
    if optimum is None or optimum.point is None:
        return Found(status if status in ("infeasible", "unbounded") else None)
    values = (optimum.point * optimum.floats.units).tolist()
    return Found(point={j: Fraction(value) for j, value in enumerate(values) if value})
