"""From a lemma as it was written to a linear lemma, by the reductions in `REDUCTIONS`."""

from contextlib import suppress
from dataclasses import replace

from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.reductions.draft import Draft, Style
from frlp_models.reductions.envelopes import InfimumOrSupremum
from frlp_models.reductions.minima import MinimumInIntegral
from frlp_models.reductions.ranges import as_bounds, as_bounds_of_version_2
from frlp_models.reductions.rewriter import Reduction, Rewriter
from frlp_models.reductions.rules.rewriting import rewritten
from frlp_models.reductions.steps import Derivation
from frlp_models.reductions.tangents import CurvedTerm
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma

REDUCTIONS: tuple[Reduction, ...] = CurvedTerm(), MinimumInIntegral(), InfimumOrSupremum()
_OF_VERSION_2 = CurvedTerm(), MinimumInIntegral(), InfimumOrSupremum(takes_offsets=False)
# For tasks that need an LP. For functions alone, the general enclosure loses less on these curves.
WITH_EVERY_CURVE = CurvedTerm(takes_every_curve=True), *REDUCTIONS[1:]
_STYLE = Style(as_bounds, leaves_room=True)


def reduced(written: Lemma, reductions: tuple[Reduction, ...] = REDUCTIONS) -> LinearLemma:
    """The linear lemma with the same optimum. Raises `InputError` if no reduction leads to one."""
    draft = _drafted(written, reductions, _STYLE)
    linear = draft.rewriting.outcome()
    checked_restriction(linear)
    if draft.missing_bounds:
        raise NotLinear(f"{draft.missing_bounds[0]}; declared bounds are all that is missing")
    return linear


def reduced_in_part(written: Lemma) -> Lemma:
    """What is left of a lemma once every reduction has had its turn. It is only for naming that."""
    draft = _drafted(written, WITH_EVERY_CURVE, _STYLE)
    return draft.rewriting.outcome().as_lemma()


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
            draft = _drafted(written, _OF_VERSION_2, Style(rounding, leaves_room=False))
            if (again := draft.rewriting.outcome()) == linear:
                return again
    return linear


def _drafted(written: Lemma, reductions: tuple[Reduction, ...], style: Style) -> Draft:
    """A term that no reduction accepts stays, for the linear lemma's check to refuse."""
    draft = Draft(written, style, lambda term: any(r.accepts(term) for r in reductions))
    for name in *(constraint.name for constraint in written.constraints), None:
        Rewriter(draft, reductions, name).rewrite()
    for name in draft.definitions:  # the list grows, as a definition may need reductions too
        Rewriter(draft, reductions, name).rewrite()
    return draft
