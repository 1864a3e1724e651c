"""Finite linear programs

A feasible point shows that a bound is reached, and weights on the rows that it cannot be passed
(format-finite.md, The check).
"""

from collections.abc import Container, Mapping
from fractions import Fraction
from typing import NamedTuple

from ..basics.claims import Claim, read_claim_or_verdict, read_end, read_sign
from ..basics.files import JsonObject, entry, typed, with_keys
from ..basics.linear_bounds import exact_sum, greatest_product
from ..basics.numbers import ONE, ZERO, read_number, size_checked
from ..basics.outcomes import Malformed, Refuted
from ..output.names import decimal_text, name_text, quoted

Vector = Mapping[str, Fraction]  # A name that is left out stands for 0.


class Restriction(NamedTuple):
    """lower <= terms . x <= upper, where None is an open end. A column's bounds have one term."""

    title: str
    terms: Vector
    lower: Fraction | None
    upper: Fraction | None


class FiniteLP(NamedTuple):
    sign: int
    objective: Vector
    constant: Fraction
    columns: Mapping[str, Restriction]
    rows: Mapping[str, Restriction]

    def restrictions(self) -> list[Restriction]:
        return [*self.columns.values(), *self.rows.values()]


class FiniteCertificate(NamedTuple):
    lp: FiniteLP
    claim: Claim | str  # bounds, or "infeasible", or "unbounded"
    point: Vector
    ray: Vector
    weights: Vector


def read_finite_certificate(content: JsonObject) -> FiniteCertificate:
    lp = read_finite_lp(entry(content, "statement", "the certificate"))
    return FiniteCertificate(
        lp,
        claim=read_claim_or_verdict(entry(content, "claim", "the certificate")),
        point=read_vector(content.get("point", {}), lp.columns, "the point"),
        ray=read_vector(content.get("ray", {}), lp.columns, "the ray"),
        weights=read_vector(content.get("weights", {}), lp.rows, "the weights"),
    )


def read_finite_lp(value: object) -> FiniteLP:
    keys = {"sense", "objective", "constant", "columns", "rows"}
    content = with_keys(value, keys, "the statement")
    columns = {}
    for name, column in typed(content["columns"], dict, "the columns").items():
        title = f"column {name_text(name)}"
        column = with_keys(column, {"lower", "upper"}, title)
        columns[name] = read_restriction(title, {name: ONE}, column)
    rows = {}
    for name, row in typed(content["rows"], dict, "the rows").items():
        title = f"row {name_text(name)}"
        row = with_keys(row, {"terms", "lower", "upper"}, title)
        terms = read_vector(row["terms"], columns, f"the terms of {title}")
        rows[name] = read_restriction(title, terms, row)
    objective = read_vector(content["objective"], columns, "the objective")
    constant = read_number(content["constant"], "the objective's constant")
    return FiniteLP(read_sign(content["sense"]), objective, constant, columns, rows)


def read_restriction(title: str, terms: Vector, ends: JsonObject) -> Restriction:
    lower = read_end(ends["lower"], f"the lower end of {title}")
    upper = read_end(ends["upper"], f"the upper end of {title}")
    return Restriction(title, terms, lower, upper)


def read_vector(value: object, declared: Container[str], what: str) -> Vector:
    vector = {}
    for name, text in typed(value, dict, what).items():
        if name not in declared:
            raise Malformed(f"the name {quoted(name)} in {what} is not declared")
        vector[name] = read_number(text, f"each entry of {what}")
    return vector


def check_finite_certificate(certificate: FiniteCertificate) -> str:
    """The claim is true. Gives the word for it."""
    lp = certificate.lp
    if isinstance(certificate.claim, Claim):
        reached = certificate.claim.reached(lp.sign)
        if reached is not None:
            check_point_reaches(lp, certificate.point, reached)
        unbeaten = certificate.claim.unbeaten(lp.sign)
        if unbeaten is not None:
            check_nothing_passes(lp, certificate.weights, unbeaten)
        return "proved"
    if certificate.claim == "infeasible":
        check_infeasible(lp, certificate.weights)
        return "infeasible"
    check_unbounded(lp, certificate.point, certificate.ray)
    return "unbounded"


def dot(terms: Vector, x: Vector) -> Fraction:
    return exact_sum(coefficient * x.get(name, ZERO) for name, coefficient in terms.items())


def check_feasible(lp: FiniteLP, point: Vector) -> None:
    """The point meets every bound and every row."""
    for title, terms, lower, upper in lp.restrictions():
        value = dot(terms, point)
        if lower is not None and value < lower:
            raise Refuted(f"the point is below the lower end of {title}")
        if upper is not None and value > upper:
            raise Refuted(f"the point is above the upper end of {title}")


def check_point_reaches(lp: FiniteLP, point: Vector, bound: Fraction) -> None:
    """The optimum is at least as good as the bound, because this point is."""
    check_feasible(lp, point)
    value = dot(lp.objective, point) + lp.constant
    if lp.sign * value < lp.sign * bound:
        raise Refuted("the point does not reach the claimed bound")


def check_unbounded(lp: FiniteLP, point: Vector, ray: Vector) -> None:
    """point + t * ray is feasible for every t >= 0, and gets better without end as t grows."""
    check_feasible(lp, point)
    for title, terms, lower, upper in lp.restrictions():
        slope = dot(terms, ray)
        if lower is not None and slope < 0:
            raise Refuted(f"the ray passes the lower end of {title}")
        if upper is not None and slope > 0:
            raise Refuted(f"the ray passes the upper end of {title}")
    if lp.sign * dot(lp.objective, ray) <= 0:
        raise Refuted("the ray does not improve the objective")


def cap(lp: FiniteLP, weights: Vector, target: Vector) -> Fraction:
    """A number that target . x cannot pass at any feasible x.

    target . x is the weighted sum of the rows, plus what is then left on each column. Each of
    these summands is a number times something that lies between known ends.
    """
    summands = []
    left_on_columns = {name: target.get(name, ZERO) for name in lp.columns}
    for name, weight in weights.items():
        row = lp.rows[name]
        summands.append(most_of(weight, row))
        for column, coefficient in row.terms.items():
            left_on_columns[column] = size_checked(left_on_columns[column] - weight * coefficient)
    for name, left in left_on_columns.items():
        summands.append(most_of(left, lp.columns[name]))
    return exact_sum(summands)


def most_of(t: Fraction, restriction: Restriction) -> Fraction:
    most = greatest_product(t, restriction.lower, restriction.upper)
    if most is None:
        raise Refuted(f"the weights need an end that {restriction.title} leaves open")
    return most


def check_nothing_passes(lp: FiniteLP, weights: Vector, bound: Fraction) -> None:
    """No feasible point is better than the bound."""
    target = {name: lp.sign * coefficient for name, coefficient in lp.objective.items()}
    best = cap(lp, weights, target) + lp.sign * lp.constant
    if best > lp.sign * bound:
        shown = decimal_text(lp.sign * best, round_up=lp.sign > 0)
        raise Refuted(f"the weights give only the bound {shown}")


def check_infeasible(lp: FiniteLP, weights: Vector) -> None:
    """No point is feasible: some range is empty, or else a feasible x would have 0 . x < 0."""
    for _, _, lower, upper in lp.restrictions():
        if lower is not None and upper is not None and lower > upper:
            return
    if cap(lp, weights, target={}) >= 0:
        raise Refuted("the weights do not give a contradiction")
