"""Joins the modules of the stand-alone checker into the one file that `frlp checker` prints.

This module is no part of that file. A smaller checker leaves out whole modules, and changes none.
"""

import ast
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from enum import Enum
from importlib import resources
from typing import NamedTuple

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

WIDTH = 100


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


class Role(Enum):
    """The parts of the file, by their headings."""

    PROOF = "Part 1. What a proof rests on"
    SEARCH = 'Part 2. Hints, guesses and refutations. None can produce "proved": you may skip it'
    OUTPUT = 'Part 3. Printing. It cannot produce "proved", but it shows you what was proved'


ROLE_OF_FOLDER = {"search": Role.SEARCH, "output": Role.OUTPUT}


class Module(NamedTuple):
    name: str  # within this package
    needs: Set[Feature] = frozenset()  # It is left out unless all of these are wanted.

    @property
    def role(self) -> Role:
        return ROLE_OF_FOLDER.get(self.name.partition(".")[0], Role.PROOF)

    @property
    def path(self) -> str:
        return self.name.replace(".", "/") + ".py"


# In the order of reading. A module that is listed twice stands at the first place that applies.
MODULES = [
    Module("basics.outcomes"),
    Module("basics.numbers"),
    Module("basics.files"),
    Module("basics.claims"),
    Module("basics.linear_bounds", {Feature.FINITE}),
    Module("finite.programs", {Feature.FINITE}),
    Module("basics.linear_bounds", {Feature.INDEXED_LP}),
    Module("indexed.reals", {Feature.INDICES}),
    Module("indexed.real_functions", {Feature.INDICES}),
    Module("indexed.syntax", {Feature.INDICES}),
    Module("indexed.evaluation", {Feature.INDICES}),
    Module("indexed.families", {Feature.INDICES}),
    Module("indexed.linearity", {Feature.INDEXED_LP}),
    Module("indexed.by_point", {Feature.INDEXED_LP}),
    Module("indexed.by_rows", {Feature.INDEXED_LP}),
    Module("endless.closed_forms", {Feature.ENDLESS}),
    Module("endless.differences", {Feature.ENDLESS}),
    Module("endless.questions", {Feature.ENDLESS}),
    Module("endless.cone_reading", {Feature.ENDLESS}),
    Module("endless.all_rows", {Feature.ENDLESS}),
    Module("endless.by_tails", {Feature.ENDLESS}),
    Module("endless.series", {Feature.ENDLESS}),
    Module("endless.caps", {Feature.ENDLESS}),
    Module("endless.by_series", {Feature.ENDLESS}),
    Module("indexed.certificates", {Feature.INDEXED_LP}),
    Module("indexed.thin_rows", {Feature.UNROLLING}),
    Module("indexed.unrolling", {Feature.UNROLLING}),
    Module("basics.intervals", {Feature.LEMMAS}),
    Module("basics.bernstein", {Feature.LEMMAS}),
    Module("algebra.arguments", {Feature.LEMMAS}),
    Module("algebra.terms", {Feature.LEMMAS}),
    Module("algebra.integrals", {Feature.LEMMAS}),
    Module("algebra.derivatives", {Feature.DERIVATIVES}),
    Module("algebra.exp_series", {Feature.EXP}),
    Module("algebra.exponentials", {Feature.EXP}),
    Module("formulas.curves", {Feature.FORMULAS}),
    Module("formulas.extents", {Feature.FORMULAS}),
    Module("formulas.sines", {Feature.FORMULAS}),
    Module("formulas.identities", {Feature.FORMULAS}),
    Module("formulas.series", {Feature.FORMULAS}),
    Module("formulas.surveys", {Feature.FORMULAS}),
    Module("formulas.curve_shapes", {Feature.FORMULAS}),
    Module("statement.expressions", {Feature.LEMMAS}),
    Module("formulas.known", {Feature.FORMULAS}),
    Module("statement.statements", {Feature.LEMMAS}),
    Module("statement.two_readings", {Feature.LEMMAS}),
    Module("statement.domains", {Feature.DOMAINS}),
    Module("statement.reading", {Feature.LEMMAS}),
    Module("half_lines.zones", {Feature.HALF_LINES}),
    Module("half_lines.tail_sums", {Feature.HALF_LINES}),
    Module("half_lines.tail_reading", {Feature.HALF_LINES}),
    Module("half_lines.straight_on", {Feature.HALF_LINES}),
    Module("rewrites.term_regions", {Feature.HALF_LINES}),
    Module("half_lines.far_reach", {Feature.HALF_LINES}),
    Module("half_lines.moments", {Feature.HALF_LINES}),
    Module("half_lines.cutoffs", {Feature.HALF_LINES}),
    Module("statement.enclosures", {Feature.IRRATIONAL_PLACES}),
    Module("statement.warps", {Feature.IRRATIONAL_PLACES}),
    Module("statement.products", {Feature.PRODUCTS}),
    Module("statement.approximations", {Feature.LEMMAS}),
    Module("statement.reach", {Feature.LEMMAS}),
    Module("statement.minima", {Feature.MINIMA}),
    Module("statement.signs", {Feature.MINIMA}),
    Module("functions.polylines", {Feature.FUNCTIONS}),
    Module("functions.surfaces", {Feature.FUNCTIONS, Feature.SURFACES}),
    Module("functions.solutions", {Feature.FUNCTIONS}),
    Module("functions.boxes", {Feature.FUNCTIONS}),
    Module("functions.minorants", {Feature.FUNCTIONS}),
    Module("functions.diagonals", {Feature.FUNCTIONS, Feature.DIAGONALS}),
    Module("functions.chains", {Feature.FUNCTIONS, Feature.DIAGONALS}),
    Module("functions.box_faces", {Feature.FUNCTIONS, Feature.EXP}),
    Module("functions.gaps", {Feature.SLANTED}),
    Module("functions.gaps", {Feature.FACES}),
    Module("functions.coverings", {Feature.FUNCTIONS}),
    Module("functions.simplices", {Feature.SLANTED}),
    Module("functions.slanted", {Feature.SLANTED}),
    Module("functions.steps", {Feature.FUNCTIONS}),
    Module("functions.face_rule", {Feature.FACES}),
    Module("functions.line_rule", {Feature.LINES}),
    Module("functions.groups", {Feature.GROUPS}),
    Module("functions.by_functions", {Feature.FUNCTIONS}),
    Module("basics.linear_bounds", {Feature.WEIGHTS}),
    Module("ceilings.slope_constraints", {Feature.WEIGHTS}),
    Module("ceilings.weights", {Feature.WEIGHTS}),
    Module("ceilings.row_rules", {Feature.WEIGHTS}),
    Module("ceilings.curve_fits", {Feature.WEIGHTS, Feature.FORMULAS}),
    Module("ceilings.plain_curves", {Feature.WEIGHTS, Feature.FORMULAS}),
    Module("ceilings.cell_polynomials", {Feature.WEIGHTS}),
    Module("ceilings.single_operations", {Feature.WEIGHTS}),
    Module("ceilings.means", {Feature.WEIGHTS}),
    Module("ceilings.images", {Feature.IMAGES}),
    Module("ceilings.measures", {Feature.WEIGHTS}),
    Module("ceilings.surface_measures", {Feature.WEIGHTS, Feature.SURFACES}),
    Module("ceilings.suprema", {Feature.WEIGHTS}),
    Module("ceilings.weighted_sums", {Feature.WEIGHTS}),
    Module("ceilings.by_weights", {Feature.WEIGHTS}),
    Module("ceilings.stations", {Feature.WEIGHTS, Feature.PRODUCTS}),
    Module("ceilings.single_operations", {Feature.REWRITES}),
    Module("rewrites.term_regions", {Feature.REWRITES}),
    Module("rewrites.term_ranges", {Feature.REWRITES}),
    Module("rewrites.term_products", {Feature.REWRITES}),
    Module("rewrites.term_sites", {Feature.REWRITES}),
    Module("rewrites.term_tangents", {Feature.REWRITES}),
    Module("rewrites.term_pieces", {Feature.REWRITES}),
    Module("rewrites.rewriting", {Feature.REWRITES}),
    Module("formulas.extents", {Feature.ENCLOSED}),
    Module("formulas.sines", {Feature.ENCLOSED}),
    Module("general.taylor", {Feature.ENCLOSED}),
    Module("general.exact", {Feature.ENCLOSED}),
    Module("general.models", {Feature.ENCLOSED}),
    Module("general.smooth", {Feature.ENCLOSED}),
    Module("general.slopes", {Feature.ENCLOSED}),
    Module("general.zeros", {Feature.ENCLOSED}),
    Module("general.kinks", {Feature.ENCLOSED}),
    Module("general.sweeps", {Feature.ENCLOSED}),
    Module("general.trees", {Feature.ENCLOSED}),
    Module("general.charts", {Feature.ENCLOSED}),
    Module("general.regions", {Feature.ENCLOSED}),
    Module("general.patches", {Feature.ENCLOSED}),
    Module("general.cases", {Feature.ENCLOSED}),
    Module("general.by_models", {Feature.ENCLOSED}),
    Module("lemmas", {Feature.LEMMAS}),
    Module("program"),
    Module("search.cutting", {Feature.FUNCTIONS}),
    Module("search.multipliers", {Feature.SLANTED}),
    Module("search.multipliers", {Feature.FACES}),
    Module("search.hints", {Feature.HINTS}),
    Module("search.guesses", {Feature.FUNCTIONS}),
    Module("search.floors", {Feature.GROUPS}),
    Module("search.counterexamples", {Feature.FUNCTIONS}),
    Module("search.blame", {Feature.ENCLOSED}),
    Module("search.stretches", {Feature.ENCLOSED}),
    Module("search.refinements", {Feature.ENCLOSED}),
    Module("search.failures", {Feature.ENCLOSED}),
    Module("output.names"),
    Module("output.finite_text", {Feature.FINITE}),
    Module("output.operators", {Feature.INDICES}),
    Module("output.indexed_text", {Feature.INDICES}),
    Module("output.origins", {Feature.INDEXED_LP}),
    Module("output.indexed_claims", {Feature.INDEXED_LP}),
    Module("output.operators", {Feature.LEMMAS}),
    Module("output.lemma_text", {Feature.LEMMAS}),
    Module("output.origins", {Feature.LEMMAS}),
    Module("output.claim_text", {Feature.LEMMAS}),
]

