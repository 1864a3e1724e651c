"""A lemma's certificate, to and from the JSON that docs/formats/format.md specifies.

It claims one or both sides of the optimum. The primal bound is a value that given functions attain.
The dual bound is one that no functions can beat, and its proof is the weights of a ceiling.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from frlp_certify.ceiling.stations import Chain, ceiling_from_json, ceiling_to_json
from frlp_certify.ceiling.weights import Weights
from frlp_certify.core.envelope import FORMAT, NEWEST_VERSION
from frlp_certify.core.function_json import function_from_json, function_to_json
from frlp_certify.core.hints import Hint, hints_to_json
from frlp_models.approximations.half_lines.last_slopes import user_function
from frlp_models.approximations.irrational.places import check_constant_integrals
from frlp_models.approximations.kinds import steps_from_json, steps_to_json
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, one_of, typed
from frlp_models.functions.on_domain import UserFunction
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.indexed.unrolling import unrolled
from frlp_models.lemmas import appendix
from frlp_models.reductions.chain import derivation_of, traced_to
from frlp_models.reductions.rules.rewriting import rewritten
from frlp_models.statement.approximation import Approximation, Restriction, relaxed, restricted
from frlp_models.statement.as_json import (
    as_statement,
    lemma_from_json,
    statement_to_json,
)
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.rewrites import rewrites_from_json, rewrites_to_json


class AppendixLP(NamedTuple):
    """One of the LPs in the paper's appendix, whose rows at the knots imply the lemma."""

    formulation: str
    n: int


@dataclass(frozen=True)
class Certificate:
    """Claims with their evidence. Nothing in it is known to be true until it is checked.

    `statement` is the outcome of the file's rewrites, and knows the lemma that they began with.
    `scalars` and `functions` are the unknowns of `restriction`. The ceiling weights `relaxation`.
    The arguments of `functions` are shares of their domains.
    """

    model: str
    statement: LinearLemma
    primal_bound: Fraction | None = None
    scalars: Mapping[str, Fraction] = field(default_factory=dict)
    functions: Mapping[str, PiecewiseLinear] = field(default_factory=dict)
    appendix_lp: AppendixLP | None = None  # without one, the proof is on the continuum
    dual_bound: Fraction | None = None
    ceiling: Weights | Chain | None = None
    hints: tuple[Hint, ...] = field(default=(), compare=False)  # each check finds them afresh
    restricted_by: tuple[Approximation, ...] = ()
    relaxed_by: tuple[Approximation, ...] = ()
    # Whether it was read from a file that states only the outcome, as versions 1 and 2 do.
    omits_rewrites: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if self.primal_bound is not None and not self.statement.has_objective:
            object.__setattr__(self, "primal_bound", Fraction(0))  # any solution attains that

    @cached_property
    def restriction(self) -> Restriction:
        return restricted(self.statement, self.restricted_by)

    @cached_property
    def relaxation(self) -> LinearLemma:
        return relaxed(self.statement, self.relaxed_by)

    @cached_property
    def user_functions(self) -> dict[str, UserFunction]:
        """`functions`, in the user's coordinates."""
        return {
            name: user_function(name, table, self.scalars, self.restriction.lemma, self.statement)
            for name, table in self.functions.items()
        }

    @property
    def user_scalars(self) -> dict[str, Fraction]:
        """Without those that the restriction adds."""
        stated = self.statement.declarations.scalars
        return {name: value for name, value in self.scalars.items() if name in stated}

    @property
    def primal_side(self) -> "Certificate":
        return replace(self, dual_bound=None, ceiling=None, relaxed_by=())

    @property
    def dual_side(self) -> "Certificate":
        return Certificate(self.model, self.statement).with_dual_side_of(self)

    def with_dual_side_of(self, other: "Certificate") -> "Certificate":
        return replace(
            self, dual_bound=other.dual_bound, ceiling=other.ceiling, relaxed_by=other.relaxed_by
        )

    @property
    def bounds(self) -> tuple[Fraction | None, Fraction | None]:
        """Lower and upper."""
        if not self.statement.has_objective:
            return None, None
        if self.statement.sign > 0:
            return self.primal_bound, self.dual_bound
        return self.dual_bound, self.primal_bound

    def to_json(self) -> dict[str, Any]:
        lower, upper = (None if bound is None else str(bound) for bound in self.bounds)
        proof: dict[str, Any] = {"route": "continuum"}
        if self.appendix_lp:
            proof = {"route": "appendix", **self.appendix_lp._asdict()}
        if self.statement.is_general:
            names = *(constraint.name for constraint in self.statement.constraints), None
            proof["enclosed"] = [name for name in names if name in self.statement.enclosed]
        steps = {"restriction": self.restricted_by, "relaxation": self.relaxed_by}
        return {
            "format": FORMAT,
            "version": NEWEST_VERSION["lemma"],
            "kind": "lemma",
            "model": self.model,
            **_statement_keys(self.statement),
            "claim": {"lower": lower, "upper": upper},
            "proof": proof,
            **{key: steps_to_json(some) for key, some in steps.items() if some},
            "scalars": {name: str(value) for name, value in self.scalars.items()},
            "functions": {name: function_to_json(f) for name, f in self.user_functions.items()},
            "ceiling": self.ceiling and ceiling_to_json(self.ceiling),
            **hints_to_json(self.hints),
            **({"worst_case": True} if self.statement.worst_case else {}),
        }

    @staticmethod
    def from_json(document: Mapping[str, Any], budget: Budget | None = None) -> "Certificate":
        """The proof of a side that is not claimed is ignored, whatever it holds."""
        budget = budget or Budget()
        one_of(document.get("kind"), "the certificate's kind", "lemma")
        statement = _with_enclosed(_linear_lemma(document), document.get("proof"))
        check_constant_integrals(statement.linear_part)
        ends = fields(document.get("claim"), "the claim", "lower", "upper")
        lower, upper = (None if end is None else parse_ratio(end) for end in ends)
        primal_bound, dual_bound = (lower, upper) if statement.sign > 0 else (upper, lower)
        model = name_text(document.get("model"))
        if not statement.has_objective:
            if lower is not None or upper is not None:
                raise InputError("the certificate claims a bound, and has no objective")
            primal_bound = Fraction(0)
        elif lower is None and upper is None:
            raise InputError("the certificate claims nothing: lower and upper are both null")
        omits_rewrites = bool(statement.rewrites) and not document.get("rewrites")
        certificate = Certificate(model, statement, omits_rewrites=omits_rewrites)
        if dual_bound is not None:
            certificate = _with_dual_side(certificate, dual_bound, document, budget)
        if primal_bound is not None:
            certificate = _with_primal_side(certificate, primal_bound, document, budget)
        return certificate


