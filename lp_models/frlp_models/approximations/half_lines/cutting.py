"""What both sides do first: end each half-line at the cutoff, and see that it lies far enough."""

from dataclasses import replace
from fractions import Fraction

from frlp_models.approximations.half_lines.regions import Region, TooNear
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.printing import TEXT


def check_starts(lemma: Lemma, cutoff: Fraction) -> None:
    for domain in lemma.domains:
        if domain.is_endless and not Region(lemma, cutoff).span(domain.lo).greatest < cutoff:
            raise TooNear(f"{TEXT.domain(domain)} does not start before the cutoff")


def cut_functions(lemma: Lemma, cutoff: Fraction) -> tuple[FunctionSpec, ...]:
    return tuple(
        replace(function, domain=tuple(cut_domain(domain, cutoff) for domain in function.domain))
        for function in lemma.functions
    )


def cut_domain(domain: Domain, cutoff: Fraction) -> Domain:
    return Domain(domain.lo, cutoff) if domain.is_endless else domain


def whole_region(lemma: Lemma, constraint: Constraint, cutoff: Fraction) -> Region:
    region = Region.of(lemma, constraint, cutoff)
    region.check_places(constraint.slack)
    return region
