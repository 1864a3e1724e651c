"""What reductions did to a lemma, and the way back from a solution of the linear lemma."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from frlp_models.indexed.unrolling import families_of
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax.nodes import Tree

Value = TypeVar("Value")


class Inverted(NamedTuple, Generic[Value]):
    """Values by name: of the author's own unknowns, and of those that reductions added."""

    own: dict[str, Value]
    auxiliaries: dict[str, Value]


@dataclass(frozen=True)
class Step:
    """One rewrite, in words. `replacement` stands where the author wrote `term`."""

    replacement: Tree
    term: Tree
    reason: str
    auxiliary: str | None = None  # the unknown that it added

    def invert(self, solution: Inverted[Value]) -> Inverted[Value]:
        """From after this step to before it: the same values will do, without its auxiliary."""
        own, auxiliaries = dict(solution.own), solution.auxiliaries
        if self.auxiliary in own:
            auxiliaries = {self.auxiliary: own.pop(self.auxiliary), **auxiliaries}
        return Inverted(own, auxiliaries)


class Derivation(NamedTuple):
    """A lemma as it was written, and the steps that make it linear. There may be none."""

    written: Lemma
    steps: tuple[Step, ...]

    @property
    def stated(self) -> Lemma:
        """What a certificate states, and a user is shown: `written`, before it was unrolled."""
        return families_of(self.written) or self.written

    def invert(self, values: Mapping[str, Value]) -> Inverted[Value]:
        """From the linear lemma's functions or scalars to those of the written one."""
        solution = Inverted(dict(values), {})
        for step in reversed(self.steps):
            solution = step.invert(solution)
        return solution
