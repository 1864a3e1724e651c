"""The hand-made grids of Appendix A of Fully Online Matching II. See docs/explanation/errata.md."""

from dataclasses import replace
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes

FORMULATIONS = ("printed", "paper")
RANKING, WATER_FILLING = "balanced-ranking", "eager-water-filling"
E1, E2 = "v arrives first", "u arrives first"
PAPER_N = {RANKING: 100, WATER_FILLING: 1000}

# By how much each inequality must hold at the knots, in units of 1/n².
_MARGINS = {"C1": "1/2", "C2": "1/4", "C3": "1/4", E1: "3/4", E2: "7/4"}
_STEEPEST = {"g": Fraction(1), "h": Fraction(2)}


def check_has_appendix(name: str, formulation: str) -> None:
    if name not in PAPER_N:
        raise InputError(
            f"the formulation {formulation!r} exists only for lemma-3.6 and lemma-4.4: use tight"
        )


def margin(constraint: str, n: int) -> Fraction:
    return Fraction(_MARGINS[constraint]) / n**2


def strengthened(statement: LinearLemma, n: int) -> LinearLemma:
    """The lemma with the appendix's slope bounds and margins."""
    functions = (
        replace(f, slope=((f.slope[0][0], _STEEPEST[f.name]),)) if f.name in _STEEPEST else f
        for f in statement.functions
    )
    constraints = (
        replace(c, right=nodes.Sum((c.right, margin(c.name, n)))) if c.points else c
        for c in statement.constraints
    )
    return replace(statement, functions=tuple(functions), constraints=tuple(constraints))
