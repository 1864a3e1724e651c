"""The one place where the lemma and the formulation choose a search. All have the same methods."""

from fractions import Fraction
from typing import TYPE_CHECKING

from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.appendix.search import AppendixSearch
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.search import FunctionSearch
from frlp_solvers.scalar.functions import FreeScalarSearch, LevelSearch, search_for

if TYPE_CHECKING:  # it is imported on use, as a linear lemma need not load it
    from frlp_solvers.sampled.search import SampledSearch


def function_search(
    subject: Subject, formulation: str, given: Given, ratio: Fraction | None = None
) -> "FunctionSearch | LevelSearch | FreeScalarSearch | AppendixSearch | SampledSearch":
    if subject.statement.is_general:
        from frlp_solvers.sampled.search import SampledSearch

        return SampledSearch(subject, given, ratio)
    if formulation == TIGHT:
        return search_for(subject, given, ratio)
    return AppendixSearch(subject, formulation)
