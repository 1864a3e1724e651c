"""What a certificate needs of a checker, so that `frlp checker --for` can leave out the rest.

This module is no part of the checker's file.
"""

from collections.abc import Iterator, Set
from enum import Enum

from .algebra.arguments import points_in
from .basics.files import JsonObject, entry, load_certificate, one_of, typed
from .basics.numbers import ZERO
from .basics.outcomes import BUDGET, DEFAULT_BUDGET, Undecided
from .ceilings.stations import read_route
from .functions.steps import is_slanted_case
from .general.by_models import enclosed_and_rest
from .indexed.families import read_indexed_statement
from .indexed.unrolling import unrolled_statement
from .lemmas import (
    Lemma,
    cases_with_goal,
    enclosed_names,
    has_indices,
    has_rewrites,
    needs_route,
    read_lemma,
    rewritten_statement,
)
from .program import KINDS
from .search.cutting import independent_groups
from .search.guesses import zero_face_of
from .statement.approximations import read_approximations, relaxation_of, restriction_of
from .statement.expressions import Derivative, Exp, Extremum, Known, KnownDivisor
from .statement.products import FixedScalar, QuotientReaches
from .statement.reading import leaves_unit_interval, ready_to_expand
from .statement.statements import Statement


class Feature(Enum):
    """What a certificate may need of a checker."""

    FINITE = "finite LPs"
    LEMMAS = "lemmas"
    FUNCTIONS = "proofs by functions"
    WEIGHTS = "proofs by weights"
    DOMAINS = "domains other than [0, 1]"
    HALF_LINES = "half-lines"
    IRRATIONAL_PLACES = "irrational places inside a domain"
    MINIMA = "min and max"
    DIAGONALS = "conditions between two points"
    SLANTED = "slanted conditions, and arguments in several points"
    IMAGES = "weights on affine arguments"
    SURFACES = "functions of several arguments"
    EXP = "exp"
    FORMULAS = "known formulas"
    DERIVATIVES = "derivatives"
    FACES = "the face rule"
    LINES = "the line rule"
    GROUPS = "sums over groups of points"
    HINTS = "hints"
    PRODUCTS = "products of a scalar, and quotients"
    REWRITES = "rewrites of curved terms"
    ENCLOSED = "constraints that are checked as they stand"
    INDICES = "sequences, indices and sums"
    INDEXED_LP = "indexed LPs"
    ENDLESS = "ranges and sums to infinity"
    UNROLLING = "lemmas with indices"


EVERYTHING = frozenset(Feature)
# The range of a term is taken in shares, and with known formulas.
FOR_REWRITES = {Feature.REWRITES, Feature.DOMAINS, Feature.EXP, Feature.FORMULAS, Feature.MINIMA}


def features_for(path: str) -> Set[Feature]:
    """What the certificate in this file needs. Raises Malformed if that cannot be read."""
    BUDGET.restart(DEFAULT_BUDGET)
    content = load_certificate(path)
    kind = one_of(content.get("kind"), KINDS, "the kind")
    if kind == "finite-lp":
        return {Feature.FINITE}
    if kind == "indexed-lp":
        is_endless = read_indexed_statement(
            entry(content, "statement", "the certificate")
        ).is_endless()
        return {Feature.INDICES, Feature.INDEXED_LP} | ({Feature.ENDLESS} if is_endless else set())
    try:
        if not has_indices(written := entry(content, "statement", "the certificate")):
            return features_of_file(content)
        unrolled = {**content, "statement": unrolled_statement(read_indexed_statement(written))}
        return features_of_file(unrolled) | {Feature.INDICES, Feature.UNROLLING}
    except Undecided:
        return EVERYTHING


def features_of_file(content: JsonObject) -> set[Feature]:
    """Of a lemma with no indices."""
    stated, claim = read_lemma(content)
    if names := enclosed_names(stated, content):
        _, rest = enclosed_and_rest(stated, names, claim, content)
        return features_of_lemma(Lemma(rest, claim), content) | features_of_enclosed(stated)
    features = features_of_lemma(Lemma(rewritten_statement(stated, content), claim), content)
    return features | FOR_REWRITES if has_rewrites(content) else features


