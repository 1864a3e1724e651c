"""For a proof by functions: fixing the multiplier, and the value that a quotient reaches.

Neither step relaxes a lemma. A ceiling must cover every value, and does so by `stations.py`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Self

from frlp_models.approximations.stations import at_value, declared_range, denominator_name
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text
from frlp_models.base.names import symbol_text
from frlp_models.statement.approximation import Approximation, Restriction, check_denominator
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import multiplier_of, quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


@dataclass(frozen=True)
class QuotientReaches(Approximation):
    """N/D is at least as good as the level if N is against level·D, and D ≥ `least` > 0."""

    level: Fraction
    least: Fraction = Fraction(1, 10**6)  # an LP can tell this from zero

    kind: ClassVar[str] = "quotient"

    @classmethod
    def first_for(cls, lemma: LinearLemma) -> Self | None:
        if not (quotient := quotient_of(lemma)):
            return None
        if trees.needs_cases(quotient.divisor):
            raise NotLinear(
                f"the objective's denominator, {expression_text(quotient.divisor)}, may have no "
                "minimum or maximum: divide by a scalar, and bound that by a constraint"
            )
        return cls(Fraction(1))

    @classmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        return cls(*map(parse_ratio, fields(content, "the quotient's step", "level", "least")))

    def to_json(self) -> dict[str, object]:
        return {"level": str(self.level), "least": str(self.least)}

    def restriction(self, lemma: LinearLemma) -> Restriction:
        if not (quotient := quotient_of(lemma)):
            raise InputError("the restriction is for a quotient, and the objective is none")
        if not self.least > 0:
            raise InputError("the least value of a denominator must be positive")
        positive = Constraint(denominator_name(lemma), quotient.divisor, ">=", self.least)
        constraints = *lemma.constraints, reaching(lemma, quotient, self.level), positive
        restricted = replace(lemma, constraints=constraints, objective=self.level)
        return Restriction(restricted, frozenset([None, positive.name]))

    def relaxation(self, lemma: LinearLemma) -> LinearLemma:
        raise InputError("a quotient's level is no step of a relaxation")


@dataclass(frozen=True)
class FixedScalar(Approximation):
    """The scalar stays an unknown, with its bounds, and must equal the value that is put for it."""

    name: str
    value: Fraction

    kind: ClassVar[str] = "scalar"

    @classmethod
    def first_for(cls, lemma: LinearLemma) -> Self | None:
        if not (name := multiplier_of(lemma)):
            return None
        lo, hi = declared_range(lemma, name)
        step = cls(name, _well_inside(lo, hi))
        at_ends = [at_value(lemma, name, end) for end in (lo, hi)]
        step.restriction(lemma).lemma.check()
        try:  # what fails only now is the sign of a minimum's factor
            for linear in at_ends:
                linear.check()
        except InputError as error:
            place = str(error).partition(": ")[0]
            raise NotLinear(
                f"{place}: the factor of a minimum or maximum must keep its sign for all "
                f"{symbol_text(name)}: give that bounds, such as (0, None)"
            ) from None
        return step

    @classmethod
    def from_json(cls, content: Mapping[str, object]) -> Self:
        name, value = fields(content, "the scalar's step", "name", "value")
        return cls(name_text(name), parse_ratio(value))

    def to_json(self) -> dict[str, object]:
        return {"name": self.name, "value": str(self.value)}

    def restriction(self, lemma: LinearLemma) -> Restriction:
        if self.name not in lemma.declarations.scalars:
            raise InputError(f"the restriction fixes {quoted(self.name)}, which is no scalar")
        scalar = nodes.Scalar(self.name)

        def put_in(tree: Tree) -> Tree:
            return trees.rewritten(tree, lambda node: self.value if node == scalar else node)

        name = trees.fresh_name(f"{self.name} is fixed", lemma.constraint_names)
        constraints = [
            replace(c, left=put_in(c.left), right=put_in(c.right)) for c in lemma.constraints
        ]
        constraints.append(Constraint(name, scalar, "==", self.value))
        fixed = replace(lemma, constraints=tuple(constraints), objective=put_in(lemma.objective))
        check_denominator(lemma, fixed)
        return Restriction(fixed)

    def relaxation(self, lemma: LinearLemma) -> LinearLemma:
        raise InputError("a fixed scalar is no step of a relaxation")


def reaching(lemma: LinearLemma, quotient: nodes.Quotient, level: Tree) -> Constraint:
    """That the quotient is at least as good as the level, if its divisor is positive."""
    name = trees.fresh_name("the quotient", lemma.constraint_names)
    relation = ">=" if lemma.sign > 0 else "<="
    return Constraint(name, quotient.dividend, relation, nodes.Product(level, quotient.divisor))


def _well_inside(lo: Fraction | float, hi: Fraction | float) -> Fraction:
    """A divisor may be zero at an end."""
    if isinstance(lo, Fraction):
        return (lo + hi) / 2 if isinstance(hi, Fraction) else lo + 1
    return hi - 1 if isinstance(hi, Fraction) else Fraction(1)
