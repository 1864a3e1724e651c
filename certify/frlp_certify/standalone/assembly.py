"""Joins the modules of the stand-alone checker into the one file that `frlp checker` prints.

This module is no part of that file. A smaller checker leaves out whole modules, and changes none.
"""

import ast
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Set
from enum import Enum
from functools import cache
from importlib import resources
from typing import NamedTuple

from .features import EVERYTHING, Feature

WIDTH = 100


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


class Source(NamedTuple):
    """A module's text, taken apart."""

    about: str
    imports: list[ast.Import | ast.ImportFrom]
    code: str


@cache
def source_of(path: str) -> Source:
    text = (resources.files(__package__) / path).read_text("ascii")
    tree = ast.parse(text)
    imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    for node in imports:
        # Each import from this package is made to name its module as MODULES does.
        if isinstance(node, ast.ImportFrom) and node.level == 1 and "/" in path:
            node.module = f"{path.partition('/')[0]}.{node.module}"
    code = "\n".join(text.splitlines()[imports[-1].end_lineno :])
    return Source(ast.get_docstring(tree) or "", imports, code.strip("\n"))


def checker_text(features: Set[Feature] = EVERYTHING) -> str:
    """One file that needs only Python, and has just the modules for these features."""
    chosen: dict[str, Module] = {}
    for module in MODULES:
        if module.needs <= features:
            chosen.setdefault(module.name, module)
    sources = {name: source_of(module.path) for name, module in chosen.items()}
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
