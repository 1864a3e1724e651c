"""The answer to what was asked: one side of an optimum, both, or both within a gap."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from frlp_certify.ceiling.scope import why_none_for_stated
from frlp_certify.core.failure import Failure
from frlp_certify.core.result import Check, Result
from frlp_certify.verification import Bound, Bracket, confirm_readable
from frlp_models.approximations.half_lines.cutoff import is_endless
from frlp_models.approximations.kinds import typical
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, rough
from frlp_models.base.names import has_given_formula
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.bound_text import at_n, bound_text, unknowns_word
from frlp_models.statement.subject import Subject
from frlp_solvers.approximating import ForFunctions, Tables
from frlp_solvers.bound_search import BoundSearch, Evidence, Side
from frlp_solvers.knots.loop import still_gains


class Sides:
    """Wherever a grid is None, the knots are placed.

    `aim` is what a search must prove, if that is a little past the ratio.
    """

    def __init__(
        self,
        subject: Subject,
        formulation: str,
        given: Tables,
        ratio: Fraction | None,
        aim: Fraction | None = None,
    ) -> None:
        self.subject, self.given, self._ratio = subject, given, ratio
        self._formulation = formulation
        aim = ratio if aim is None else aim
        self._search = BoundSearch(subject, formulation, given, ratio, aim)
        self.notes: tuple[str, ...] = ()  # about the bounds that were found

    def by_functions(self, grid: Grid | None, budget: Budget) -> Side:
        self._seek({Evidence.FUNCTIONS: grid}, budget)
        return self._search.side(Evidence.FUNCTIONS, budget)

    def by_weights(self, grid: Grid | None, budget: Budget) -> Side:
        self._seek({Evidence.WEIGHTS: grid}, budget)
        return self._search.side(Evidence.WEIGHTS, budget)

    def theorem(self, grid: Grid | None, budget: Budget) -> Result:
        """The side that the model is about. If a ratio is beyond it, the other may exclude that."""
        search = self._search
        self._seek({search.theorem: grid}, budget)
        has_given = self.given or self.subject.given_scalars
        if search.is_aim_out_of_reach and self._has_two_sides and not has_given:
            self._seek({search.other: None}, budget)
        found = {
            search.theorem: search.side(search.theorem, budget),
            search.other: search.best(search.other),
        }
        return self.answer(found[Evidence.FUNCTIONS], found[Evidence.WEIGHTS])

    def bracket(self, grid: Grid | None, ceiling_grid: Grid | None, budget: Budget) -> Result:
        return self.answer(*self._both(grid, ceiling_grid, budget))

    def narrowed(self, gap: Fraction, start: Grid | None, budget: Budget) -> Result:
        """Refine both sides until they are within the gap, keeping the best of each."""
        from frlp_solvers.knots.allowances import first_grid_for_a_gap

        search = self._search
        if not is_endless(self.subject.statement):  # there, each side's cutoff has its own grid
            start = start or first_grid_for_a_gap(typical(self.subject))
        primal, dual = self._both(start, start, budget, gap)
        if search.width is None or search.width <= gap:
            return self.answer(primal, dual)
        cells = max(refinement.cells for refinement in search.refinements.values())
        cause = f"refining stopped helping{at_n(self.subject.statement, cells)}"
        if search.was_cut_short:
            cause = "the run was interrupted" if budget.was_interrupted else "the time limit came"
        too_wide = f"with the bracket {rough(search.width)} wide and not {exact_text(gap)}"
        return self.answer(primal, dual, f"{cause}, {too_wide}")

    def answer(self, primal: Side | None, dual: Side | None = None, shortfall: str = "") -> Result:
        """All that was proved. It is undecided if a side failed, or if there is a shortfall."""
        failure = next((side for side in (primal, dual) if isinstance(side, Failure)), None)
        bracket = Bracket(*(side if isinstance(side, Bound) else None for side in (primal, dual)))
        if failure and not (bracket.primal or bracket.dual):
            return failure.result(self.subject.name)._with_notes(self.notes)
        result = bracket.result()
        result = result._with_notes((*result.notes, *self.notes))
        confirm_readable(result)
        if reason := failure.reason if failure else shortfall:
            result = result._undecided(reason)
        return result if self._ratio is None else self._against(self._ratio, bracket, result)

    def refuse_if_one_sided(self) -> None:
        if reason := why_none_for_stated(self.subject.statement):
            raise InputError(reason)

    @property
    def restricted(self) -> ForFunctions:
        """What the search for functions worked on."""
        side = self._search.refinements[Evidence.FUNCTIONS]
        return ForFunctions(side.subject, side.given)

    @property
    def _has_two_sides(self) -> bool:
        return not why_none_for_stated(self.subject.statement)

    def _both(
        self,
        grid: Grid | None,
        ceiling_grid: Grid | None,
        budget: Budget,
        gap: Fraction | None = None,
    ) -> tuple[Side, Side | None]:
        """The theorem is sought first, as time may run out. Refuted functions get no dual side."""
        self.refuse_if_one_sided()
        search, grids = self._search, {Evidence.FUNCTIONS: grid, Evidence.WEIGHTS: ceiling_grid}
        order = list(Evidence) if self.given else [search.theorem, search.other]
        self._seek({evidence: grids[evidence] for evidence in order}, budget, gap)
        dual = None if search.are_functions_refuted else search.side(Evidence.WEIGHTS, budget)
        return search.side(Evidence.FUNCTIONS, budget), dual

    def _seek(
        self, grids: Mapping[Evidence, Grid | None], budget: Budget, gap: Fraction | None = None
    ) -> None:
        self._search.seek(grids, budget, gap)
        self.notes = tuple(self._notes(has_goal=gap is not None or self._ratio is not None))

    def _notes(self, has_goal: bool) -> Iterator[str]:
        search = self._search
        proved = {evidence: side for evidence, side in search.refinements.items() if side.best}
        for side in proved.values():
            yield from side.notes
        placed = [side for evidence, side in proved.items() if search.grids[evidence] is None]
        if has_goal or not placed:
            return
        if search.was_cut_short:
            yield "Refining was cut short, so more time would give more digits."
        elif failed := [side for side in placed if side.setback]:
            place = at_n(self.subject.statement, failed[0].cells)
            yield f"A bound is from a coarser grid, as{place} no proof was found."
        elif any(map(still_gains, placed)):
            options = "--ratio or --gap" if self._has_two_sides else "--ratio"
            yield f"More time would give more digits: ask for them with {options}."

    def _against(self, ratio: Fraction, bracket: Bracket, result: Result) -> Result:
        """The theorem's side proves the ratio, and the other side refutes it."""
        statement, direction = self.subject.statement, self.subject.statement.theorem_side
        proved, limit = bracket.primal, bracket.dual
        if statement.worst_case:
            proved, limit = limit, proved
        if limit and (slack := direction * (limit.value - ratio)) < 0:
            detail = f"{self._scope_of_a_limit} {bound_text(statement, limit.value, -direction)}"
            check = Check(f"the claim {exact_text(ratio)}", "refuted", slack, detail=detail)
            return result._without_certificate()._refuted_by(check)
        if not proved or direction * (proved.value - ratio) >= 0:
            return result
        unknowns = unknowns_word(statement)
        evidence = "the weights give" if statement.worst_case else f"the {unknowns} reach"
        reason = (
            f"{evidence} only {bound_text(statement, proved.value, direction)}, "
            f"short of {exact_text(ratio)}: {self._advice()}"
        )
        if self._search.was_cut_short:  # the work is kept, as it may have been long
            return result._undecided(reason)
        # A certificate for less than was asked would be taken for the answer.
        return result._without_certificate()._undecided(reason)

    @property
    def _scope_of_a_limit(self) -> str:
        unknowns = unknowns_word(self.subject.statement)
        if self.subject.statement.worst_case:
            return f"some {unknowns} have"
        is_for_a_formula = has_given_formula(self.subject.name)
        return "with the given formula," if is_for_a_formula else f"for all {unknowns},"

    def _advice(self) -> str:
        """For a bound that is short of the ratio."""
        search = self._search
        if search.theorem not in search.refinements:
            return "try other functions" if self.given else "ask for less"
        if search.was_cut_short:
            return "allow more time"
        if search.refinements[search.theorem].is_local:
            return "the search is local, so give a guess with --start, or ask for less"
        if not self.subject.statement.functions:
            return "ask for less"
        if self._formulation != TIGHT:
            return "this is the appendix's LP on one grid, so leave out the formulation and n"
        if search.grids[search.theorem]:
            return "leave out n, and frlp places knots until it gets there"
        if search.is_aim_out_of_reach:
            return "finer knots seem to gain too little, so ask for less"
        return "it may be the optimum itself, which finer knots only approach, so ask for less"
