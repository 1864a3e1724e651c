"""From a lemma as it was written to a linear lemma, by the reductions in `REDUCTIONS`."""

from contextlib import suppress
from dataclasses import replace

from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.errors import InputError
from frlp_models.reductions.draft import Draft
from frlp_models.reductions.envelopes import InfimumOrSupremum
from frlp_models.reductions.minima import MinimumInIntegral
from frlp_models.reductions.ranges import Rounding, as_bounds, as_bounds_of_version_2
from frlp_models.reductions.rewriter import Reduction, Rewriter
from frlp_models.reductions.rules.rewriting import rewritten
from frlp_models.reductions.steps import Derivation
from frlp_models.reductions.tangents import CurvedTerm
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma

REDUCTIONS: tuple[Reduction, ...] = CurvedTerm(), MinimumInIntegral(), InfimumOrSupremum()
_OF_VERSION_2 = CurvedTerm(), MinimumInIntegral(), InfimumOrSupremum(takes_offsets=False)


def reduced(written: Lemma) -> LinearLemma:
    """The linear lemma with the same optimum. Raises `InputError` if no reduction leads to one."""
    linear = _apply(written, REDUCTIONS, as_bounds)
    checked_restriction(linear)
    return linear


def derivation_of(linear: LinearLemma) -> Derivation:
    """If its rewrites do not make it of `linear.written`, it stands as its own written lemma.

    They are applied afresh, so that nobody is shown a lemma other than the one that was proved.
    """
    if linear.written is not None:
        with suppress(InputError):
            again = rewritten(linear.written, linear.rewrites)
            if again.outcome() == linear:
                return Derivation(linear.written, tuple(again.steps))
    return Derivation(linear.as_lemma(), ())


def traced_to(linear: LinearLemma, written: Lemma) -> LinearLemma:
    """With the rewrites that make it of the written lemma, if the reductions choose just those.

    Certificates of versions 1 and 2 hold both lemmas, and no rewrites. So for their terms, the
    names, the numbers and the order of what a reduction adds must stay as they are.
    """
    written = replace(written, worst_case=linear.worst_case)
    for rounding in as_bounds, as_bounds_of_version_2:
        with suppress(InputError):
            if (again := _apply(written, _OF_VERSION_2, rounding)) == linear:
                return again
    return linear


def _apply(written: Lemma, reductions: tuple[Reduction, ...], rounding: Rounding) -> LinearLemma:
    """A term that no reduction accepts stays, for the linear lemma's check to refuse."""
    draft = Draft(written, rounding)
    for name in *(constraint.name for constraint in written.constraints), None:
        Rewriter(draft, reductions, name).rewrite()
    for name in draft.definitions:  # the list grows, as a definition may need reductions too
        Rewriter(draft, reductions, name).rewrite()
    return draft.rewriting.outcome()