OPENING = """\
Check an frlp certificate, of version 1, 2 or 3: python -I -S check.py FILE [BUDGET]

It prints the statement, the claim and one verdict. The exit code is 0 for proved; 1 for refuted,
infeasible or unbounded; 2 for a file that it cannot take; 3 for undecided; and 4 for an error of
its own. BUDGET limits the steps of work. It uses only Python's standard library.

{coverage}

Part 1 is all that a proof rests on. It reads from the top, and `check_file` at its end ties it
together. Part 2 chooses the steps and looks for refutations, and may be skipped. Part 3 prints.
"format.md" and the like are the pages of frlp's manual that define a certificate.
"""

STAND_INS = '''\
def left_out(what: str) -> Callable[..., None]:
    """Stands for a function that only the full checker has. To call it is to give up."""

    def give_up(*arguments: object) -> None:
        raise FullCheckerNeeded(
            f"this smaller checker leaves out {what}: the full one is needed, from `frlp checker`"
        )

    return give_up

'''

ENDING = """\
if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
"""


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


class Source(NamedTuple):
    """A module's text, taken apart."""

    about: str
    imports: list[ast.Import | ast.ImportFrom]
    code: str


def source_of(module: Module) -> Source:
    text = (resources.files(__package__) / module.path).read_text("ascii")
    tree = ast.parse(text)
    imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    for node in imports:
        # Each import from this package is made to name its module as MODULES does.
        if isinstance(node, ast.ImportFrom) and node.level == 1 and "." in module.name:
            node.module = f"{module.name.partition('.')[0]}.{node.module}"
    code = "\n".join(text.splitlines()[imports[-1].end_lineno :])
    return Source(ast.get_docstring(tree) or "", imports, code.strip("\n"))


