"""Putting given values where scalars stood. The entries of an unrolled sequence are scalars."""

from collections.abc import Mapping
from fractions import Fraction

from frlp_models.approximations.scalar import FixedScalar
from frlp_models.statement.products import multiplier_of, quotient_of
from frlp_models.statement.subject import Subject
from frlp_models.syntax import trees
from frlp_models.syntax.nodes import Scalar


def with_values(subject: Subject, values: Mapping[str, Fraction]) -> Subject:
    """A proof needs a step for a multiplier and for a quotient, so neither may vanish unseen."""
    if not values:
        return subject
    statement, in_divisor = subject.statement, set[str]()
    if not statement.is_general:
        if quotient := quotient_of(statement):
            in_divisor = {x.name for x in trees.walk(quotient.divisor) if isinstance(x, Scalar)}
        if (multiplier := multiplier_of(statement)) and multiplier in values:
            subject = subject.restricted(FixedScalar(multiplier, values[multiplier]))
    for name, value in values.items():
        fixing = subject.with_scalar_held if name in in_divisor else subject.with_scalar
        subject = fixing(name, value)
    return subject