def _with_enclosed(statement: LinearLemma, proof: object) -> LinearLemma:
    listed = proof.get("enclosed", []) if isinstance(proof, Mapping) else []
    names = typed(listed, list, "the proof's enclosed")
    enclosed = frozenset(None if name is None else name_text(name) for name in names)
    if len(enclosed) < len(names):
        raise InputError("the proof's enclosed names a constraint twice")
    for constraint in statement.constraints:
        if constraint.strictly and constraint.name not in enclosed:
            raise InputError(f"{quoted(constraint.name)} has `strictly`, and is not enclosed")
    if not enclosed:
        return statement
    if statement.rewrites:
        raise InputError("a certificate with rewrites can have no enclosed constraint")
    general = replace(statement, enclosed=enclosed)
    general.check()
    return general


def _with_dual_side(
    certificate: Certificate, bound: Fraction, document: Mapping[str, Any], budget: Budget
) -> Certificate:
    steps = steps_from_json(document.get("relaxation", []), "the relaxation", certificate.statement)
    lemma = relaxed(certificate.statement, steps)
    ceiling = ceiling_from_json(lemma, bound, document.get("ceiling"), budget)
    scalar = ceiling.scalar if isinstance(ceiling, Chain) else None
    # A moment, which a cutoff adds, has no one value to mix the weights for.
    if scalar is not None and scalar not in certificate.statement.declarations.scalars:
        raise InputError(
            f"the ceiling's stations are values of {quoted(scalar)}, which is a moment"
        )
    return replace(certificate, dual_bound=bound, ceiling=ceiling, relaxed_by=steps)


def _with_primal_side(
    certificate: Certificate, bound: Fraction, document: Mapping[str, Any], budget: Budget
) -> Certificate:
    steps = steps_from_json(
        document.get("restriction", []), "the restriction", certificate.statement
    )
    lemma = restricted(certificate.statement, steps).lemma
    lemma.check()
    names = [scalar.name for scalar in lemma.scalars]
    scalars = map(parse_ratio, fields(document.get("scalars"), "scalars", *names))
    tables = fields(document.get("functions"), "functions", *(f.name for f in lemma.functions))
    functions = {}
    for spec, table in zip(lemma.functions, tables, strict=True):
        with naming(f"the function {quoted(spec.name)}"):
            functions[spec.name] = function_from_json(table, lemma.axes(spec), budget)
    appendix_lp = _appendix_lp(typed(document.get("proof"), dict, "the proof"))
    if appendix_lp:
        lemma.refuse_if_general("the appendix's route")
    return replace(
        certificate,
        primal_bound=bound,
        scalars=dict(zip(names, scalars, strict=True)),
        functions=functions,
        appendix_lp=appendix_lp,
        restricted_by=steps,
    )


def _statement_keys(statement: LinearLemma) -> dict[str, Any]:
    derivation = derivation_of(statement)
    rewrites = {"rewrites": rewrites_to_json(statement.rewrites)} if derivation.steps else {}
    return {"statement": statement_to_json(derivation.stated), **rewrites}


def _linear_lemma(document: Mapping[str, Any]) -> LinearLemma:
    written = lemma_from_json(document.get("statement"))
    stated = as_statement(unrolled(replace(written, worst_case=document.get("worst_case") is True)))
    if rewrites := rewrites_from_json(document.get("rewrites", [])):
        return rewritten(stated.as_lemma(), rewrites).outcome()
    if "written" in document:  # no proof rests on it, so one that does not fit is ignored
        with suppress(InputError):
            return traced_to(stated, lemma_from_json(document["written"]))
    return stated


def _appendix_lp(proof: dict[str, Any]) -> AppendixLP | None:
    if one_of(proof.get("route"), "the route", "continuum", "appendix") == "continuum":
        return None
    formulation = one_of(proof.get("formulation"), "the formulation", *appendix.FORMULATIONS)
    return AppendixLP(formulation, typed(proof.get("n"), int, "the proof's n"))
