"""Claims

A claim bounds the optimum from below, from above, or both (format.md, Claim). Throughout, `sign`
is 1 for a maximum and -1 for a minimum, so a larger sign * objective is always better.
"""

from fractions import Fraction
from typing import NamedTuple

from ..output.names import decimal_text
from .files import one_of, typed, with_keys
from .numbers import read_number
from .outcomes import need


class Claim(NamedTuple):
    lower: Fraction | None
    upper: Fraction | None

    def reached(self, sign: int) -> Fraction | None:
        """The bound that some solution is said to reach."""
        return self.lower if sign > 0 else self.upper

    def unbeaten(self, sign: int) -> Fraction | None:
        """The bound that no solution is said to pass."""
        return self.upper if sign > 0 else self.lower


def read_sign(sense: object) -> int:
    word = one_of(sense, ["maximize", "minimize"], "the sense")
    return 1 if word == "maximize" else -1


def read_end(value: object, what: str) -> Fraction | None:
    return None if value is None else read_number(value, what)


def read_claim(value: object) -> Claim:
    content = with_keys(value, {"lower", "upper"}, "the claim")
    lower = read_end(content["lower"], "the claim's lower bound")
    upper = read_end(content["upper"], "the claim's upper bound")
    need(lower is not None or upper is not None, "the certificate claims nothing")
    return Claim(lower, upper)


def read_claim_or_verdict(value: object) -> Claim | str:
    if "verdict" not in typed(value, dict, "the claim"):
        return read_claim(value)
    verdict = with_keys(value, {"verdict"}, "the claim")["verdict"]
    return one_of(verdict, ["infeasible", "unbounded"], "the claimed verdict")


def claim_lines(claim: Claim) -> list[str]:
    lines = []
    if claim.lower is not None:
        decimal = decimal_text(claim.lower, round_up=False)
        lines.append(f"Claim: the optimum is at least {claim.lower} ({decimal})")
    if claim.upper is not None:
        decimal = decimal_text(claim.upper, round_up=True)
        lines.append(f"Claim: the optimum is at most {claim.upper} ({decimal})")
    return lines