def features_of_lemma(lemma: Lemma, content: JsonObject) -> set[Feature]:
    stated, claim = lemma
    if "at" in keys_within([content.get("restriction"), content.get("relaxation")]):
        # Its constants and formulas may be gone from what is checked.
        features = {Feature.HALF_LINES, Feature.DOMAINS, Feature.FORMULAS, Feature.EXP}
        features.add(Feature.MINIMA)
    else:
        features = {Feature.DOMAINS} if leaves_unit_interval(stated) else set()
    if {"enclosures", "pairs"} & {
        *keys_within([content.get("restriction"), content.get("relaxation")])
    }:
        # The constants may be gone from what is checked, and are read as formulas.
        features |= {Feature.IRRATIONAL_PLACES, Feature.DOMAINS, Feature.FORMULAS, Feature.EXP}
    if claim.reached(stated.sign) is not None:
        features |= features_of_side(restriction_of(stated, content), content, has_functions=True)
        steps = read_approximations(content, "restriction", stated)
        if any(isinstance(step, FixedScalar | QuotientReaches) for step in steps):
            features.add(Feature.PRODUCTS)
    if (unbeaten := claim.unbeaten(stated.sign)) is None:
        return features
    relaxation = relaxation_of(stated, content)
    if not needs_route(stated, content):
        return features | features_of_side(ready_to_expand(relaxation), content, False)
    for stop in read_route(content["ceiling"], stated, relaxation, unbeaten).stops:
        alone = {**content, "ceiling": {"groups": stop.groups}}
        features |= {Feature.PRODUCTS, *features_of_side(stop.statement, alone, False)}
    return features


def features_of_enclosed(stated: Statement) -> set[Feature]:
    features = {Feature.ENCLOSED, Feature.EXP}
    if stated.uses(Known) or stated.uses(KnownDivisor):  # as `where` or a domain was read
        features.add(Feature.FORMULAS)
    return features


def features_of_side(
    statement: Statement, content: JsonObject, has_functions: bool
) -> set[Feature]:
    has_weights = not has_functions
    has_surface = any(each.arity > 1 for each in statement.unknowns.values())
    cases = [case for _, case in cases_with_goal(statement, ZERO)]
    hinted = set(keys_within(content.get("hints"))) if has_functions else set()
    has_diagonal = any(len(points_in(each)) == 2 for case in cases for each in case.conditions)
    has_diagonal = has_diagonal or "diagonals" in hinted
    has_groups = has_functions and any(len(independent_groups(case)) > 1 for case in cases)
    has_groups = has_groups or "groups" in hinted
    has_formula = statement.uses(Known) or statement.uses(KnownDivisor)
    has_exp = has_formula or statement.uses(Exp)
    # A group may be zero on a face though its case is not.
    has_face = has_functions and has_exp and (has_groups or any(map(zero_face_of, cases)))
    has_face = has_face or "moving" in hinted
    has_line = "anchor" in hinted
    has_slope = has_weights and weighs_a_slope(content)
    is_needed = {
        Feature.LEMMAS: True,
        Feature.FUNCTIONS: has_functions,
        Feature.WEIGHTS: has_weights,
        # Each group of weights is read as a case, and a formula is first tried as cases.
        Feature.MINIMA: has_weights or has_formula or statement.uses(Extremum),
        Feature.DIAGONALS: has_functions and has_diagonal,
        Feature.SLANTED: has_functions and any(map(is_slanted_case, cases)),
        Feature.IMAGES: has_weights and "function_knots" in keys_within(content.get("ceiling")),
        Feature.SURFACES: has_surface,
        Feature.EXP: has_exp or has_face or has_line,
        Feature.FORMULAS: has_formula or has_line,
        Feature.DERIVATIVES: has_face or has_slope or statement.uses(Derivative),
        Feature.FACES: has_face,
        Feature.LINES: has_line,
        Feature.GROUPS: has_groups,
        Feature.HINTS: has_functions and "hints" in content,
    }
    return {feature for feature, needed in is_needed.items() if needed}


def keys_within(value: object) -> Iterator[str]:
    """Those of each object in this JSON, at any depth, but for the keys of empty lists."""
    waiting = [value]
    while waiting:
        match waiting.pop():
            case dict(content):
                yield from (key for key, item in content.items() if item != [])
                waiting += content.values()
            case list(items):
                waiting += items


def weighs_a_slope(content: JsonObject) -> bool:
    ceiling = entry(content, "ceiling", "the certificate")
    groups = typed(entry(ceiling, "groups", "the ceiling"), list, "the ceiling's groups")
    return any(isinstance(entry(group, "constraint", "a group"), dict) for group in groups)
