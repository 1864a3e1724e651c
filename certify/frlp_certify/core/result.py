"""What a check found: the verdict, the proved bounds and the evidence."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from frlp_certify.core.certificate import Certificate
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_models.base.display import Displayed
from frlp_models.base.errors import InputError
from frlp_models.base.exact import ratio_text, rough, shortened
from frlp_models.base.misuse import Findings, with_usage
from frlp_models.base.names import has_given_formula, in_quotes, symbol_text, title_text
from frlp_models.base.read_only import read_only
from frlp_models.functions.axes import place_text
from frlp_models.functions.entries import Entries
from frlp_models.functions.on_domain import UserFunction
from frlp_models.indexed.checks import empty_family_notes
from frlp_models.indexed.members import gathered_functions, gathered_sequences
from frlp_models.io.earlier_proofs import certificate_claim, write_output
from frlp_models.io.endings import check_certificate_path
from frlp_models.io.files import PathLike
from frlp_models.io.json_files import json_parts
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.as_text import faces_left_out
from frlp_models.statement.bound_text import bracket_text
from frlp_models.syntax.printing import TEXT

Verdict = Literal["proved", "refuted", "undecided", "infeasible", "unbounded"]


@dataclass(frozen=True)
class Check:
    """One condition of a certificate, and what the checker found for it.

    Args:
        name: The constraint's name, or the shape or bound in words.
        verdict: "proved", "refuted" or "undecided".
        slack: The least slack that was seen, if any was. It is negative where a condition fails.
        at: The value of each point where that slack was seen. It is a float if it is irrational.
        detail: How it was proved, or why it was not.
        is_constraint: Whether it is one of the model's constraints, whose name the user chose.

    Example:
        >>> result = frlp.certify("water-filling", functions={"g": ([0, 1], [1, 0])})
        >>> result.counterexample.name, result.counterexample.slack
        ('g is nondecreasing', Fraction(-1, 1))
    """

    name: str
    verdict: Verdict
    slack: Fraction | None = None
    at: Mapping[str, Any] = field(default_factory=dict)
    detail: str = ""
    is_constraint: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", read_only(self.at))

    @property
    def title(self) -> str:
        """Its name as it is printed. The names of the other checks are our own words.

        Example:
            >>> frlp.certify("water-filling", n=2).checks[0].title
            'g >= 0'
        """
        return title_text(self.name) if self.is_constraint else self.name

    def sentence(self) -> str:
        """For a check that was not proved: what fails, and where.

        Example:
            >>> result = frlp.certify("water-filling", functions={"g": ([0, 1], [1, 0])})
            >>> print(result.counterexample.sentence())
            "g is nondecreasing" fails by 1 at x = 0 (on [0, 1])
        """
        outcome = "fails" if self.verdict == "refuted" else "was not shown"
        place = ", ".join(f"{symbol_text(p)} = {place_text(x)}" for p, x in self.at.items())
        where = f" at {place}" if place else ""
        if self.slack is not None and self.verdict != "refuted":
            where += f", where the least slack seen is {rough(self.slack)}"
        elif self.slack and self.slack < 0:
            outcome += f" by {rough(-self.slack)}"
        name = in_quotes(self.name) if self.is_constraint else f'"{self.name}"'
        return f"{name} {outcome}{where}" + (self.detail and f" ({self.detail})")

    def to_json(self) -> dict[str, Any]:
        """The check as a dict, with its numbers as "p/q".

        Example:
            >>> list(frlp.certify("water-filling", n=2).checks[0].to_json())
            ['name', 'verdict', 'slack', 'at', 'detail']
        """
        return {
            "name": self.name,
            "verdict": self.verdict,
            "slack": _text(self.slack if self.slack is None else shortened(self.slack)),
            "at": {
                p: repr(x) if isinstance(x, float) else ratio_text(x) for p, x in self.at.items()
            },
            "detail": self.detail,
        }


@dataclass(frozen=True, repr=False)
class Result(Findings, Displayed):
    """What `certify`, `verify` or `bound` found: the verdict, the proved bounds and the evidence.

    It cannot be changed, and neither can anything in it.

    Args:
        verdict: "proved", "refuted" or "undecided". A finite LP may also be proved "infeasible" or
            "unbounded".
        model: The name of the model or the LP.
        lower: A proved lower bound on the optimum, or None.
        upper: A proved upper bound on the optimum, or None. With no objective, both are None.
        checks: Each condition that was checked, with its `name`, `verdict`, `slack` and `at`.
        reason: Why the verdict is what it is. It is empty for a lemma that is proved.
        notes: Warnings, such as how the input was read.
        certificate: The proof, as the dict that `save` writes, or None.
        scalars: The value of each unknown number, by name.
        functions: Each unknown function, by name. It is callable, and has `knots` and `values`.
            With integer arguments it is callable too, and a dict from those to such functions.
        auxiliaries: The functions and numbers that frlp added to make the lemma linear, by name.
        sequences: Each unknown sequence, by name. It is a dict from indices to exact values.

    Example:
        >>> result = frlp.certify("water-filling", n=4)
        >>> result.verdict, result.lower > 0.58, result.upper
        ('proved', True, None)
    """

    verdict: Verdict
    model: str
    lower: Fraction | None = None
    upper: Fraction | None = None
    checks: tuple[Check, ...] = ()
    reason: str = ""
    notes: tuple[str, ...] = ()
    certificate: Mapping[str, Any] | None = None
    scalars: Mapping[str, Fraction] = field(default_factory=dict)
    # Any is a `FunctionFamily`. A plain union would make every caller test for one.
    functions: Mapping[str, UserFunction | Any] = field(default_factory=dict)
    auxiliaries: Mapping[str, UserFunction | Fraction] = field(default_factory=dict)
    sequences: Mapping[str, Entries] = field(default_factory=dict)
    # A lemma's certificate as typed data, so that nothing has to read the JSON again.
    _contents: Certificate | None = field(default=None, compare=False)
    _indexed: IndexedCertificate | None = field(default=None, compare=False)  # or that of an LP
    # Where its constraints are not claimed, in words. It stays if the certificate is dropped.
    _faces: str = field(default="", compare=False)
    # True once it is made. `dataclasses.replace` passes that on, and so can be told apart.
    _is_sealed: bool = field(default=False, compare=False)

    _noun = "a result"
    _numbers = "the proved bounds .lower and .upper"

    def __post_init__(self) -> None:
        if self._is_sealed:
            raise TypeError("a result cannot be changed: certify or verify makes a new one")
        object.__setattr__(self, "_is_sealed", True)
        for name in "certificate", "scalars", "functions", "auxiliaries", "sequences":
            object.__setattr__(self, name, read_only(getattr(self, name)))

    def __deepcopy__(self, memo: object) -> "Result":
        return self  # a copy of its parts could be changed

    def __repr__(self) -> str:
        """As the commands say it."""
        text = f"{self.verdict}: {title_text(self.model)}"
        if self.lower is None and self.upper is None and self.verdict != "proved":
            return f"{text}: {self.reason}"
        bounds = "; ".join(filter(None, (self._bounds_text(), self._faces)))
        if self.verdict == "proved":
            return f"{text}, {bounds}"
        return f"{text}: {self.reason} (what is proved: {bounds})"

    @property
    def counterexample(self) -> Check | None:
        """The first check that is refuted, or None.

        Example:
            >>> frlp.certify("water-filling", functions={"g": ([0, 1], [1, 0])}).counterexample.name
            'g is nondecreasing'
        """
        return next((check for check in self.checks if check.verdict == "refuted"), None)

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints, as a dict. The certificate is no part of it.

        Example:
            >>> frlp.certify("water-filling", n=2).to_json()["verdict"]
            'proved'
        """
        failure = self.counterexample
        return {
            "verdict": self.verdict,
            "model": self.model,
            "lower": _text(self.lower),
            "upper": _text(self.upper),
            "reason": self.reason,
            "counterexample": failure and failure.to_json(),
            "checks": [check.to_json() for check in self.checks],
            "notes": list(filter(None, (self._faces, *self.notes))),
        }

    @with_usage
    def save(self, path: PathLike) -> None:
        """Write the certificate, whole or not at all. Raises `InputError` if there is none.

        If the file holds a proof that this one does not cover, that is kept beside it, as
        `NAME_earlier1.json`, and standard error says so.

        Args:
            path: The JSON file to write.

        Example:
            >>> result = frlp.certify("water-filling", n=2)
            >>> result.save("proof.json")
            >>> frlp.verify("proof.json").lower == result.lower
            True
        """
        check_certificate_path(path)
        write_output(path, self._certificate_parts(), [certificate_claim(self.certificate)])

    @staticmethod
    def _of_checked(certificate: Certificate, checks: tuple[Check, ...]) -> "Result":
        """For a lemma's certificate that has passed these checks."""
        derivation = derivation_of(certificate.statement)
        scalars = derivation.invert(certificate.user_scalars)
        functions = derivation.invert(certificate.user_functions)
        families = certificate.statement.unrolled_from
        own_scalars, sequences = gathered_sequences(scalars.own, families, Entries)
        return Result(
            "proved",
            certificate.model,
            *certificate.bounds,
            checks,
            certificate=certificate.to_json(),
            notes=tuple(empty_family_notes(families)) if families else (),
            scalars=own_scalars,
            sequences=sequences,
            functions=gathered_functions(functions.own, families),
            auxiliaries={**functions.auxiliaries, **scalars.auxiliaries},
            _contents=certificate,
            _faces=_faces_text(certificate),
        )

    def _bounds_text(self) -> str:
        scope = ", for the given formula" if has_given_formula(self.model) else ""
        if self.lower is None and self.upper is None:  # there is no objective
            return "every constraint is met" + scope
        return bracket_text(self.lower, self.upper) + scope

    def _with_notes(self, notes: Iterable[str]) -> "Result":
        return self._changed(notes=tuple(notes))

    def _undecided(self, reason: str) -> "Result":
        """It keeps what was proved, which is less than was asked for."""
        return self._changed(verdict="undecided", reason=reason)

    def _refuted_by(self, check: Check) -> "Result":
        checks = *self.checks, check
        return self._changed(verdict="refuted", reason=check.sentence(), checks=checks)

    def _without_certificate(self) -> "Result":
        return self._changed(certificate=None, _contents=None, _indexed=None)

    def _changed(self, **changes: Any) -> "Result":
        return replace(self, _is_sealed=False, **changes)

    def _certificate_text(self) -> str:
        return "".join(self._certificate_parts())

    def _certificate_parts(self) -> Iterator[str]:
        if self.certificate is None:
            raise InputError(f"there is no certificate to save: the verdict is {self.verdict}")
        return _entry_to_a_line(self.certificate)


def _faces_text(certificate: Certificate) -> str:
    off_a_face = (c for c in certificate.statement.constraints if c.strictly)
    faces = ", ".join(f"{in_quotes(c.name)} at {faces_left_out(c, TEXT)}" for c in off_a_face)
    return faces and f"not claimed: {faces}"


def _entry_to_a_line(document: Mapping[str, Any]) -> Iterator[str]:
    for position, (key, value) in enumerate(document.items()):
        yield (",\n " if position else "{") + f"{json.dumps(key)}: "
        yield from json_parts(value)
    yield "}\n"


def _text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)
