"""The approximation that ends every half-line at one place."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from frlp_models.approximations.half_lines.regions import TooNear
from frlp_models.approximations.half_lines.relaxation import relaxation
from frlp_models.approximations.half_lines.restriction import restriction
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.base.json_fields import fields
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.statement.approximation import Approximation, Restriction
from frlp_models.statement.lemma import Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees

_MOST_DOUBLINGS = 40


@dataclass(frozen=True)
class Cutoff(Approximation):
    kind = "cutoff"
    at: Fraction

    def __post_init__(self) -> None:
        if not self.at > 0:
            raise InputError("a cutoff must be positive")

    @classmethod
    def first_for(cls, lemma: LinearLemma) -> Self | None:
        """The least power of two that is far enough."""
        if not is_endless(lemma):
            return None
        for doublings in range(_MOST_DOUBLINGS):
            cutoff = cls(Fraction(2**doublings))
            try:
                cutoff.restriction(lemma)
            except TooNear as error:
                objection = error
            else:
                return cutoff
        raise objection

    @classmethod
    def beyond(cls, lemma: LinearLemma, given: Iterable[UserFunction]) -> Self | None:
        """The first one that also leaves these functions all their knots."""
        first = cls.first_for(lemma)
        ends = [axis.hi.value for f in given for axis in with_axes(f).axes if axis.is_endless]
        return first and cls(max([first.at, *ends]))

    @classmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        return cls(*map(parse_ratio, fields(content, "a cutoff", "at")))

    def to_json(self) -> dict[str, object]:
        return {"at": str(self.at)}

    def restriction(self, lemma: LinearLemma) -> Restriction:
        return restriction(lemma, self.at)

    def relaxation(self, lemma: LinearLemma) -> LinearLemma:
        return relaxation(lemma, self.at)


def is_endless(lemma: Lemma) -> bool:
    """Whether a domain or an integral runs to inf."""
    has_half_line = any(domain.is_endless for domain in lemma.domains)
    return has_half_line or any(trees.contains(x, nodes.Infinity) for x in lemma.expressions)
