"""The cutoff

This is the step that ends every half-line at one place (format-half-lines.md).
"""

from fractions import Fraction
from typing import NamedTuple

from ..basics.files import JsonObject, with_keys
from ..basics.numbers import read_number
from ..basics.outcomes import need
from ..statement.statements import Statement
from .moments import Relaxing
from .straight_on import straight_on


class Cutoff(NamedTuple):
    at: Fraction

    def restriction(self, statement: Statement) -> Statement:
        return straight_on(statement, self.at)

    def relaxation(self, statement: Statement) -> Statement:
        return Relaxing(statement, self.at).relaxation()


def read_cutoff(item: JsonObject) -> Cutoff:
    at = read_number(with_keys(item, {"kind", "at"}, "a cutoff")["at"], "a cutoff")
    need(at > 0, "a cutoff must be positive")
    return Cutoff(at)