def checker_text(features: Set[Feature] = EVERYTHING) -> str:
    """One file that needs only Python, and has just the modules for these features."""
    chosen: dict[str, Module] = {}
    for module in MODULES:
        if module.needs <= features:
            chosen.setdefault(module.name, module)
    sources = {name: source_of(module) for name, module in chosen.items()}
    imports = [node for source in sources.values() for node in source.imports]

    stand_ins = stand_ins_for(imports, chosen.keys(), features)
    blocks = [f'"""{OPENING.format(coverage=coverage(features))}"""\n\n{import_lines(imports)}']
    for role in Role:
        own = [sources[name] for name, module in chosen.items() if module.role is role]
        if own:
            blocks.append(f"# {'=' * (WIDTH - 2)}\n# {role.value}\n# {'=' * (WIDTH - 2)}")
        blocks += [section(source.about, source.code) for source in own]
        if role is Role.PROOF and stand_ins:
            blocks.append(section("What is left out", STAND_INS + "\n" + "\n".join(stand_ins)))
    return "\n\n\n".join([*blocks, ENDING])


def coverage(features: Set[Feature]) -> str:
    if features == EVERYTHING:
        return "This is the full checker."
    own = "; ".join(feature.value for feature in Feature if feature in features)
    text = f"This smaller checker covers only: {own}. For anything else it asks for the full one."
    return textwrap.fill(text, WIDTH)


def section(about: str, code: str) -> str:
    """A module's docstring becomes a heading and a comment."""
    title, *lines = about.splitlines()
    comment = [f"# ---- {title} ".ljust(WIDTH, "-"), *(f"# {line}".rstrip() for line in lines)]
    return "\n".join(comment) + "\n\n\n" + code


def import_lines(imports: Iterable[ast.Import | ast.ImportFrom]) -> str:
    """The imports from the standard library, each once."""
    whole_modules = set()
    names_from: dict[str, set[str]] = defaultdict(set)
    for node in imports:
        names = {alias.name for alias in node.names}
        if isinstance(node, ast.Import):
            whole_modules |= names
        elif node.level == 0 and node.module not in (None, "__future__"):
            names_from[str(node.module)] |= names
    lines = ["from __future__ import annotations", ""]
    lines += [f"import {name}" for name in sorted(whole_modules)]
    for module, names in sorted(names_from.items()):
        lines.append(f"from {module} import {', '.join(sorted(names))}")
    return "\n".join(lines)


def stand_ins_for(
    imports: Iterable[ast.Import | ast.ImportFrom], present: Set[str], features: Set[Feature]
) -> list[str]:
    """A line for each name that is taken from a module that is left out."""
    needs_of = {module.name: module.needs for module in MODULES}
    lines = set()
    for node in imports:
        if isinstance(node, ast.ImportFrom) and node.level > 0 and node.module not in present:
            lacking = needs_of[str(node.module)] - features
            what = next(feature.value for feature in Feature if feature in lacking)
            lines |= {f'{alias.name} = left_out("{what}")' for alias in node.names}
    return sorted(lines)
