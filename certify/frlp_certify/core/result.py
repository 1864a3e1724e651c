"""What a check found: the verdict, the proved bounds and the evidence."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from frlp_certify.core.certificate import Certificate
from frlp_models.base.errors import InputError
from frlp_models.base.exact import ratio_text, rough, shortened
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.io.files import PathLike, write_atomically

Verdict = Literal["proved", "refuted", "undecided", "infeasible", "unbounded"]


@dataclass(frozen=True)
class Check:
    """One condition, with the least slack seen and the point where it was seen."""

    name: str
    verdict: Verdict
    slack: Fraction | None = None
    at: Mapping[str, Fraction] = field(default_factory=dict)
    detail: str = ""

    def sentence(self) -> str:
        """For a check that was not proved: what fails, and where."""
        outcome = "fails" if self.verdict == "refuted" else "was not shown"
        place = ", ".join(f"{point} = {ratio_text(value)}" for point, value in self.at.items())
        shortfall = f" by {rough(-self.slack)}" if self.slack and self.slack < 0 else ""
        where = f" at {place}" if place else ""
        return f'"{self.name}" {outcome}{shortfall}{where}' + (self.detail and f" ({self.detail})")

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict,
            "slack": _text(self.slack if self.slack is None else shortened(self.slack)),
            "at": {point: ratio_text(value) for point, value in self.at.items()},
            "detail": self.detail,
        }


@dataclass(frozen=True)
class Result:
    """`lower` and `upper` bound the optimum. Each is None unless it has been proved."""

    verdict: Verdict
    model: str
    lower: Fraction | None = None
    upper: Fraction | None = None
    checks: tuple[Check, ...] = field(default=(), repr=False)
    reason: str = ""
    notes: tuple[str, ...] = field(default=(), repr=False)
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)
    scalars: Mapping[str, Fraction] = field(default_factory=dict, repr=False)
    functions: Mapping[str, PiecewiseLinear] = field(default_factory=dict, repr=False)
    # A lemma's certificate as typed data, so that nothing has to read the JSON again.
    _contents: Certificate | None = field(default=None, repr=False, compare=False)

    @property
    def counterexample(self) -> Check | None:
        return next((check for check in self.checks if check.verdict == "refuted"), None)

    def to_json(self) -> dict[str, Any]:
        failure = self.counterexample
        return {
            "verdict": self.verdict,
            "model": self.model,
            "lower": _text(self.lower),
            "upper": _text(self.upper),
            "reason": self.reason,
            "counterexample": failure and failure.to_json(),
            "checks": [check.to_json() for check in self.checks],
            "notes": list(self.notes),
        }

    def save(self, path: PathLike) -> None:
        """Write the certificate."""
        if self.certificate is None:
            raise InputError(f"there is no certificate to save: the verdict is {self.verdict}")
        entries = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in self.certificate.items())
        write_atomically(path, "{" + ",\n ".join(entries) + "}\n")


def _text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)
