"""From a lemma as it was written to a linear lemma, by the reductions in `REDUCTIONS`.

A certificate holds the linear lemma, and shows the written one only if this module turns one into
the other. So the names and the order of what a reduction adds are a part of the file format.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.errors import InputError
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.envelopes import Envelope
from frlp_models.reductions.half_lines import check_sketch_holds
from frlp_models.reductions.minima import MinimumInIntegral
from frlp_models.reductions.ranges import Rounding, as_bounds, as_bounds_of_version_2
from frlp_models.reductions.rewriter import Reduction, Rewriter
from frlp_models.reductions.steps import Derivation, Step
from frlp_models.reductions.tangents import CurvedTerm
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma

REDUCTIONS: tuple[Reduction, ...] = CurvedTerm(), MinimumInIntegral(), Envelope()


def reduced(written: Lemma) -> LinearLemma:
    """The linear lemma with the same optimum. Raises `InputError` if no reduction leads to one."""
    linear, steps = _apply(written, as_bounds)
    linear = replace(linear, written=written if steps else None)
    checked_restriction(linear)
    return linear


def derivation_of(linear: LinearLemma) -> Derivation:
    """If `linear.written` does not reduce to it, then it stands as its own written lemma.

    The steps are made afresh, so that nobody is shown a lemma other than the one that was proved.
    """
    as_it_stands = Derivation(linear.as_lemma(), ())
    if linear.written is None:
        return as_it_stands
    for rounding in as_bounds, as_bounds_of_version_2:
        with suppress(InputError):
            again, steps = _apply(linear.written, rounding)
            if again == linear:
                return Derivation(linear.written, steps)
    return as_it_stands


def _apply(written: Lemma, rounding: Rounding) -> tuple[LinearLemma, tuple[Step, ...]]:
    """A term that no reduction accepts stays, for the linear lemma's check to refuse."""
    written.check()
    draft = Draft(written, rounding)
    constraints = [Rewriter(draft, REDUCTIONS, c).rewritten() for c in written.constraints]
    written_goal = written.goal(Fraction(0))
    goal = Rewriter(draft, REDUCTIONS, written_goal, is_objective=True).rewritten()
    pairs = zip((*written.constraints, written_goal), (*constraints, goal), strict=True)
    for before, after in pairs:
        if after != before:
            check_sketch_holds(written, before)
    for definition in draft.definitions:  # the list grows, as a definition may need reductions too
        constraints.append(Rewriter(draft, REDUCTIONS, definition).rewritten())
    unknowns = LinearLemma.declaring(draft.unknowns)
    linear = replace(unknowns, constraints=tuple(constraints), objective=goal.left)
    return linear, tuple(draft.steps)
